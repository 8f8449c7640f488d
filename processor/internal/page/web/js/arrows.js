// Makes a picture's links one stop for the Tab key, with the arrow keys to move among them.

import { around } from "./dom.js";

/** @type {Record<string, [number, number] | undefined>} */
const directions = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

/**
 * @param {HTMLElement} picture Not the svg itself, which a listener for focus would make a stop too.
 * @param {"nearest" | "in order"} way
 */
export function steerByArrows(picture, way) {
  picture.addEventListener("focusin", (event) => {
    const link = around(event, "a");
    for (const other of link ? linksOf(picture) : []) other.setAttribute("tabindex", other === link ? "0" : "-1");
  });
  picture.addEventListener("keydown", (event) => {
    const direction = directions[event.key], link = around(event, "a"), links = linksOf(picture);
    if (!direction || !link || event.altKey || event.metaKey) return;
    event.preventDefault();
    const next = way === "nearest" ? nearest(link, links, direction) : links[links.findIndex((l) => l === link) + direction[0] + direction[1]];
    next?.focus({ preventScroll: true });
  });
}

/**
 * Sees to it that Tab reaches one of the links, after they have changed.
 * @param {SVGElement} picture
 */
export function keepTabStop(picture) {
  const links = linksOf(picture);
  if (!links.some((link) => link.getAttribute("tabindex") === "0")) links[0]?.setAttribute("tabindex", "0");
}

/** @param {Element} picture */
function linksOf(picture) {
  return /** @type {SVGAElement[]} */ ([...picture.querySelectorAll("a[href]")]);
}

/**
 * @param {Element} from
 * @param {SVGAElement[]} links
 * @param {[number, number]} direction
 */
function nearest(from, links, [dx, dy]) {
  const origin = centreOf(from);
  let best, least = Infinity;
  for (const link of links) {
    const { x, y } = centreOf(link);
    const ahead = (x - origin.x) * dx + (y - origin.y) * dy, aside = Math.abs((x - origin.x) * dy + (y - origin.y) * dx);
    if (ahead > 0.5 && ahead + 2 * aside < least) [best, least] = [link, ahead + 2 * aside];
  }
  return best;
}

/** @param {Element} element */
function centreOf(element) {
  const { x, y, width, height } = element.getBoundingClientRect();
  return { x: x + width / 2, y: y + height / 2 };
}
