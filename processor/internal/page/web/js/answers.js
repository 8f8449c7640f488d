// The shapes of the API's answers. Types only: nothing here reaches the browser.

/** @typedef {{community: number, size: number}} Size */
/** @typedef {"birth" | "death" | "split" | "merge" | "grow" | "shrink"} ChangeType */
/** @typedef {{type: ChangeType, community: number, from: Size[], into: Size[], hubs: string[], seq: number, step: number, time?: string}} Change */
/** @typedef {{community: number, size: number, conductance: number, hubs: string[]}} Summary */
/** @typedef {{node: string, community: number | null, degree: number, weight: number}} Member */
/** @typedef {{step: number, time?: string}} Column */
/** @typedef {{community: number, hubs: string[], sizes: number[], parent?: number, heir?: number, born?: number, ended?: number}} Band */

/**
 * @typedef {object} Stats
 * @property {"starting" | "restoring" | "standby" | "running" | "stopping" | "finished"} state
 * @property {string} role
 * @property {string} [problem]
 * @property {number} lag
 * @property {number} events
 * @property {number} graphs
 * @property {string} [app]
 * @property {string} [method]
 * @property {number} [step] This and the rest are absent if the graph cannot be read.
 * @property {string} [time]
 * @property {number} [seq]
 * @property {number} [nodes]
 * @property {number} [edges]
 * @property {number} [communities]
 * @property {number} [modularity]
 */

/**
 * A report has only the summary of most communities.
 * @typedef {object} CommunityDetails
 * @property {number} [edges]
 * @property {number} [density]
 * @property {boolean} [estimated]
 * @property {Member[]} [members]
 * @property {string} [next]
 * @property {{community: number, size: number, weight: number}[]} [neighbors]
 * @property {Change[]} [lineage]
 */

/**
 * A report has the ties of only some nodes.
 * @typedef {object} NodeDetails
 * @property {number} [since]
 * @property {{community: number | null, weight: number, edges: number, share: number}[]} [ties]
 * @property {{node: string, community: number | null, weight: number}[]} [neighbors]
 */

/** @typedef {Summary & CommunityDetails} Community */
/** @typedef {Member & NodeDetails} GraphNode */
/** @typedef {{source: number, target: number, weight: number}} Link */
/** @typedef {{size: number, nodes: (Member & {outside: number})[], edges: Link[]}} MemberGraph */
/** @typedef {{total: number, communities: Summary[], links: Link[], estimated?: boolean}} Overview */
/** @typedef {{total: number, columns: Column[], bands: Band[], others: number[], events: Change[]}} History */

/**
 * @typedef {{
 *   "stats": Stats,
 *   "graphs": {graphs: {graph: string, nodes: number}[], next?: string},
 *   "map": Overview,
 *   "timeline": History,
 *   "events": {events: Change[], next?: string, first?: number},
 *   "nodes": {nodes: Member[], next?: string},
 *   "node": GraphNode,
 *   "communities/{id}": Community,
 *   "communities/{id}/graph": MemberGraph,
 * }} Answers
 */

/** @typedef {Record<string, string | number | undefined>} Query */
/** @typedef {<Route extends keyof Answers>(route: Route, query?: Query, signal?: AbortSignal) => Promise<Answers[Route]>} Ask */

export {};
