// Draws the timeline: bands, the ribbons of splits and merges, and names.

import { axis } from "./axis.js";
import { mouth, outline, stack } from "./bands.js";
import { svg } from "./dom.js";
import { drawings } from "./icons.js";
import { shorten, widthOf } from "./labels.js";
import { colourOf } from "./palette.js";
import { linkToCommunity } from "./place.js";
import { count, number } from "./words.js";

/** @import { Band, History } from "./answers.js" */
/** @import { Lane, Slice } from "./bands.js" */

export const chartLeft = 16;
const mostMarks = 24;

/**
 * @param {History} history
 * @param {{width: number, height: number}} size
 * @param {number | undefined} chosen A community to stand out with its kin.
 */
export function chart({ columns, bands, others, events }, { width, height }, chosen) {
  const right = width - (width < 500 ? 78 : 118), floor = height - 26, strip = others.some(Boolean) ? 24 : 0;
  // The last column is drawn out, so that what has just been born has a body.
  const pitch = (right - chartLeft) / Math.max(columns.length - 0.5, 1), xs = columns.map((_, c) => chartLeft + c * pitch);
  const lanes = stack(bands, xs, 4, floor - strip - 6), laneOf = new Map(lanes.map((lane) => [lane.band.community, lane]));
  const subject = laneOf.get(chosen ?? 0)?.band;
  const faint = (/** @type {Band} */ band) => (subject && ![band.community, band.parent, band.heir].includes(chosen) && ![subject.parent, subject.heir].includes(band.community) ? " faint" : "");

  /** @type {Record<"lit" | "dim", Record<"shapes" | "ribbons", SVGElement[]>>} */
  const { lit, dim } = { lit: { shapes: [], ribbons: [] }, dim: { shapes: [], ribbons: [] } };
  /** @type {SVGElement[]} */
  const marks = [];
  for (const lane of lanes) {
    const { band, slices, first, last } = lane, body = slices.slice(first, last + 1), { shapes, ribbons } = faint(band) ? dim : lit;
    for (const type of /** @type {const} */ (["split", "merge"])) {
      const [end, beyond, kin, step] = type === "split" ? [first, first - 1, band.parent, band.born] : [last, last + 1, band.heir, band.ended];
      const host = laneOf.get(kin ?? 0), grow = (/** @type {Slice} */ slice) => (type === "split" ? body.unshift(slice) : body.push(slice));
      if (!slices[beyond]) {
        if (type === "merge") grow({ ...slices[last], x: right });
      } else if (!host?.band.sizes[beyond]) {
        grow(slices[beyond]);
      } else {
        const own = slices[end], far = mouth(host.slices[beyond], own, lanes.indexOf(lane) > lanes.indexOf(host));
        // The band reaches a little under its ribbon, or a seam would show.
        grow({ ...own, x: own.x + 0.7 * (beyond - end) });
        ribbons.push(ribbon(`${type}-${band.community}`, [far, host.band], [own, band]));
        const event = events.find((e) => e.type === type && e.step === step && e.community === kin);
        if (event && !faint(band) && own.bottom - own.top > 3) marks.push(mark(type, event.seq, far.x, (host.slices[beyond].top + host.slices[beyond].bottom) / 2));
      }
    }
    shapes.push(svg("a", { class: "band", href: linkToCommunity(band.community), tabindex: -1, "data-key": band.community, "aria-label": biography(band), "--c": colourOf(band.community) },
      svg("path", { d: outline(body) })));
  }
  const most = Math.max(...others), rest = others.map((size, c) => ({ x: xs[c], top: floor - ((strip - 6) * size) / most, bottom: floor }));
  return {
    pitch,
    right,
    plot: [
      svg("path", { class: "others", d: strip > 0 && outline([...rest, { ...rest[rest.length - 1], x: right }]) }),
      svg("g", { class: "faint" }, ...dim.shapes, ...dim.ribbons),
      svg("g", {}, ...lit.shapes, ...lit.ribbons),
      svg("g", {}, ...(marks.length <= mostMarks ? marks : [])),
    ],
    axis: axis(columns, xs, floor),
    names: svg("g", { "aria-hidden": "true" }, ...names(lanes, right + 8, width - right - 14, faint), ...lanes.flatMap((lane) => (faint(lane.band) ? [] : epitaph(lane, pitch))),
      strip > 0 && svg("text", { class: "band-name", x: right + 8, y: floor - 4 }, svg("tspan", {}, "all others"))),
  };
}

/**
 * @param {string} id
 * @param {[Slice, Band]} from
 * @param {[Slice, Band]} to
 */
function ribbon(id, [from, host], [to, band]) {
  return svg("g", { class: "ribbon", "data-ribbon": id },
    svg("linearGradient", { id, gradientUnits: "userSpaceOnUse", x1: from.x, x2: to.x },
      svg("stop", { offset: 0, "stop-color": colourOf(host.community) }), svg("stop", { offset: 0.85, "stop-color": colourOf(band.community) })),
    svg("path", { d: outline([from, to]), fill: `url(#${id})` }));
}

/**
 * @param {"split" | "merge"} type
 * @param {number} seq
 * @param {number} x
 * @param {number} y
 */
function mark(type, seq, x, y) {
  return svg("g", { class: "mark", "data-seq": seq, transform: `translate(${x.toFixed(1)} ${y.toFixed(1)})` },
    svg("circle", { r: 7.5 }), svg("path", { d: drawings[type], transform: "scale(.62) translate(-8 -8)" }));
}

/**
 * Names the bands that reach the right edge, the thickest first, as far as there is room.
 * @param {Lane[]} lanes
 * @param {number} x
 * @param {number} room
 * @param {(band: Band) => string} faint
 */
function names(lanes, x, room, faint) {
  /** @type {number[]} */
  const taken = [];
  const standing = lanes.filter((lane) => lane.last === lane.slices.length - 1);
  standing.sort((a, b) => faint(a.band).length - faint(b.band).length || b.band.sizes[b.last] - a.band.sizes[a.last]);
  return standing.flatMap(({ band, slices, last }) => {
    const y = (slices[last].top + slices[last].bottom) / 2, id = `#${band.community}`;
    if (taken.some((other) => Math.abs(other - y) < 12)) return [];
    taken.push(y);
    const name = shorten(band.hubs[0] ?? "", 11, room - widthOf(` ${id}`, 11));
    return svg("text", { class: `band-name${faint(band)}`, x, y: (y + 4).toFixed(1) }, name && `\u2068${name}\u2069 `, svg("tspan", {}, id));
  });
}

/**
 * Names a band that has ended, inside it, where it has the most room.
 * @param {Lane} lane
 * @param {number} pitch
 */
function epitaph({ band, slices, first, last }, pitch) {
  const text = `${shorten(band.hubs[0] ?? "", 11, 70)} #${band.community}`, span = Math.ceil((widthOf(text, 11) + 8) / pitch);
  let best = { x: 0, top: 0, bottom: 11 };
  for (let c = first; last < slices.length - 1 && c + span <= last; c++) {
    const part = slices.slice(c, c + span + 1), top = Math.max(...part.map((s) => s.top)), bottom = Math.min(...part.map((s) => s.bottom));
    if (bottom - top > best.bottom - best.top) best = { x: slices[c].x + (span * pitch) / 2, top, bottom };
  }
  return best.x ? svg("text", { class: "band-name inside", x: best.x.toFixed(1), y: ((best.top + best.bottom) / 2 + 4).toFixed(1) }, text) : [];
}

/** @param {Band} band */
function biography({ community, sizes, parent, heir, born, ended }) {
  return [
    `Community ${community}, up to ${count(Math.max(...sizes), "member")}`,
    born && `${parent ? `split from ${parent}` : "born"} at step ${number(born)}`,
    ended && `${heir ? `merged into ${heir}` : "died"} at step ${number(ended)}`,
  ].filter(Boolean).join(", ");
}
