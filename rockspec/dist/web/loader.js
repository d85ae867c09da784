// Takes over the start of love.js, to link cull in. Where it cannot, the game starts without, and `require` says why.
/* global Module, CORE, fingerprint, withMemoryShared, link */

// cull's copy of Lua must lay a state out exactly as the runtime's does.
const KNOWN_RUNTIMES = {
  "4720726 ab5b3c87": "love.js 11.4.1, compatibility",
  "4746105 ac686cb2": "love.js 11.4.1, threaded",
};

async function fetchLove() {
  const script = [...document.scripts].find(({ src }) => /\/love\.js(\?|$)/.test(src));
  const folder = new URL(".", script?.src ?? document.baseURI).href;
  const response = await fetch(Module.locateFile?.("love.wasm", folder) ?? `${folder}love.wasm`);
  if (!response.ok) throw new Error(`${response.url} gave status ${response.status}`);
  return new Uint8Array(await response.arrayBuffer());
}

async function compileCore(memory) {
  const packed = Uint8Array.from(atob(CORE), character => character.charCodeAt(0));
  const stream = new Blob([packed]).stream().pipeThrough(new DecompressionStream("gzip"));
  const bytes = new Uint8Array(await new Response(stream).arrayBuffer());
  return WebAssembly.compile(memory.buffer instanceof ArrayBuffer ? bytes : withMemoryShared(bytes));
}

// Gives love.js's instance and module, and the refusal if cull is not in them.
async function start(imports) {
  const loveBytes = await fetchLove();
  const without = async refusal => ({ ...await WebAssembly.instantiate(loveBytes, imports), refusal });
  if (!KNOWN_RUNTIMES[fingerprint(loveBytes)]) {
    return without("cull-web.js does not know this love.wasm; export the game with love.js 11.4.1, from npm");
  }
  return compileCore(imports.env.memory).then(
    core => link(loveBytes, imports, core, Module.getMemory),
    fault => without("this browser lacks WebAssembly SIMD or DecompressionStream; use Chrome 91, Firefox 113, "
      + `Safari 16.4 or later (${fault})`));
}

function instantiateWasm(imports, receive) {
  start(imports).then(({ instance, module, refusal }) => {
    // lua/cull/native/web.lua reads this.
    const status = new TextEncoder().encode(refusal ?? "ready");
    Module.preRun = [].concat(Module.preRun ?? [], () => Module.FS_createDataFile("/tmp", "cull-web", status, true));
    receive(instance, module);
  }, fault => {
    console.error(`love.js cannot start: ${fault}`);
    Module.setStatus?.("love.wasm did not load");
  });
  return {};
}

if (typeof Module === "object") {
  Module.instantiateWasm = instantiateWasm;
} else {
  console.error("cull-web.js must come after the script that defines Module, just before game.js");
}
