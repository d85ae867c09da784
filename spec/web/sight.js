// Plays the sight example, and judges it by its pixels.

const { visit } = require("./browser.js");

const WHITE = [255, 255, 255], GOLD = [255, 217, 51], TORCHLIGHT = [77, 61, 36], DARK = [10, 10, 18];
// A guard's light may lie on the floor for a while, but it turns.
const AT_START = [
  ["the hero", 400, 240, WHITE], ["a coin in view", 464, 176, GOLD], ["the lit floor", 360, 240, TORCHLIGHT],
  ["no coin behind the wall", 80, 80, DARK],
];
const AT_THE_PILLAR = [["the hero by the pillar", 500, 240, WHITE], ["its shadow", 570, 240, DARK]];

// Runs in the page, which can decode a PNG.
/* global createImageBitmap, OffscreenCanvas */
async function coloursAt([base64, points]) {
  const picture = await createImageBitmap(await (await fetch(`data:image/png;base64,${base64}`)).blob());
  const context = new OffscreenCanvas(picture.width, picture.height).getContext("2d");
  context.drawImage(picture, 0, 0);
  return points.map(([, x, y]) => [...context.getImageData(x, y, 1, 1).data]);
}

// Takes screenshots until each point has shown its colour.
async function see(tab, points, path) {
  const deadline = Date.now() + 3 * 60 * 1000;
  while (points.length) {
    if (Date.now() > deadline) throw new Error(`never saw ${points.map(([name]) => name).join(", ")}; see ${path}`);
    const picture = await tab.locator("#canvas").screenshot({ path });
    const colours = await tab.evaluate(coloursAt, [picture.toString("base64"), points]);
    points = points.filter(([, , , wanted], i) => wanted.some((value, at) => Math.abs(value - colours[i][at]) > 2));
  }
}

// The last screenshot is left at `path`.
module.exports = (page, path) => visit(page, async tab => {
  await see(tab, AT_START, path);
  await tab.keyboard.down("ArrowRight");
  await see(tab, AT_THE_PILLAR, path);
});
