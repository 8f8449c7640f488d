// The one tooltip. It repeats what screen readers get from labels.

import { byId, html, patch } from "./dom.js";

const tooltip = byId("tooltip");

/**
 * @param {{clientX: number, clientY: number}} at
 * @param {string[]} lines The first is the heading.
 */
export function showTooltip({ clientX, clientY }, lines) {
  patch(tooltip, ...lines.filter(Boolean).map((line) => html("p", {}, line)));
  tooltip.hidden = false;
  const { offsetWidth: width, offsetHeight: height } = tooltip;
  const x = Math.max(4, Math.min(clientX + 14, innerWidth - width - 8));
  const y = clientY + height + 24 > innerHeight ? clientY - height - 12 : clientY + 16;
  tooltip.style.translate = `${x}px ${y}px`;
}

export function hideTooltip() {
  tooltip.hidden = true;
}
