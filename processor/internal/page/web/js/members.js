// An opened community: its members' graph, and the chosen node's ties beyond it.

import { Refusal } from "./api.js";
import { byId, patch } from "./dom.js";
import { arrange, sunflower } from "./forces.js";
import { colourOf } from "./palette.js";
import { linkToNode } from "./place.js";
import { Scene } from "./scene.js";
import { count, percent } from "./words.js";

/** @import { GraphNode, MemberGraph } from "./answers.js" */
/** @import { Body } from "./forces.js" */

export const memberScene = new Scene(byId("members"), { label: "Members", bend: 0, largest: 30, tags: 28 });

/** A member is drawn as a bridge if at least this share of its weight leads outside. */
const bridging = 0.5;

let last = { subject: "", aspect: 0, bodies: /** @type {Map<string, Body>} */ (new Map()) };

/**
 * @param {string} subject Another subject starts another picture.
 * @param {MemberGraph | Refusal | undefined} graph
 * @param {GraphNode | undefined} chosen
 */
export function showMembers(subject, graph, chosen) {
  const inside = graph instanceof Refusal || !graph ? { size: 0, nodes: [], edges: [] } : graph;
  /** @type {Map<string, {community: number | null, weight: number, degree?: number, outside?: number}>} */
  const nodes = new Map(inside.nodes.map((node) => [node.node, node]));
  const edges = inside.edges.map((edge) => ({ a: inside.nodes[edge.source].node, b: inside.nodes[edge.target].node, weight: edge.weight }));
  if (chosen) {
    const drawn = new Set(edges.flatMap(({ a, b }) => (a === chosen.node ? b : b === chosen.node ? a : [])));
    if (!nodes.has(chosen.node)) nodes.set(chosen.node, chosen);
    // Of a neighbour from elsewhere only the edge is known, so it gets the size of a middling member.
    const middling = inside.nodes[inside.nodes.length >> 1]?.weight;
    for (const { node, community, weight } of chosen.neighbors ?? []) {
      if (!nodes.has(node)) nodes.set(node, { community, weight: middling ?? weight });
      if (!drawn.has(node)) edges.push({ a: chosen.node, b: node, weight });
    }
  }
  const { aspect } = memberScene;
  if (subject !== last.subject || nodes.size === 0 || Math.abs(Math.log(aspect / last.aspect)) > 0.25) {
    last = { subject, aspect, bodies: new Map() };
    memberScene.clear("There are no members to draw.");
  }
  const isBridge = (/** @type {{weight: number, outside?: number}} */ node) => (node.outside ?? 0) / node.weight >= bridging;
  const part = inside.size > inside.nodes.length ? `The ${inside.nodes.length} best-connected of ${count(inside.size, "member")}` : count(inside.size, "member");
  const legend = `${part}, sized by weight.${inside.nodes.some(isBridge) ? " Rings have half of it or more outside." : ""}`;
  patch(byId("map-note"), inside.size > 0 ? legend : graph instanceof Refusal && "This community's members are not at hand.");
  if (nodes.size === 0) return;

  const bodies = layOut(nodes, edges, aspect), heaviest = Math.max(...edges.map((edge) => edge.weight)), lightest = Math.min(...edges.map((edge) => edge.weight));
  memberScene.show(
    [...nodes].map(([name, node], i) => ({
      key: name,
      body: bodies[i],
      colour: colourOf(node.community),
      href: linkToNode(name),
      words: { name },
      description: [name, node.degree === undefined ? `In ${node.community === null ? "no community" : `community ${node.community}`}` : count(node.degree, "edge"),
        node.outside ? `${percent(node.outside / node.weight)} of its weight leads outside` : ""],
      hollow: isBridge(node),
      chosen: name === chosen?.node,
    })),
    edges.map(({ a, b, weight }) => ({ a, b, width: 1 + 2.5 * ((weight - lightest) / (heaviest - lightest) || 0), opacity: Math.min(0.6, 11 / Math.sqrt(edges.length)) })),
  );
}

/**
 * @param {Map<string, {weight: number}>} nodes
 * @param {{a: string, b: string}[]} edges
 * @param {number} aspect
 */
function layOut(nodes, edges, aspect) {
  const heaviest = Math.max(...[...nodes.values()].map((node) => node.weight)), known = last.bodies;
  /** @type {Map<string, string[]>} */
  const neighbours = new Map([...nodes.keys()].map((name) => [name, []]));
  for (const { a, b } of edges) {
    neighbours.get(a)?.push(b);
    neighbours.get(b)?.push(a);
  }
  const bodies = new Map([...nodes].map(([name, { weight }], i) => {
    const seed = sunflower(i), beside = neighbours.get(name)?.map((other) => known.get(other)).find(Boolean);
    const start = beside ? { x: beside.x + seed.x, y: beside.y + seed.y } : { x: 12 * seed.x, y: 12 * seed.y };
    return [name, { ...start, settled: false, ...known.get(name), r: 1.5 + 8 * Math.sqrt(weight / heaviest || 0) }];
  }));
  const all = [...bodies.values()], degree = (/** @type {string} */ name) => neighbours.get(name)?.length ?? 1;
  if (all.some((body) => !body.settled) || bodies.size !== known.size) {
    const springs = edges.flatMap((edge) => {
      const a = bodies.get(edge.a), b = bodies.get(edge.b);
      return a && b ? { a, b, strength: 0.75 / Math.min(degree(edge.a), degree(edge.b)) } : [];
    });
    arrange(all, springs, { aspect: aspect ** 0.85, fill: 0.14, gap: 4 });
  }
  last.bodies = bodies;
  return all;
}
