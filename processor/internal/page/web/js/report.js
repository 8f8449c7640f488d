// Answers the views' questions from the data in a report, as the worker would.

import { Refusal } from "./api.js";
import { byId } from "./dom.js";
import { excerpt } from "./excerpt.js";

/** @import { Answers, Ask, Change, Community, GraphNode, History, MemberGraph, Overview, Query, Stats, Summary } from "./answers.js" */

/**
 * What report.go keeps of a graph.
 * @typedef {object} Kept
 * @property {string} graph
 * @property {Stats} stats
 * @property {Overview} map
 * @property {History} timeline
 * @property {Change[]} events The newest first.
 * @property {Summary[]} communities
 * @property {{details: Community, graph: MemberGraph}[]} opened
 * @property {[string, number | null, number, number][]} nodes Name, community, degree and weight.
 * @property {GraphNode[]} ties
 * @property {string} omissions
 */

/** @returns {Promise<{title: string, ask: Ask} | undefined>} Nothing on a worker's page. */
export async function openReport() {
  const packed = document.getElementById("report")?.textContent;
  if (!packed) return undefined;
  const bytes = Uint8Array.from(atob(packed), (letter) => letter.charCodeAt(0));
  /** @type {{title: string, stats: Stats, graphs: Kept[]}} */
  const { title, stats, graphs } = await new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).json();
  const routes = new Map(graphs.map((kept) => [kept.graph, routesOf(kept)]));
  /** @type {(route: keyof Answers, query: Query) => unknown} */
  const answer = (route, query) => {
    const name = String(query.graph ?? ""), own = routes.get(name);
    if (route === "graphs") return { graphs: graphs.map(({ graph, stats }) => ({ graph, nodes: stats.nodes })) };
    if (route === "stats") {
      const omissions = graphs.find((kept) => kept.graph === name)?.omissions ?? "";
      Object.assign(byId("omissions"), { textContent: omissions, hidden: !omissions });
    }
    return own ? own[route](query) : route === "stats" && !name ? stats : missing("this report has no such graph");
  };
  return { title, ask: /** @type {Ask} */ (async (route, query = {}) => answer(route, query)) };
}

/**
 * @param {string} error
 * @param {Change[]} [lineage]
 * @returns {never}
 */
function missing(error, lineage) {
  throw new Refusal(404, { error, lineage });
}

/**
 * @param {Kept} kept
 * @returns {{[Route in Exclude<keyof Answers, "graphs">]: (query: Query) => Answers[Route]}}
 */
function routesOf(kept) {
  const opened = (/** @type {unknown} */ id) => kept.opened.find(({ details }) => details.community === id);
  const involves = (/** @type {Change} */ event, /** @type {unknown} */ id) => [...event.from, ...event.into].some((size) => size.community === id);
  const member = (/** @type {Kept["nodes"][number]} */ [node, community, degree, weight]) => ({ node, community, degree, weight });
  return {
    stats: () => kept.stats,
    map: ({ limit }) => {
      const communities = kept.map.communities.slice(0, Number(limit)), ids = new Set(communities.map((c) => c.community));
      return { ...kept.map, communities, links: kept.map.links.filter((link) => ids.has(link.source) && ids.has(link.target)) };
    },
    timeline: (query) => excerpt(kept.timeline, query),
    events: ({ type, community, after = Infinity, limit }) => {
      const types = type && String(type).split(",");
      const all = kept.events.filter((e) => e.seq < Number(after) && (!types || types.includes(e.type)) && (!community || involves(e, community)));
      const events = all.slice(0, Number(limit));
      return { events, next: all.length > events.length ? String(events.at(-1)?.seq) : undefined, first: kept.events.at(-1)?.seq };
    },
    nodes: ({ prefix, contains, limit }) => {
      const part = String(contains).toLowerCase();
      const all = kept.nodes.filter(([name]) => (prefix === undefined ? name.toLowerCase().includes(part) : name.startsWith(String(prefix))));
      return { nodes: all.slice(0, Number(limit)).map(member), next: all.length > Number(limit) ? "more" : undefined };
    },
    node: ({ id }) => kept.ties.find(({ node }) => node === id) ?? member(kept.nodes.find(([name]) => name === id) ?? missing("this report has no such node")),
    "communities/{id}": ({ id }) => {
      const lineage = [...new Map([...kept.timeline.events, ...kept.events].map((e) => [e.seq, e])).values()]
        .filter((e) => e.type !== "grow" && e.type !== "shrink" && involves(e, id)).sort((a, b) => b.seq - a.seq);
      const summary = kept.communities.find(({ community }) => community === id), ended = lineage[0] && !lineage[0].into.some((size) => size.community === id);
      return opened(id)?.details ?? (summary ? { ...summary, lineage } : missing("this report has no such community", ended ? lineage : []));
    },
    "communities/{id}/graph": ({ id, limit }) => {
      const graph = opened(id)?.graph ?? missing("this report leaves out the members of this community"), most = Number(limit);
      return { ...graph, nodes: graph.nodes.slice(0, most), edges: graph.edges.filter((edge) => edge.source < most && edge.target < most) };
    },
  };
}
