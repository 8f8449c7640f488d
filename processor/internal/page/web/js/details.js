// What the side panel says of a community or a node.

import { html } from "./dom.js";
import { icon } from "./icons.js";
import { colourOf } from "./palette.js";
import { linkTo, linkToCommunity, linkToNode } from "./place.js";
import { chip, eventItem } from "./telling.js";
import { amount, count, number, percent } from "./words.js";

/** @import { Change, Community, GraphNode } from "./answers.js" */
/** @import { Child } from "./dom.js" */

const mostBars = 8;

/**
 * @param {Community} answer
 * @returns {Child[]}
 */
export function aboutCommunity({ community, size, edges, density, conductance, hubs, estimated, neighbors, lineage = [], members, next }) {
  const about = estimated ? "≈ " : "";
  return [
    heading(`Community ${community}`, community, count(size, "member")),
    facts([
      ["Members", number(size)],
      edges !== undefined && ["Edges inside", about + number(edges)],
      density !== undefined && ["Density", about + density.toPrecision(2), "The share of its members' pairs that are linked"],
      ["Conductance", about + conductance.toFixed(2), "The share of its weight that leads outside; lower is more distinct"],
    ]),
    estimated && html("p", { class: "aside" }, "Figures with ≈ come from a sample of the members."),
    !members && html("p", { class: "aside" }, "This report has the members and ties of the largest communities only."),
    ...section("Hubs", "best connected first", nodeList(hubs.map((node) => ({ node })))),
    ...section("Neighbours", "by weight of ties", bars((neighbors ?? []).map((n) => ({ community: n.community, note: count(n.size, "member"), weight: n.weight, figure: amount(n.weight) })))),
    ...history(community, lineage),
    ...section("Members", members && next ? `the first ${members.length} by name` : "", nodeList((members ?? []).map(({ node }) => ({ node })))),
  ];
}

/**
 * @param {GraphNode} answer
 * @returns {Child[]}
 */
export function aboutNode({ node, community, since, degree, weight, ties, neighbors = [] }) {
  const home = community === null ? ["In no community"] : ["In ", chip(community), since ? ` since step ${number(since)}` : ""];
  const own = ties?.find((tie) => tie.community === community)?.share ?? 0, rival = ties?.find((tie) => tie.community !== community && tie.community !== null);
  return [
    heading(node, community, ...home),
    facts([["Edges", number(degree)], ["Weight", amount(weight)]]),
    !ties && html("p", { class: "aside" }, "This report has the ties of the best-connected nodes only."),
    ties && community !== null && degree > 0 && html("p", {}, `${percent(own)} of its weight stays in its community.`,
      ...(rival?.community && rival.share >= 0.2 ? [" It is a bridge to ", chip(rival.community), `, which has ${percent(rival.share)}.`] : [])),
    ...section("Ties", "by community", bars((ties ?? []).map((tie) => ({ community: tie.community, note: count(tie.edges, "edge"), weight: tie.weight, figure: percent(tie.share) })))),
    ...section("Neighbours", neighbors.length < degree ? `the ${neighbors.length} heaviest` : "", nodeList(neighbors)),
  ];
}

/**
 * For a community that has ended, or anything that is not there.
 * @param {string} title
 * @param {number | null} community
 * @param {Change[]} lineage
 * @returns {Child[]}
 */
export function aboutMissing(title, community, lineage) {
  const [end] = lineage;
  if (!end || community === null) return [heading(title, null, "Not found"), html("p", {}, "It is not in this graph. It may have gone, or be yet to come.")];
  return [heading(title, community, ...(end.type === "merge" ? ["Merged into ", chip(end.community)] : ["Died"]), ` at step ${number(end.step)}`), ...history(community, lineage)];
}

/**
 * @param {number} community
 * @param {Change[]} lineage
 */
function history(community, lineage) {
  return [
    ...section("Lineage", "newest first", html("ol", { class: "events" }, ...lineage.slice(0, 12).map(eventItem))),
    html("a", { class: "more", href: linkTo({ view: "events", community, node: undefined, type: undefined }) }, "All its events"),
  ];
}

/**
 * @param {string} title
 * @param {number | null} community
 * @param {Child[]} subtitle
 */
function heading(title, community, ...subtitle) {
  return html("header", { "--c": colourOf(community) },
    html("span", { class: "dot" }),
    html("div", {}, html("h2", {}, html("bdi", {}, title)), html("p", { class: "aside" }, ...subtitle)),
    html("a", { class: "tool", href: linkToCommunity(undefined), "aria-label": "Close", title: "Close (Esc)" }, icon("close")));
}

/** @param {(string[] | false)[]} rows Each a name, a value and perhaps a meaning. */
function facts(rows) {
  return html("dl", { class: "facts" }, ...rows.map((row) => row && html("div", { title: row[2] }, html("dt", {}, row[0]), html("dd", {}, row[1]))));
}

/**
 * @param {string} title
 * @param {string} note
 * @param {HTMLElement} list
 */
function section(title, note, list) {
  return list.children.length > 0 ? [html("h3", {}, title, " ", html("span", {}, note)), list] : [];
}

/** @param {{community: number | null, note: string, weight: number, figure: string}[]} rows The heaviest first. */
function bars(rows) {
  return html("ul", { class: "bars" }, ...rows.slice(0, mostBars).map(({ community, note, weight, figure }) =>
    html("li", { "--c": colourOf(community), "--share": `${(100 * weight) / rows[0].weight || 0}%` },
      html("span", { class: "name" }, community === null ? "None" : chip(community), " ", html("span", { class: "aside" }, note)),
      html("span", { class: "bar" }),
      html("span", { class: "aside" }, figure))));
}

/** @param {{node: string, community?: number | null}[]} nodes */
function nodeList(nodes) {
  return html("ul", { class: "nodes" }, ...nodes.map(({ node, community }) =>
    html("li", {}, html("a", { href: linkToNode(node) }, community !== undefined && html("span", { class: "dot", "--c": colourOf(community) }), html("bdi", { class: "name" }, node)))));
}
