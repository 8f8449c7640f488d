// Shows the cards that a place calls for, and keeps the header's links, the title and the focus right.

import { byId, html, patch, set } from "./dom.js";
import { tool } from "./icons.js";
import { mapScene } from "./map.js";
import { memberScene } from "./members.js";
import { here, linkTo, linkToCommunity, views } from "./place.js";
import { hideTooltip } from "./tooltip.js";

/** @import { Place } from "./place.js" */

const baseTitle = document.title;

/**
 * @param {Place} place
 * @param {boolean} readable Whether there is a graph to show.
 */
export function showFrame(place, readable) {
  const chosen = place.node ?? (place.community && `Community ${place.community}`), detailed = Boolean(chosen);
  const has = (/** @type {string} */ view) => readable && (place.view === view || place.view === "overview");
  const visible = {
    main: readable,
    notice: !readable,
    map: has("map"),
    communities: has("map") && !detailed,
    members: has("map") && detailed,
    timeline: has("timeline"),
    feed: has("events") && !(detailed && place.view === "overview"),
    details: readable && detailed,
  };
  for (const [id, shown] of Object.entries(visible)) byId(id).hidden = !shown;
  document.body.dataset.view = place.view;
  byId("main").classList.toggle("detailed", detailed);
  document.title = [chosen, place.graph, baseTitle].filter(Boolean).join(" · ");
  set(byId("home"), { href: linkTo({ view: "overview", community: undefined, node: undefined, type: undefined, from: undefined, to: undefined }) });
  patch(byId("views"), ...views.map((view) => html("a", { href: linkTo({ view }), "aria-current": view === place.view && "page" }, view[0].toUpperCase() + view.slice(1))));
  patch(byId("map-title"), ...(detailed ? [html("a", { href: linkToCommunity(undefined) }, "Map"), " › Members"] : ["Map"]));
  return visible;
}

/**
 * After a move, gives the focus a new home if its old one has gone.
 * @param {Place} before
 */
export function followMove(before) {
  hideTooltip();
  const { community, node } = here(), focused = document.activeElement;
  if ((community === before.community && node === before.node) || (focused !== document.body && focused?.getClientRects().length)) return;
  const circle = mapScene.picture.querySelector('[tabindex="0"]');
  if (community || node) byId("details").focus({ preventScroll: true });
  else if (circle instanceof SVGElement) circle.focus({ preventScroll: true });
}

const camera = () => (memberScene.stage.hidden ? mapScene : memberScene).camera;
byId("map-tools").append(tool("plus", "Zoom in", () => camera().zoomBy(1.6)), tool("minus", "Zoom out", () => camera().zoomBy(1 / 1.6)), tool("fit", "Show all", () => camera().zoomBy(0)));

addEventListener("keydown", (event) => {
  if (event.key === "Escape" && (here().community || here().node)) location.hash = linkToCommunity(undefined);
});
