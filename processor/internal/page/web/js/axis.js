// The timeline's axis. Columns are evenly spaced in steps, and named by their time if that tells them apart.

import { svg } from "./dom.js";
import { day, number } from "./words.js";

/** @import { Column } from "./answers.js" */

const tickSpacing = 120;

/**
 * @param {Column[]} columns
 * @param {number[]} xs
 * @param {number} bottom
 */
export function axis(columns, xs, bottom) {
  const every = Math.max(1, Math.ceil(tickSpacing / (xs[1] - xs[0])) || 1);
  const times = timesOf(columns.filter((_, c) => c % every === 0));
  const ticks = times?.map((name, i) => ({ name, x: xs[i * every] })) ?? roundSteps(columns[0].step, columns[columns.length - 1].step, xs[0], xs[xs.length - 1]);
  return svg("g", { class: "axis", "aria-hidden": "true" }, ...ticks.flatMap(({ name, x }) => [
    svg("line", { x1: x, x2: x, y1: 0, y2: bottom + 16 }),
    svg("text", { x: x + 5, y: bottom + 15 }, name),
  ]));
}

/**
 * @param {number} first
 * @param {number} last
 * @param {number} left
 * @param {number} right
 */
function roundSteps(first, last, left, right) {
  const pitch = (right - left) / (last - first) || tickSpacing, least = Math.max(1, (0.8 * tickSpacing) / pitch), power = 10 ** Math.floor(Math.log10(least));
  const every = power * ([1, 2, 5].find((digit) => digit * power >= least) ?? 10), ticks = [];
  for (let step = Math.ceil(first / every) * every; step <= last; step += every) ticks.push({ name: `step ${number(step)}`, x: left + (step - first) * pitch });
  return ticks;
}

/** @param {Column[]} columns */
function timesOf(columns) {
  const times = columns.map((column) => Date.parse(column.time ?? "")), span = times[times.length - 1] - times[0];
  if (times.length < 2 || times.some(Number.isNaN)) return undefined;
  /** @type {Intl.DateTimeFormatOptions} */
  const options = span > 400 * day ? { year: "numeric", month: "short", timeZone: "UTC" }
    : span > 10 * day || times.every((time) => time % day === 0) ? { dateStyle: "medium", timeZone: "UTC" }
    : span > day / 2 ? { month: "short", day: "numeric", hour: "2-digit", minute: "2-digit", hourCycle: "h23" }
    : { timeStyle: "medium", hourCycle: "h23" };
  const format = new Intl.DateTimeFormat(undefined, options), names = times.map((time) => format.format(time));
  return new Set(names).size === names.length ? names : undefined;
}
