// What is on view, kept in the address's fragment so that every view has a link, in a report too.

export const views = ["overview", "map", "timeline", "events"];

/**
 * @typedef {object} Place
 * @property {string} view
 * @property {string} [graph]
 * @property {number} [community]
 * @property {string} [node]
 * @property {string} [type] The type of event that the feed shows.
 * @property {number} [from] The timeline's first step.
 * @property {number} [to] Its last.
 */

/** @returns {Place} */
export function here() {
  const fields = new URLSearchParams(location.hash.slice(1));
  const text = (/** @type {string} */ name) => fields.get(name) || undefined;
  const natural = (/** @type {string} */ name) => (/^[1-9]\d{0,14}$/.test(text(name) ?? "") ? Number(text(name)) : undefined);
  return {
    view: views.find((view) => view === text("view")) ?? views[0],
    graph: text("graph"),
    community: natural("community"),
    node: text("node"),
    type: text("type"),
    from: natural("from"),
    to: natural("to"),
  };
}

/**
 * The link to here, with changes.
 * @param {Partial<Place>} changes
 */
export function linkTo(changes) {
  const fields = new URLSearchParams();
  for (const [name, value] of Object.entries({ ...here(), ...changes })) {
    if (value !== undefined && !(name === "view" && value === views[0])) fields.set(name, String(value));
  }
  return `#${fields}`;
}

/** @param {number | undefined} community */
export function linkToCommunity(community) {
  return linkTo({ community, node: undefined });
}

/** @param {string} node */
export function linkToNode(node) {
  return linkTo({ community: undefined, node });
}

/** @param {string | undefined} graph */
export function linkToGraph(graph) {
  return linkTo({ graph: graph || undefined, community: undefined, node: undefined, from: undefined, to: undefined });
}
