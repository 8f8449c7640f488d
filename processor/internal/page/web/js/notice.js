// What stands in for the views while there is nothing to show.

import { byId, html, patch, svg } from "./dom.js";
import { colourOf } from "./palette.js";

/** @import { Stats } from "./answers.js" */
/** @import { Place } from "./place.js" */

/**
 * @param {Stats | undefined} stats
 * @param {Place} place
 * @returns {string[]} A heading, an explanation, and perhaps an example.
 */
function explain(stats, { graph }) {
  if (!stats) return ["No answer from the worker", "This page keeps trying, and goes on by itself once the worker is back."];
  const why = stats.problem ? ` It says: ${stats.problem}.` : "";
  if (stats.state === "starting") return ["The worker is starting", `It is reaching Kafka and joining its group.${why}`];
  if (stats.state === "restoring") return ["Restoring the graph", `The worker is loading its checkpoint and the journal after it. The communities appear when it has caught up.${why}`];
  if (stats.state === "stopping") return ["The worker is stopping", "It is committing what it has applied."];
  if (stats.problem) return ["The graph cannot be read now", why.trim()];
  if (stats.state === "finished") return graph ? ["No such graph", `This report has no graph named “${graph}”.`] : ["Nothing to show", "The replay had no events."];
  if (graph) return ["No such graph", `This worker has no graph named “${graph}”. It may be on another worker, or have had no events yet.`];
  return ["Waiting for the first events", "Produce edges to the worker's input topic, and communities appear here as they form.", '{"source":"ann","target":"bob"}'];
}

/**
 * @param {Stats | undefined} stats
 * @param {Place} place
 */
export function showNotice(stats, place) {
  const [title, text, example] = explain(stats, place);
  const rings = [[8.5, 14.5, 7.5], [17.5, 6, 4.5], [20.3, 17, 3]].map(([cx, cy, r], i) => svg("circle", { cx, cy, r, stroke: colourOf(i + 1) }));
  patch(byId("notice"), svg("svg", { viewBox: "0 0 24 24", "aria-hidden": "true" }, ...rings), html("h2", {}, title), html("p", {}, text), example && html("pre", {}, example));
}
