// `make bench-web`: runs main.lua in each build of love.js.

const { play } = require("../../spec/web/browser.js");
const { assemble, exportGame } = require("../../spec/web/site.js");

(async () => {
  const game = assemble({
    "main.lua": "bench/web/main.lua", "conf.lua": "spec/web/games/conf.lua", bench: "bench", examples: "examples",
  });
  for (const build of ["compatibility", "threaded"]) {
    console.log(`\n## love.js, ${build} build`);
    await play(exportGame(game, build), { onLine: console.log });
  }
})();
