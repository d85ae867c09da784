// Starts love.js's module and cull's on one memory, one stack and one table of functions.
/* global withStackPointerExported, needsOf */
/* exported link */

// A Lua error is a longjmp, which love.js throws as an exception. Its own kind sets a flag that only its own setjmp
// clears, so a jump to one of cull's pcalls is thrown as another kind, which love.js lets through.
function unwinding(table, stackPointer, jumpInLove) {
  const targets = [];
  return {
    jump(target, value) {
      if (targets.includes(target)) throw { target };
      jumpInLove(target, value);
    },
    protect(target, body, state, data) {
      const stack = stackPointer().value;
      targets.push(target);
      try {
        table.get(body)(state, data);
        return false;
      } catch (thrown) {
        const isFromCxx = typeof thrown === "number";
        if (!isFromCxx && thrown?.target !== target) throw thrown;
        stackPointer().value = stack;
        return isFromCxx;
      } finally {
        targets.pop();
      }
    },
  };
}

// LÖVE's loader of C modules is given one library, with one function. lua/cull/native/web.lua asks for it.
function libraries(memory, opener) {
  const SYMBOL = new TextEncoder().encode("luaopen_cull_web\0");
  const isOurs = name => SYMBOL.every((byte, i) => new Uint8Array(memory.buffer)[name + i] === byte);
  return { dlopen: () => 1, dlsym: (_, name) => isOurs(name) ? opener() : 0, dlerror: () => 0, dlclose: () => 0 };
}

// Gives love.js's instance and module. `allocate` gives zeroed memory that is never freed.
async function link(loveBytes, imports, coreModule, allocate) {
  const { env } = imports, needs = needsOf(coreModule);
  // love.js's table cannot grow. Its JavaScript goes on using it, for its own functions alone.
  const table = new WebAssembly.Table({ initial: env.table.length + needs.functions, element: "anyfunc" });
  const { jump, protect } = unwinding(table, () => stackPointer, env.emscripten_longjmp);

  const love = await WebAssembly.instantiate(await withStackPointerExported(loveBytes), {
    ...imports,
    env: { ...env, ...libraries(env.memory, () => core.exports.opener()), table, emscripten_longjmp: jump },
  });
  const { stackPointer, malloc, realloc, free } = love.instance.exports;
  for (let i = 0; i < env.table.length; i++) env.table.set(i, table.get(i));

  const core = await WebAssembly.instantiate(coreModule, {
    ...imports,
    env: {
      ...env, jump, protect, malloc, realloc, free,
      __indirect_function_table: table,
      __stack_pointer: stackPointer,
      __table_base: env.table.length,
      __memory_base: Math.ceil(allocate(needs.bytes + needs.alignment) / needs.alignment) * needs.alignment,
    },
  });
  return love;
}
