// Games, exported to a temporary folder and served on loopback.

const { execFileSync } = require("node:child_process");
const { once } = require("node:events");
const fs = require("node:fs");
const http = require("node:http");
const os = require("node:os");
const path = require("node:path");

const WEB_FILE = "build/wasm/cull-web.js";
const TYPES = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css", ".wasm": "application/wasm" };
// The threaded build needs these. The other must do without.
const ISOLATION = { "Cross-Origin-Opener-Policy": "same-origin", "Cross-Origin-Embedder-Policy": "require-corp" };

const root = fs.mkdtempSync(path.join(os.tmpdir(), "cull-web-"));
process.on("exit", () => fs.rmSync(root, { recursive: true }));

function newFolder(prefix) {
  return fs.mkdtempSync(path.join(root, `${prefix}-`));
}

// Gives a new folder with copies of `parts`, which maps paths in it to their sources.
function assemble(parts) {
  const game = newFolder("game");
  for (const [name, source] of Object.entries(parts)) {
    fs.cpSync(source, path.join(game, name), { recursive: true, dereference: true });
  }
  return game;
}

// Exports as `make web` does, and gives the page's folder. `build` is "compatibility" or "threaded".
function exportGame(game, build, webFile = WEB_FILE) {
  const page = newFolder(build), options = build === "threaded" ? [] : ["--compatibility"];
  execFileSync("rockspec/dist/web/export", [game, page, webFile, process.env.LOVE_JS, ...options], { stdio: "pipe" });
  return page;
}

// Replaces a text that must be there.
function edit(folder, name, text, replacement) {
  const file = path.join(folder, name), before = fs.readFileSync(file, "utf8");
  const after = before.replace(text, replacement);
  if (after === before) throw new Error(`${name} has no ${text}`);
  fs.writeFileSync(file, after);
}

const server = http.createServer((request, response) => {
  const { pathname } = new URL(request.url, "http://localhost");
  fs.readFile(path.join(root, pathname), (fault, bytes) => {
    response.writeHead(fault ? 404 : 200, {
      "Content-Type": TYPES[path.extname(pathname)] ?? "application/octet-stream",
      ...pathname.startsWith("/threaded") && ISOLATION,
    }).end(bytes);
  });
});
const listening = once(server.listen(0, "127.0.0.1").unref(), "listening");

async function addressOf(page) {
  await listening;
  return `http://127.0.0.1:${server.address().port}/${path.basename(page)}/`;
}

module.exports = { WEB_FILE, newFolder, assemble, exportGame, edit, addressOf };
