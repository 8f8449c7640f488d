// Line drawings on a grid of 16.

import { html, svg } from "./dom.js";

export const drawings = {
  birth: "M8 2.5v11M2.5 8h11M4.8 4.8l6.4 6.4M11.2 4.8l-6.4 6.4",
  death: "M4.5 4.5l7 7M11.5 4.5l-7 7",
  split: "M2 8h3.5C9 8 8.5 3.5 12 3.5h2M5.5 8c3.5 0 3 4.5 6.5 4.5h2",
  merge: "M14 8h-3.5C7 8 7.5 3.5 4 3.5H2M10.5 8C7 8 7.5 12.5 4 12.5H2",
  grow: "M4 12l8-8M6 4h6v6",
  shrink: "M4 4l8 8M6 12h6V6",
  close: "M4 4l8 8M12 4l-8 8",
  plus: "M8 3.5v9M3.5 8h9",
  minus: "M3.5 8h9",
  fit: "M3 6V3h3M10 3h3v3M13 10v3h-3M6 13H3v-3",
  earlier: "M10 3.5L5.5 8l4.5 4.5",
  later: "M6 3.5L10.5 8 6 12.5",
};

/** @param {keyof typeof drawings} name */
export function icon(name) {
  return svg("svg", { class: "icon", viewBox: "0 0 16 16", "aria-hidden": "true" }, svg("path", { d: drawings[name] }));
}

/**
 * @param {keyof typeof drawings} name
 * @param {string} label
 * @param {() => void} onclick
 */
export function tool(name, label, onclick) {
  return Object.assign(html("button", { class: "tool", type: "button", "aria-label": label, title: label }, icon(name)), { onclick });
}
