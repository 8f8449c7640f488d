// The timeline's geometry: which band lies where, and the outlines.

/** @import { Band } from "./answers.js" */
/** @typedef {{x: number, top: number, bottom: number}} Slice */
/** @typedef {{band: Band, slices: Slice[], first: number, last: number}} Lane A slice for each column, and the columns in which it is alive. */

/**
 * Orders bands so that each lies beside the one that it split from or, failing that, merged into.
 * @param {Band[]} bands
 */
function byKinship(bands) {
  const byId = new Map(bands.map((band) => [band.community, band]));
  /** @type {Map<Band, Band>} */
  const anchors = new Map();
  /** @type {(band: Band | undefined, root: Band) => boolean} */
  const hangsFrom = (band, root) => band !== undefined && (band === root || hangsFrom(anchors.get(band), root));
  for (const kin of /** @type {const} */ (["parent", "heir"])) {
    for (const band of bands) {
      const anchor = byId.get(band[kin] ?? 0);
      if (anchor && !anchors.has(band) && !hangsFrom(anchor, band)) anchors.set(band, anchor);
    }
  }
  /** @type {(anchor: Band) => Band[]} */
  const family = (anchor) => {
    // The latest to leave and the first to arrive lie closest, so that they cross nobody.
    const kin = bands.filter((band) => anchors.get(band) === anchor);
    const children = kin.filter((band) => band.parent === anchor.community).sort((a, b) => b.community - a.community);
    const absorbed = kin.filter((band) => band.parent !== anchor.community).sort((a, b) => (b.ended ?? 0) - (a.ended ?? 0));
    return [...absorbed.flatMap(family), anchor, ...children.flatMap(family)];
  };
  return bands.filter((band) => !anchors.has(band)).sort((a, b) => a.community - b.community).flatMap(family);
}

/**
 * Stacks the bands of each column about the middle.
 * @param {Band[]} bands
 * @param {number[]} xs Where the columns are.
 * @param {number} top
 * @param {number} height
 * @returns {Lane[]}
 */
export function stack(bands, xs, top, height) {
  const ordered = byKinship(bands.filter((band) => band.sizes.some(Boolean)));
  const alive = xs.map((_, c) => ordered.filter((band) => band.sizes[c] > 0).length);
  const totals = xs.map((_, c) => ordered.reduce((sum, band) => sum + band.sizes[c], 0));
  const gap = Math.min(12, ((ordered.length > 30 ? 0.2 : 0.28) * height) / Math.max(...alive)), thinnest = Math.min(1, gap);
  const scale = Math.min(...totals.map((total, c) => (total ? (height - alive[c] * (gap + thinnest)) / total : Infinity)));
  const ys = totals.map((total, c) => top + (height - (total && total * scale) - alive[c] * (gap + thinnest)) / 2);
  return ordered.map((band) => {
    const slices = xs.map((x, c) => {
      if (!band.sizes[c]) return { x, top: ys[c], bottom: ys[c] };
      const top = ys[c] + gap / 2, bottom = top + thinnest + band.sizes[c] * scale;
      ys[c] = bottom + gap / 2;
      return { x, top, bottom };
    });
    return { band, slices, first: band.sizes.findIndex(Boolean), last: band.sizes.map(Boolean).lastIndexOf(true) };
  });
}

/**
 * The part of a host's slice from which a lane flows out, or into which it flows.
 * @param {Slice} host
 * @param {Slice} own The lane's nearest slice.
 * @param {boolean} below Whether the lane lies below its host.
 * @returns {Slice}
 */
export function mouth(host, own, below) {
  const thickness = Math.min(own.bottom - own.top, host.bottom - host.top);
  return below ? { x: host.x, top: host.bottom - thickness, bottom: host.bottom } : { x: host.x, top: host.top, bottom: host.top + thickness };
}

/**
 * A closed path through the slices.
 * @param {Slice[]} slices
 */
export function outline(slices) {
  return `M${curve(slices.map((s) => [s.x, s.top]))}L${curve(slices.map((s) => [s.x, s.bottom]).reverse())}Z`;
}

/**
 * A smooth line that never overshoots its points (Fritsch and Butland, 1984), and is level at both ends.
 * @param {number[][]} points
 */
function curve(points) {
  const slopes = points.map(([x, y], i) => {
    if (i === 0 || i === points.length - 1) return 0;
    const before = (y - points[i - 1][1]) / (x - points[i - 1][0]), after = (points[i + 1][1] - y) / (points[i + 1][0] - x);
    return before * after > 0 ? (2 * before * after) / (before + after) : 0;
  });
  const round = (/** @type {number[]} */ ...values) => values.map((value) => value.toFixed(1)).join(" ");
  return points.map(([x, y], i) => {
    if (i === 0) return round(x, y);
    const [x0, y0] = points[i - 1], reach = (x - x0) * 0.45;
    return `C${round(x0 + reach, y0 + reach * slopes[i - 1], x - reach, y - reach * slopes[i], x, y)}`;
  }).join("");
}
