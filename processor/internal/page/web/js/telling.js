// Life-cycle events in plain words.

import { html } from "./dom.js";
import { icon } from "./icons.js";
import { colourOf } from "./palette.js";
import { linkToCommunity, linkToNode } from "./place.js";
import { count, moment, number, series, when } from "./words.js";

/** @import { Change, Size } from "./answers.js" */

const mostListed = 4;

/**
 * A link to a community, in its colour.
 * @param {number} community
 */
export function chip(community) {
  return html("a", { class: "chip", href: linkToCommunity(community), "aria-label": `community ${community}`, "--c": colourOf(community) }, `#${community}`);
}

/**
 * @param {Change} change
 * @returns {(Node | string)[]}
 */
function sentence({ type, community, from, into }) {
  const subject = chip(community), before = from[0]?.size ?? 0, after = into[0]?.size ?? 0;
  /** @param {Size[]} sizes */
  const others = (sizes) => {
    const rest = sizes.filter((s) => s.community !== community), listed = rest.slice(0, mostListed).map((s) => chip(s.community));
    return { names: series(rest.length > mostListed ? [...listed, `${number(rest.length - mostListed)} more`] : listed), members: rest.reduce((sum, s) => sum + s.size, 0), one: rest.length === 1 };
  };
  switch (type) {
    case "birth":
      return [subject, ` is born with ${count(after, "member")}`];
    case "death":
      return [subject, ` dies; it had ${count(before, "member")}`];
    case "split": {
      const { names, members, one } = others(into);
      return [subject, " splits; ", ...names, ` ${one ? "takes" : "take"} ${count(members, "member")}`];
    }
    case "merge":
      return [subject, " merges with ", ...others(from).names, `, making ${number(after)}`];
    default:
      return [subject, ` ${type}s from ${number(before)} to ${count(after, "member")}`];
  }
}

/** @param {Change} change */
export function inWords(change) {
  return html("p", {}, ...sentence(change)).textContent ?? "";
}

/**
 * An item for a list of events.
 * @param {Change} change
 */
export function eventItem(change) {
  const hubs = change.hubs.slice(0, change.hubs.slice(0, 3).join("").length > 12 ? 2 : 3).map((hub) => html("a", { href: linkToNode(hub) }, html("bdi", {}, hub)));
  return html("li", { "data-type": change.type, "data-seq": change.seq, "--c": colourOf(change.community) },
    html("span", { class: "glyph" }, icon(change.type)),
    html("p", { class: "sentence" }, ...sentence(change)),
    html("p", { class: "aside name" }, hubs.length > 0 && "around ", ...series(hubs)),
    html("time", { class: "aside", datetime: change.time, title: when(change) }, change.time ? moment(change.time) : when(change)));
}
