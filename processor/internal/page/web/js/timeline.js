// The timeline: asks for the bands, and answers to pointing and to choosing a range of steps.

import { keepTabStop, steerByArrows } from "./arrows.js";
import { chart, chartLeft } from "./chart.js";
import { around, byId, html, mayMove, patch, set, svg } from "./dom.js";
import { tool } from "./icons.js";
import { here, linkTo } from "./place.js";
import { inWords } from "./telling.js";
import { hideTooltip, showTooltip } from "./tooltip.js";
import { count, number, series, when } from "./words.js";

/** @import { Ask, History } from "./answers.js" */
/** @import { Place } from "./place.js" */

const stage = byId("bands"), axisLayer = svg("g"), plot = svg("g"), nameLayer = svg("g"), brush = svg("rect", { class: "brush", y: -1, height: "110%", width: 0 });
const picture = svg("svg", { role: "group", "aria-label": "Communities through time. Arrow keys move, and Enter opens." }, axisLayer, plot, nameLayer, brush);
const message = html("p"), everything = html("a", { class: "pill", hidden: "" }, "Show all");
stage.append(picture, message);
steerByArrows(stage, "in order");

/** @type {{history: History, pitch: number} | undefined} */
let drawn;
let lastStep = 0;

/** The stage's size, to which the chart is drawn. */
export function timelineSize() {
  return { width: stage.clientWidth, height: stage.clientHeight };
}

/**
 * @param {Ask} ask
 * @param {Place} place
 * @param {{community: number | undefined, step: number}} now The community in question, and the graph's last step.
 */
export async function refreshTimeline(ask, place, { community, step }) {
  const size = timelineSize(), ranged = Boolean(place.from || place.to);
  set(everything, { href: linkTo({ from: undefined, to: undefined }), hidden: !ranged && "" });
  lastStep = step;
  const history = await ask("timeline", { limit: size.height < 400 ? 32 : 64, columns: Math.max(12, Math.round(size.width / 20)), from: place.from, to: place.to, community });
  const { columns, total } = history, shown = history.bands.filter((band) => band.sizes.some(Boolean)).length;
  message.textContent = shown ? "" : ranged ? "No community is known in these steps." : "No community has formed yet.";
  const range = ranged && shown ? `Steps ${number(columns[0].step)} to ${number(columns[columns.length - 1].step)}. ` : "";
  patch(byId("timeline-note"), shown > 0 && `${range}${total > shown ? `${community ? "Its kin and the" : `The ${shown}`} largest of ${count(total, "community")}, each` : "Each community is"} a band as thick as its size. Drag to look closer.`);
  if (!shown) {
    for (const layer of [axisLayer, plot, nameLayer]) patch(layer);
    drawn = undefined;
    return;
  }
  // The note may have wrapped and taken room. Until the next drawing, the view box stretches this one to any size.
  const { width, height } = timelineSize(), parts = chart(history, { width, height }, community), focused = plot.querySelector(":focus")?.getAttribute("data-key");
  set(picture, { viewBox: `0 0 ${width} ${height}`, preserveAspectRatio: "none" });
  patch(axisLayer, parts.axis);
  patch(plot, ...parts.plot);
  patch(nameLayer, parts.names);
  const same = focused && plot.querySelector(`[data-key="${focused}"]`);
  if (same instanceof SVGElement) set(same, { tabindex: 0 }).focus({ preventScroll: true });
  keepTabStop(picture);
  const before = drawn?.history.columns ?? [];
  if (drawn && mayMove() && before.length > 1 && columns.length > before.length && before.every((column, c) => column.step === columns[c].step)) makeRoom(drawn.pitch / parts.pitch, width, parts.right);
  drawn = { history, pitch: parts.pitch };
}

/**
 * Squeezes the old columns to the left as new ones come in from the right.
 * @param {number} stretch
 * @param {number} width
 * @param {number} right
 */
function makeRoom(stretch, width, right) {
  const edge = (/** @type {number} */ scale) => `view-box inset(0 ${width - chartLeft - (right - chartLeft) / scale}px 0 0)`;
  const frames = [0, 0.25, 0.5, 0.75, 1].map((t) => stretch + (1 - stretch) * t).map((scale) => ({ transform: `translate(${chartLeft * (1 - scale)}px) scaleX(${scale})`, clipPath: edge(scale) }));
  plot.animate(frames, { duration: 900, easing: "ease-in-out" });
}

/** @param {MouseEvent} event */
function columnAt(event) {
  const x = event.clientX - stage.getBoundingClientRect().x;
  return drawn ? Math.min(Math.max(Math.round((x - chartLeft) / drawn.pitch), 0), drawn.history.columns.length - 1) : 0;
}

stage.addEventListener("pointerleave", hideTooltip);
stage.addEventListener("pointermove", (event) => {
  if (!drawn || event.pointerType === "touch") return;
  const { bands, columns, events, others } = drawn.history, c = columnAt(event);
  const change = events.find((e) => String(e.seq) === around(event, ".mark")?.getAttribute("data-seq"));
  const band = bands.find((b) => String(b.community) === around(event, ".band")?.getAttribute("data-key"));
  if (change) showTooltip(event, [inWords(change), when(change)]);
  else if (band) showTooltip(event, [`Community ${band.community}`, band.sizes[c] ? `About ${count(band.sizes[c], "member")}` : "", band.hubs.length > 0 ? `Around ${series(band.hubs.slice(0, 3)).join("")}` : "", when(columns[c])]);
  else if (around(event, ".others")) showTooltip(event, ["All other communities", `About ${count(others[c], "member")}, drawn to a scale of their own`, when(columns[c])]);
  else hideTooltip();
});

stage.addEventListener("dragstart", (event) => event.preventDefault());
stage.addEventListener("pointerdown", (down) => {
  if (!drawn || down.button !== 0) return;
  const dragging = new AbortController(), { signal } = dragging, left = stage.getBoundingClientRect().x;
  signal.onabort = () => set(brush, { width: 0 });
  addEventListener("pointermove", (move) => {
    if (Math.abs(move.x - down.x) < 8) return;
    // With the pointer captured, letting go is no click on a band.
    stage.setPointerCapture(move.pointerId);
    set(brush, { x: Math.min(move.x, down.x) - left, width: Math.abs(move.x - down.x) });
  }, { signal });
  addEventListener("pointercancel", () => dragging.abort(), { signal });
  addEventListener("pointerup", (up) => {
    dragging.abort();
    const [from, to] = [columnAt(down), columnAt(up)].sort((a, b) => a - b).map((c) => drawn?.history.columns[c].step ?? 0);
    if (Math.abs(up.x - down.x) >= 8 && from < to) showSteps(from, to);
  }, { signal });
});

/**
 * A range that reaches the present follows it.
 * @param {number} from
 * @param {number} to
 */
function showSteps(from, to) {
  location.hash = linkTo({ from: from > 1 ? Math.round(from) : undefined, to: to < lastStep ? Math.round(to) : undefined });
}

/**
 * Moves the ends of the range, each by a share of its length.
 * @param {number} start
 * @param {number} end
 */
function shift(start, end) {
  const { from = drawn?.history.columns[0].step ?? 1, to = lastStep } = here(), span = Math.max(to - from, 2);
  const first = Math.min(Math.max(from + start * span, 1), lastStep - 1);
  showSteps(first, Math.max(to + end * span, first + (start === end ? span : 1)));
}

byId("timeline-tools").append(
  everything,
  tool("earlier", "Earlier steps", () => shift(-0.5, -0.5)),
  tool("later", "Later steps", () => here().to && shift(0.5, 0.5)),
  tool("plus", "Fewer steps", () => shift(0.5, 0)),
  tool("minus", "More steps", () => (here().to ? shift(-0.5, 0.5) : shift(-1, 0))),
);
