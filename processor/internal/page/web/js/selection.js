// Loads the chosen community or node, for the side panel and the members' graph.

import { Refusal, orMissing } from "./api.js";
import { aboutCommunity, aboutMissing, aboutNode } from "./details.js";
import { byId, patch } from "./dom.js";
import { memberScene, showMembers } from "./members.js";

/** @import { Ask, GraphNode } from "./answers.js" */
/** @import { Place } from "./place.js" */

const panel = byId("details");
let shown = "";

/**
 * @param {Ask} ask
 * @param {Place} place
 * @returns {Promise<number | undefined>} The community in question.
 */
export async function refreshSelection(ask, place) {
  /** @type {GraphNode | undefined} */
  let node;
  let { community } = place, content, exists = true;
  if (place.node !== undefined) {
    const answer = await orMissing(ask("node", { id: place.node, limit: 60 }));
    if (!(answer instanceof Refusal)) node = answer;
    content = answer instanceof Refusal ? aboutMissing(place.node, null, []) : aboutNode(answer);
    community = node?.community ?? undefined;
  } else {
    const answer = await orMissing(ask("communities/{id}", { id: community, limit: 40 }));
    content = answer instanceof Refusal ? aboutMissing(`Community ${community}`, community ?? null, answer.lineage) : aboutCommunity(answer);
    exists = !(answer instanceof Refusal);
  }
  patch(panel, ...content);
  const subject = JSON.stringify([place.graph, place.node, place.community]);
  if (subject !== shown) panel.scrollTop = 0;
  shown = subject;

  const { clientWidth: width } = memberScene.stage;
  if (width > 0) {
    const graph = community && exists ? await orMissing(ask("communities/{id}/graph", { id: community, limit: width < 600 ? 120 : 300 })) : undefined;
    showMembers(JSON.stringify([place.graph, community ?? place.node]), graph, node);
  }
  return community;
}
