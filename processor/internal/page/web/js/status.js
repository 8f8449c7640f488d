// The worker at a glance: its state, the graph's figures, rate, lag and role.

import { byId, html, patch, svg } from "./dom.js";
import { amount, moment, number } from "./words.js";

/** @import { Stats } from "./answers.js" */
/** @import { Child } from "./dom.js" */

const stateNames = { starting: "Starting", restoring: "Restoring", standby: "Standby", running: "Live", stopping: "Stopping", finished: "Report", disconnected: "Disconnected" };
const rateWindow = 5000;
const sparkPoints = 48;

/** @type {{at: number, events: number}[]} */
let samples = [];
/** @type {number[]} */
let rates = [];

/**
 * @param {keyof typeof stateNames} state
 * @param {string} problem
 */
export function showState(state, problem) {
  document.body.dataset.state = state;
  patch(byId("state"), stateNames[state]);
  patch(byId("alert"), problem);
  byId("alert").hidden = !problem;
}

/**
 * Takes note of the worker's count of events, for the rate.
 * @param {Stats} stats
 */
export function sampleRate({ events }) {
  const at = performance.now(), previous = samples.at(-1);
  // A restart resets the count, and a hidden tab leaves a gap.
  if (previous && (events < previous.events || at - previous.at > 4 * rateWindow)) samples = rates = [];
  samples = [...samples.filter((sample) => sample === previous || at - sample.at <= rateWindow), { at, events }];
  if (samples.length > 1) rates = [...rates.slice(1 - sparkPoints), (1000 * (events - samples[0].events)) / (at - samples[0].at)];
}

/** @param {Stats} stats */
export function showFigures(stats) {
  const known = (/** @type {number | undefined} */ n) => (n === undefined ? "–" : number(n)), rate = rates.at(-1);
  const step = figure("Step", known(stats.step), stats.time && html("small", {}, moment(stats.time)));
  const worker = stats.state === "finished" ? [figure("Events read", number(stats.events)), figure("Method", stats.method ?? "–")] : [
    figure("Rate", rate === undefined ? "–" : amount(Math.round(rate)), html("small", {}, "events/s"), spark()),
    figure("Lag", amount(stats.lag), html("small", {}, stats.lag === 1 ? "record" : "records")),
    figure("Role", stats.role === "none" ? "–" : stats.role[0].toUpperCase() + stats.role.slice(1)),
  ];
  worker[0].className = "apart";
  patch(byId("figures"), figure("Communities", known(stats.communities)), figure("Nodes", known(stats.nodes)), figure("Edges", known(stats.edges)),
    figure("Modularity", stats.modularity?.toFixed(2) ?? "–"), step, ...worker);
}

/**
 * @param {string} name
 * @param {Child[]} value
 */
function figure(name, ...value) {
  return html("div", {}, html("dt", {}, name), html("dd", {}, ...value));
}

function spark() {
  const most = Math.max(...rates, 1), x = (/** @type {number} */ i) => (84 * i) / Math.max(rates.length - 1, 1);
  const points = rates.map((rate, i) => `${x(i).toFixed(1)},${(21 - (19 * rate) / most).toFixed(1)}`).join(" ");
  return svg("svg", { class: "spark", viewBox: "0 0 84 22", "aria-hidden": "true" }, svg("polygon", { points: `0,22 ${points} 84,22` }), svg("polyline", { points }));
}
