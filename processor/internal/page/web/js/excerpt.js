// Cuts the timeline that a view asks for out of the finer one in a report.

/** @import { Band, History, Query } from "./answers.js" */

/**
 * @param {History} whole
 * @param {Query} query
 * @returns {History}
 */
export function excerpt(whole, { from = 0, to = Infinity, columns, limit, community }) {
  const inRange = whole.columns.flatMap(({ step }, c) => (step >= Number(from) && step <= Number(to) ? c : []));
  const wanted = Math.min(Number(columns), inRange.length);
  const picked = Array.from({ length: wanted }, (_, i) => inRange[Math.round((i * (inRange.length - 1)) / Math.max(wanted - 1, 1))]);
  const sum = (/** @type {number[]} */ sizes) => sizes.reduce((a, b) => a + b, 0);
  const subject = whole.bands.find((band) => band.community === community);
  const isKin = (/** @type {Band} */ band) => Number(Boolean(subject) && ([band.community, band.parent, band.heir].includes(subject?.community) || [subject?.parent, subject?.heir].includes(band.community)));
  const bands = whole.bands.map((band) => ({ ...band, sizes: picked.map((c) => band.sizes[c]) })).filter((band) => band.sizes.some(Boolean));
  bands.sort((a, b) => isKin(b) - isKin(a) || sum(b.sizes) - sum(a.sizes));
  const total = whole.total - whole.bands.length + bands.length, rest = bands.splice(Number(limit));
  return { ...whole, total, columns: picked.map((c) => whole.columns[c]), bands, others: picked.map((c, i) => whole.others[c] + sum(rest.map((band) => band.sizes[i]))) };
}
