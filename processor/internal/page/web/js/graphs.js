// The graph chooser, for a worker that has more than the default graph.

import { byId, html, patch } from "./dom.js";
import { linkToGraph } from "./place.js";

/** @import { Ask } from "./answers.js" */
/** @import { Place } from "./place.js" */

const mostListed = 1000;
const chooser = /** @type {HTMLSelectElement} */ (byId("graphs"));

/**
 * @param {Ask} ask
 * @param {Place} place
 */
export async function refreshGraphs(ask, place) {
  const { graphs, next } = await ask("graphs", { graph: undefined, limit: mostListed });
  const names = graphs.map(({ graph }) => graph), current = place.graph ?? "";
  if (!current && names.length > 0 && !names.includes("")) return location.replace(linkToGraph(names[0]));
  if (!names.includes(current)) names.unshift(current);
  patch(chooser, ...names.map((name) => html("option", { value: name }, name || "Default graph")), next && html("option", { "data-ask": "" }, "Another, by name…"));
  chooser.value = current;
  chooser.hidden = names.length === 1 && !current;
}

chooser.onchange = () => {
  const name = chooser.selectedOptions[0].hasAttribute("data-ask") ? prompt("Name of the graph") : chooser.value;
  if (name !== null) location.hash = linkToGraph(name);
};
