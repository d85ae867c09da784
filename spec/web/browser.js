// Plays an exported game in headless Chromium. CHROMIUM may name the browser.

const { execFileSync } = require("node:child_process");
const { chromium } = require("playwright-core");
const { addressOf } = require("./site.js");

const PATIENCE_MS = 15 * 60 * 1000;
const FLAGS = [
  "--use-angle=swiftshader", "--enable-unsafe-swiftshader", "--disable-quic", "--no-first-run", "--no-proxy-server",
  "--disable-background-networking", "--disable-component-update", "--disable-sync",
  "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
];

// Gives what `use(tab, output)` does. `output` is a promise of the lines that the game prints before "done".
// It fails if the page throws, crashes, shows an unexpected alert, or asks for anything outside its own folder.
async function visit(page, use, { flags = [], expectsAlerts, onLine } = {}) {
  const address = await addressOf(page), lines = [], log = [];
  const browser = await chromium.launch({
    executablePath: process.env.CHROMIUM ?? execFileSync("sh", ["-c", "command -v chromium"]).toString().trim(),
    chromiumSandbox: process.getuid() !== 0,
    args: [...FLAGS, ...flags],
    timeout: PATIENCE_MS,
  });
  let timer;
  try {
    const tab = await browser.newPage();
    tab.setDefaultTimeout(PATIENCE_MS);
    const output = new Promise(resolve => tab.on("console", message => {
      const text = message.text();
      log.push(text);
      if (message.type() !== "log") return;
      if (text === "done") return resolve([...lines]);
      lines.push(text);
      onLine?.(text);
    }));
    const failure = new Promise((_, reject) => {
      const fail = reason => reject(new Error([reason, ...log.slice(-10)].join("\n")));
      timer = setTimeout(fail, PATIENCE_MS, "the page took too long");
      tab.on("pageerror", fault => fail(`the page threw ${fault.stack || fault}`));
      tab.on("crash", () => fail("the page crashed"));
      tab.on("dialog", dialog => expectsAlerts ? dialog.dismiss() : fail(`the page said ${dialog.message()}`));
      tab.on("request", request => /^(blob|data):/.test(request.url()) || request.url().startsWith(address)
        || fail(`the page asked for ${request.url()}`));
      // love.js catches and logs what is thrown before its first frame, and LÖVE logs an error in the game.
      tab.on("console", message => /^(exception thrown|Error:)/.test(message.text()) && fail("the game stopped"));
    });
    const loading = tab.goto(`${address}index.html`, { waitUntil: "commit" });
    return await Promise.race([failure, loading.then(() => use(tab, output))]);
  } finally {
    clearTimeout(timer);
    await browser.close();
  }
}

// Gives the lines that the game prints.
function play(page, options) {
  return visit(page, (_, output) => output, options);
}

module.exports = { visit, play };
