// The map: the largest communities as circles, sized by members and linked by weight.

import { byId, patch } from "./dom.js";
import { arrange, sunflower } from "./forces.js";
import { colourOf } from "./palette.js";
import { linkToCommunity } from "./place.js";
import { Scene } from "./scene.js";
import { count, number, percent, series } from "./words.js";

/** @import { Ask, Link, Overview } from "./answers.js" */
/** @import { Body } from "./forces.js" */
/** @import { Place } from "./place.js" */

export const mapScene = new Scene(byId("communities"), { label: "Communities", bend: 0.14, largest: 130, tags: 0 });

const linksPerCircle = 3;

/** What the last arrangement was made from. Each body remembers the radius at which it was placed. */
let last = { graph: /** @type {string | undefined} */ (undefined), aspect: 0, unit: 0, bodies: /** @type {Map<number, Body & {placedAt: number}>} */ (new Map()) };

/** As many circles as the stage has room for. */
export function mapLimit() {
  const { clientWidth, clientHeight } = mapScene.stage, area = clientWidth * clientHeight;
  return area < 250e3 ? 40 : area < 700e3 ? 80 : 160;
}

/**
 * @param {Ask} ask
 * @param {Place} place
 */
export async function refreshMap(ask, place) {
  const overview = await ask("map", { limit: mapLimit() });
  const { communities, total } = overview;
  if (place.graph !== last.graph || communities.length === 0) {
    last = { ...last, graph: place.graph, bodies: new Map() };
    mapScene.clear("No community has formed yet.");
  }
  const known = last.bodies, ids = new Set(communities.map((c) => c.community));
  const comings = [...ids].filter((id) => !known.has(id)), goings = [...known.keys()].filter((id) => !ids.has(id));
  const { parents, heirs } = await kinship(ask, known.size > 0 && comings.length + goings.length > 0);
  patch(byId("map-note"), total === 0 ? "" : `${total > ids.size ? `The ${ids.size} largest of ${count(total, "community")}, each` : "Each community is"} named after its best-connected member. Lines are the strongest ties.`);
  if (communities.length === 0) return;

  const strong = strongest(overview.links);
  const resized = communities.filter((c) => Math.abs(Math.log((last.unit * Math.sqrt(c.size)) / (known.get(c.community)?.r ?? NaN))) > 0.08).map((c) => c.community);
  const bodies = layOut(overview, strong, parents);
  // A few very heavy links must not make hairs of all the others.
  const heavy = overview.links[Math.floor(strong.size / 25)]?.weight, crowd = Math.min(1, 5 / Math.sqrt(ids.size));
  const stirred = [...comings, ...resized];
  const byKey = (/** @type {Map<number, number>} */ kin) => new Map([...kin].map(([a, b]) => [String(a), String(b)]));
  mapScene.show(
    communities.map(({ community, size, hubs, conductance }, i) => ({
      key: String(community),
      body: bodies[i],
      colour: colourOf(community),
      href: linkToCommunity(community),
      words: { name: hubs[0] ?? "", above: `#${community}`, below: number(size) },
      description: [`Community ${community}`, `${count(size, "member")}, around ${series(hubs.slice(0, 3)).join("")}`, `${percent(conductance)} of its weight leads outside`],
    })),
    overview.links.map((link) => {
      const share = Math.min(link.weight / heavy || 0, 2);
      return { a: String(link.source), b: String(link.target), width: 0.8 + 10 * crowd * share ** 0.75, opacity: strong.has(link) ? 0.36 + 0.24 * Math.sqrt(share) : 0 };
    }),
    { origins: byKey(parents), heirs: byKey(heirs), stirred: known.size > 0 && stirred.length <= 6 ? stirred.map(String) : [] },
  );
}

/**
 * Who recently split from whom, and merged into whom.
 * @param {Ask} ask
 * @param {boolean} needed
 */
async function kinship(ask, needed) {
  /** @type {Record<"parents" | "heirs", Map<number, number>>} */
  const { parents, heirs } = { parents: new Map(), heirs: new Map() };
  for (const { type, community, from, into } of needed ? (await ask("events", { type: "split,merge", limit: 200 })).events : []) {
    for (const other of type === "split" ? into : from) if (other.community !== community) (type === "split" ? parents : heirs).set(other.community, community);
  }
  return { parents, heirs };
}

/**
 * Each community's heaviest links. All of them would hide the picture.
 * @param {Link[]} links The heaviest first.
 */
function strongest(links) {
  /** @type {Map<number, number>} */
  const seen = new Map();
  const rank = (/** @type {number} */ id) => seen.set(id, (seen.get(id) ?? 0) + 1).get(id) ?? 0;
  return new Set(links.filter((link) => Math.min(rank(link.source), rank(link.target)) <= linksPerCircle));
}

/**
 * Places new circles, and moves old ones no more than it takes to make room.
 * @param {Overview} overview
 * @param {Set<Link>} strong
 * @param {Map<number, number>} parents
 */
function layOut({ communities }, strong, parents) {
  const members = communities.reduce((sum, c) => sum + c.size, 0), { aspect } = mapScene;
  // Circles keep their scale until the whole has changed by a good deal, so that growth looks like growth.
  const ideal = 100 / Math.sqrt(members), unit = Math.abs(Math.log(last.unit / ideal)) < 0.15 ? last.unit : ideal;
  const known = Math.abs(Math.log(aspect / last.aspect)) < 0.25 ? last.bodies : new Map();
  const typical = 100 / Math.sqrt(communities.length);
  /** @type {typeof last.bodies} */
  const bodies = new Map(communities.map(({ community, size }, i) => {
    const r = unit * Math.sqrt(size), seed = sunflower(i);
    const tie = known.has(community) ? undefined : [...strong].find((link) => (link.source === community && known.has(link.target)) || (link.target === community && known.has(link.source)));
    const beside = known.get(parents.get(community)) ?? known.get(tie?.source) ?? known.get(tie?.target);
    const start = beside ? { x: beside.x + beside.r * Math.cos(community), y: beside.y + beside.r * Math.sin(community) } : { x: 2 * typical * seed.x, y: 2 * typical * seed.y };
    return [community, { ...start, settled: false, placedAt: 0, ...known.get(community), r }];
  }));
  const all = [...bodies.values()];
  if (bodies.size !== known.size || all.some((body) => Math.abs(body.r - body.placedAt) > 0.08 * typical || !body.settled)) {
    /** @type {Map<number, number>} */
    const load = new Map();
    for (const link of strong) for (const id of [link.source, link.target]) load.set(id, (load.get(id) ?? 0) + link.weight);
    const springs = [...strong].flatMap(({ source, target, weight }) => {
      const a = bodies.get(source), b = bodies.get(target);
      return a && b ? { a, b, strength: (0.9 * weight) / Math.min(load.get(source) ?? 1, load.get(target) ?? 1) || 0 } : [];
    });
    arrange(all, springs, { aspect, fill: 0.48, gap: 0.34 * typical });
    for (const body of all) body.placedAt = body.r;
  }
  last = { ...last, aspect: known.size > 0 ? last.aspect : aspect, unit, bodies };
  return all;
}
