// `make test-web`: prints a TAP line for each check. An argument picks the checks whose names have it.

const assert = require("node:assert/strict");
const { execFileSync } = require("node:child_process");
const { randomBytes } = require("node:crypto");
const fs = require("node:fs");
const { gzipSync } = require("node:zlib");
const { play } = require("./browser.js");
const playSight = require("./sight.js");
const { WEB_FILE, newFolder, assemble, exportGame, edit } = require("./site.js");

const BUILDS = ["compatibility", "threaded"];
const TAG = '<script src="cull-web.js"></script>';
const LUASSERT = { luassert: "/usr/share/lua/5.1/luassert", say: "/usr/share/lua/5.1/say" };
const checks = [];

function check(name, run) {
  if (name.includes(process.argv[2] ?? "")) checks.push({ name, run });
}

function game(name, parts = {}) {
  return assemble({ "main.lua": `spec/web/games/${name}.lua`, "conf.lua": "spec/web/games/conf.lua", ...parts });
}

// Passes on the TAP lines of a game that runs specs.
async function relay(page, build, options) {
  const lines = await play(page, options);
  console.log(lines.join("\n").replace(/^(not )?ok - /gm, `$&${build}: `));
  assert.ok(lines.some(line => line.startsWith("ok")), "nothing ran");
  assert.ok(!lines.some(line => line.startsWith("not ok")), "some failed");
}

async function finds(page) {
  assert.deepEqual(await play(page), ["found seen"]);
}

async function refuses(page, words, options) {
  assert.match((await play(page, options)).join("\n"), new RegExp(`^raised cull cannot start: .*${words}`));
}

// Each build takes every other file. The specs of the docs are about the checkout, so they stay out.
BUILDS.forEach((build, half) => check(`${build}: its half of the specs passes`, () => {
  const specs = game("specs", { spec: "spec", examples: "examples", ...LUASSERT });
  fs.readdirSync("spec").filter(name => name.endsWith("_spec.lua")).sort().forEach((name, position) => {
    if (position % 2 !== half || name.startsWith("docs_")) fs.rmSync(`${specs}/spec/${name}`);
  });
  return relay(exportGame(specs, build, "build/wasm/with-fakes.js"), build);
}));

check("cull-web.js is at most 300 KB gzipped", () => {
  const size = gzipSync(fs.readFileSync(WEB_FILE)).length;
  console.log(`# ${size} bytes`);
  assert.ok(size <= 300000);
});

check("cull-web.js opens with its licences", () => {
  const [comment] = fs.readFileSync(WEB_FILE, "utf8").split("*/");
  const licences = comment.split("\n======== ").slice(1);
  assert.deepEqual(licences.map(text => text.split("\n")[0]), ["cull", "Lua", "cglm", "musl", "Emscripten"]);
  for (const text of licences) assert.match(text, /Copyright.*Permission is hereby granted/s);
});

for (const build of BUILDS) {
  check(`${build}: the sight example plays`, () => {
    return playSight(exportGame("examples/sight", build), `build/wasm/sight-${build}.png`);
  });

  check(`${build}: errors, coroutines, finalisers and memory behave`, () => {
    const page = exportGame(game("runtime", { spec: "spec", ...LUASSERT }), build);
    const memory = `new WebAssembly.Memory({ initial: 320, maximum: 4096, shared: ${build === "threaded"} })`;
    edit(page, "index.html", TAG, `<script>Module.wasmMemory = ${memory};</script>${TAG}`);
    // love.js shows one at each of LÖVE's exceptions.
    return relay(page, build, { expectsAlerts: true });
  });

  check(`${build}: without the tag, require says to add it`, () => {
    const page = exportGame(game("probe"), build);
    edit(page, "index.html", TAG, "");
    return refuses(page, TAG);
  });

  check(`${build}: in another runtime, require says which to use`, () => {
    const page = exportGame(game("probe"), build);
    const emptyCustomSection = Uint8Array.of(0, 1, 0);
    fs.appendFileSync(`${page}/love.wasm`, emptyCustomSection);
    return refuses(page, "does not know this love.wasm.*love.js 11.4.1");
  });
}

check("in a love.thread require raises, and the main thread has cull", async () => {
  const [inThread, inMain] = await play(exportGame(game("thread"), "threaded"));
  assert.match(inThread, /^cull cannot start: .*love\.thread; require it in the main thread/);
  assert.equal(inMain, "sse2");
});

check("with the tag too early, require says where it goes", () => {
  const page = exportGame(game("probe"), "compatibility");
  edit(page, "index.html", TAG, "");
  edit(page, "index.html", "</head>", `${TAG}</head>`);
  return refuses(page, "just before the tag of game.js");
});

check("in a browser without SIMD, require names those that have it", () => {
  const page = exportGame(game("probe"), "compatibility");
  // V8 needs SSE4.1 for WebAssembly's vectors.
  return refuses(page, "lacks WebAssembly SIMD.*Chrome 91", { flags: ["--js-flags=--no-enable-sse4-1"] });
});

check("with Lua files of another release, require says to replace both", () => {
  const folder = game("probe", { cull: "lua/cull" });
  edit(folder, "cull/native.lua", "local INTERFACE = ", "local INTERFACE = 1 + ");
  return refuses(exportGame(folder, "compatibility"), "cull-web.js is from another release");
});

check("a folder that love.js exported by itself runs, with the file and the tag added", () => {
  const page = newFolder("by-hand");
  execFileSync(process.env.LOVE_JS, ["-c", "-t", "game", game("probe", { "lib/cull": "lua/cull" }), page]);
  fs.copyFileSync(WEB_FILE, `${page}/cull-web.js`);
  edit(page, "index.html", /<script [^>]*"game.js">/, `${TAG}$&`);
  return finds(page);
});

check("make web takes a game with its own cull folder and large files, less binaries and dotfiles", () => {
  const folder = `${newFolder("odd")}/Jo's [game]`;
  fs.renameSync(game("probe", { "lib/cull": "lua/cull", "lib/cull/bin/cull-macos.so": "LICENSE", ".git/a": "LICENSE" }),
    folder);
  fs.writeFileSync(`${folder}/music [1].ogg`, randomBytes(20e6));
  const page = exportGame(folder, "compatibility");
  const names = execFileSync("unzip", ["-Z1", `${page}/game.data`]).toString().trim().split("\n");
  assert.deepEqual(names.filter(name => !/^lib\/cull\/.*\.lua$/.test(name)), ["conf.lua", "main.lua", "music [1].ogg"]);
  return finds(page);
});

check("make web refuses a folder that is no game, and a cull folder that is too old", () => {
  assert.throws(() => exportGame("docs", "compatibility"), /docs has no main\.lua/);
  const folder = game("probe", { cull: "lua/cull" });
  fs.rmSync(`${folder}/cull/native/web.lua`);
  assert.throws(() => exportGame(folder, "compatibility"), /too old for the web/);
});

async function work() {
  for (let next; (next = checks.shift());) {
    try {
      await next.run();
      console.log(`ok - ${next.name}`);
    } catch (fault) {
      console.log(`not ok - ${next.name}\n${String(fault.message).replace(/^/gm, "# ")}`);
      process.exitCode = 1;
    }
  }
}

// Two at a time.
work();
work();
