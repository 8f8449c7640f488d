// Numbers and times as people read them.

const whole = new Intl.NumberFormat("en", { maximumFractionDigits: 0 });
const rough = new Intl.NumberFormat("en", { maximumSignificantDigits: 3 });
const compact = new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 3 });

/** @param {number} n */
export function number(n) {
  return whole.format(n);
}

/**
 * A weight or a rate, in few characters.
 * @param {number} n
 */
export function amount(n) {
  if (n >= 1e15 || (n > 0 && n < 0.001)) return n.toExponential(1);
  return n >= 10000 ? compact.format(n) : n >= 100 ? whole.format(n) : rough.format(n);
}

/** @param {number} share */
export function percent(share) {
  return share > 0 && share < 0.005 ? "<1%" : `${Math.round(100 * share)}%`;
}

/**
 * "1 node" or "1,234 communities".
 * @param {number} n
 * @param {string} noun
 */
export function count(n, noun) {
  return `${number(n)} ${n === 1 ? noun : noun.replace(/y$/, "ie") + "s"}`;
}

/**
 * Puts commas and an "and" between items.
 * @template T
 * @param {T[]} items
 * @returns {(T | string)[]}
 */
export function series(items) {
  return items.flatMap((item, i) => (i === 0 ? [item] : [i === items.length - 1 ? " and " : ", ", item]));
}

export const day = 86400e3;

const formats = {
  // A time of midnight in UTC is a date, which must not become the evening before.
  date: new Intl.DateTimeFormat(undefined, { dateStyle: "medium", timeZone: "UTC" }),
  clock: new Intl.DateTimeFormat(undefined, { timeStyle: "medium", hourCycle: "h23" }),
  both: new Intl.DateTimeFormat(undefined, { dateStyle: "medium", timeStyle: "short", hourCycle: "h23" }),
};

/**
 * An event's time, without its date if that is today.
 * @param {string} time
 */
export function moment(time) {
  const date = new Date(time);
  if (Number.isNaN(date.getTime())) return time;
  if (date.getTime() % day === 0) return formats.date.format(date);
  return (date.toDateString() === new Date().toDateString() ? formats.clock : formats.both).format(date);
}

/** @param {{step: number, time?: string}} at */
export function when({ step, time }) {
  return `step ${number(step)}${time ? ` · ${moment(time)}` : ""}`;
}
