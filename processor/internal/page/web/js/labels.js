// Fits names into and beside circles.

import { svg } from "./dom.js";

/** @import { Circle } from "./camera.js" */

const ruler = document.createElement("canvas").getContext("2d");
if (ruler) ruler.font = `600 100px ${getComputedStyle(document.body).fontFamily}`;

/**
 * @param {string} text
 * @param {number} size of the font
 */
export function widthOf(text, size) {
  return ((ruler?.measureText(text).width ?? 60 * text.length) * size) / 100;
}

/**
 * Cuts a text to a width, or to nothing if too little of it would be left.
 * @param {string} text
 * @param {number} size
 * @param {number} width
 */
export function shorten(text, size, width) {
  if (widthOf(text, size) <= width) return text;
  for (const letters = [...text].slice(0, Math.ceil((2.5 * width) / size)); letters.length >= 5; letters.pop()) {
    const cut = `${letters.join("")}…`;
    if (widthOf(cut, size) <= width) return cut;
  }
  return "";
}

/**
 * As many lines as a circle has room for: its name, then what goes above and below that.
 * @param {{name: string, above?: string, below?: string}} words
 * @param {number} r
 */
export function inscribe({ name, above, below }, r) {
  if (r < 10) return [];
  // A long name is set smaller, and then cut.
  const room = 1.78 * r, ideal = Math.min(7 + r / 4.6, 26);
  const size = Math.max(8.5, 0.6 * ideal, Math.min(ideal, (room - 1) / widthOf(name, 1)));
  const minor = Math.max(9, Math.min(size * 0.68, 13));
  const fitted = shorten(name, size, room);
  const line = (/** @type {string} */ text, /** @type {number} */ y) => svg("text", { class: "minor", y: y.toFixed(1), "font-size": minor.toFixed(1) }, text);
  const main = (/** @type {number} */ y) => svg("text", { y: y.toFixed(1), "font-size": size.toFixed(1) }, fitted);
  if (!fitted) return above && widthOf(above, 9) < room ? [line(above, 3)] : [];
  if (above && below && r >= 30 && widthOf(below, minor) < 1.6 * r) return [line(above, -size * 0.5 - minor * 0.45), main(size * 0.35), line(below, size * 0.5 + minor * 1.15)];
  if (above && r >= 19 && widthOf(above, minor) < 1.5 * r) return [main(size * 0.05), line(above, size * 0.2 + minor * 1.05)];
  return [main(size * 0.35)];
}

/**
 * Writes names over their circles, the first ones first, leaving out any that would touch another.
 * @param {{name: string, at: Circle}[]} wanted
 * @param {Circle[]} obstacles
 * @param {number} most
 */
export function tags(wanted, obstacles, most) {
  const taken = obstacles.map(({ x, y, r }) => ({ x, y, width: 1.7 * r, height: 1.7 * r }));
  const placed = [];
  for (const { name, at } of wanted) {
    if (placed.length >= most) break;
    const text = shorten(name, 11, 130);
    const box = { x: at.x, y: at.y - at.r - 7, width: widthOf(text, 11) + 8, height: 15 };
    if (box.y < 6 || taken.some((b) => 2 * Math.abs(b.x - box.x) < b.width + box.width && 2 * Math.abs(b.y - box.y) < b.height + box.height)) continue;
    taken.push(box);
    placed.push(svg("text", { class: "tag", x: box.x.toFixed(1), y: (box.y + 4).toFixed(1) }, text));
  }
  return placed;
}
