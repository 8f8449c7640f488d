// Paints the lines between circles. There can be thousands, so they go on a canvas.

/** @import { Circle } from "./camera.js" */
/** @typedef {{at: Circle, colour: string, presence: number}} End */
/** @typedef {{a: End, b: End, width: number, opacity: number}} Stroke */

/**
 * @param {HTMLCanvasElement} canvas
 * @param {Stroke[]} strokes
 * @param {number} bend 0 for straight lines
 */
export function paintLines(canvas, strokes, bend) {
  const pen = canvas.getContext("2d");
  if (!pen) return;
  const width = Math.round(canvas.clientWidth * devicePixelRatio), height = Math.round(canvas.clientHeight * devicePixelRatio);
  if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
  pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
  pen.clearRect(0, 0, canvas.clientWidth, canvas.clientHeight);
  for (const { a, b, width, opacity } of strokes) {
    const from = a.at, to = b.at;
    if (a.colour === b.colour) {
      pen.strokeStyle = a.colour;
    } else {
      const blend = (pen.strokeStyle = pen.createLinearGradient(from.x, from.y, to.x, to.y));
      blend.addColorStop(0.2, a.colour);
      blend.addColorStop(0.8, b.colour);
    }
    pen.globalAlpha = opacity * a.presence * b.presence;
    pen.lineWidth = Math.min(width, from.r, to.r);
    pen.beginPath();
    pen.moveTo(from.x, from.y);
    if (bend) pen.quadraticCurveTo((from.x + to.x) / 2 + bend * (to.y - from.y), (from.y + to.y) / 2 - bend * (to.x - from.x), to.x, to.y);
    else pen.lineTo(to.x, to.y);
    pen.stroke();
  }
  // Lines stop at the rims, even of circles that have been faded.
  pen.globalAlpha = 1;
  pen.globalCompositeOperation = "destination-out";
  for (const { at } of new Set(strokes.flatMap(({ a, b }) => [a, b]))) {
    pen.beginPath();
    pen.arc(at.x, at.y, at.r, 0, 2 * Math.PI);
    pen.fill();
  }
  pen.globalCompositeOperation = "source-over";
}
