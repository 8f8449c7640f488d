// The search box: nodes by the start of their name, then by any part of it. "#17" is a community.

import { around, byId, html, patch, set } from "./dom.js";
import { colourOf } from "./palette.js";
import { here, linkToCommunity, linkToNode } from "./place.js";
import { count } from "./words.js";

/** @import { Ask, Member } from "./answers.js" */
/** @typedef {{name: string, href: string, community: number | null, note: string}} Match */

const mostMatches = 8;
const typingPause = 120;

/** @param {Ask} ask */
export function startSearch(ask) {
  const input = /** @type {HTMLInputElement} */ (byId("search")), results = byId("results");
  /** @type {Match[]} */
  let matches = [];
  let active = 0, timer = 0, listed = "", searching = new AbortController();

  /** @param {string | undefined} note Without one the list closes. */
  function show(note) {
    results.hidden = note === undefined;
    set(input, { "aria-expanded": String(!results.hidden), "aria-activedescendant": !results.hidden && matches.length > 0 && `match-${active}` });
    byId("search-note").textContent = note ?? "";
    patch(byId("matches"), ...matches.map((match, i) =>
      html("li", { id: `match-${i}`, role: "option", "aria-selected": String(i === active), "--c": colourOf(match.community) },
        html("span", { class: "dot" }), html("bdi", { class: "name" }, match.name), html("span", { class: "aside" }, match.note))));
  }

  function stop() {
    clearTimeout(timer);
    searching.abort();
  }

  async function search() {
    stop();
    const text = input.value, { signal } = (searching = new AbortController());
    if (!text) return show(undefined);
    let note;
    try {
      const found = await find(ask, text, signal);
      if (signal.aborted) return;
      [matches, note] = [found.matches, found.matches.length === 0 ? "No node has that in its name." : found.more ? "There are more: keep typing." : ""];
    } catch (error) {
      if (signal.aborted) return;
      [matches, note] = [[], `Cannot search now: ${error instanceof Error ? error.message : error}.`];
    }
    [listed, active] = [text, 0];
    show(note);
  }

  /** @param {Match | undefined} match */
  function choose(match) {
    if (!match) return;
    location.hash = match.href;
    input.value = listed = "";
    input.blur();
  }

  input.oninput = () => {
    stop();
    timer = setTimeout(search, typingPause);
  };
  input.onfocus = search;
  input.onblur = () => {
    stop();
    show(undefined);
  };
  input.onkeydown = async (event) => {
    if (event.isComposing) return;
    if (event.key === "ArrowDown" || event.key === "ArrowUp") {
      event.preventDefault();
      active = (active + matches.length + (event.key === "ArrowDown" ? 1 : -1)) % matches.length || 0;
      if (!results.hidden) show(byId("search-note").textContent ?? "");
    } else if (event.key === "Enter" && input.value) {
      if (listed !== input.value) await search();
      if (listed === input.value) choose(matches[active]);
    } else if (event.key === "Escape") {
      event.stopPropagation();
      input.blur();
    }
  };
  // The box keeps the focus, or the list would close before the click.
  results.onmousedown = (event) => event.preventDefault();
  results.onclick = (event) => choose(matches[Number(around(event, "li")?.id.replace("match-", ""))]);
  addEventListener("keydown", (event) => {
    if (event.key !== "/" || event.ctrlKey || event.metaKey || around(event, "input, select")) return;
    event.preventDefault();
    input.focus();
  });
}

/**
 * @param {Ask} ask
 * @param {string} text
 * @param {AbortSignal} signal
 */
async function find(ask, text, signal) {
  const query = { graph: here().graph, limit: mostMatches };
  const pages = [await ask("nodes", { ...query, prefix: text }, signal)];
  if (pages[0].nodes.length < mostMatches && text.trim()) pages.push(await ask("nodes", { ...query, contains: text.trim() }, signal));
  /** @type {Member[]} */
  const nodes = [...new Map(pages.flatMap((page) => page.nodes).map((node) => [node.node, node])).values()];
  /** @type {Match[]} */
  const matches = nodes.slice(0, mostMatches).map(({ node, community, degree }) => (
    { name: node, href: linkToNode(node), community, note: `${community === null ? "" : `#${community} · `}${count(degree, "edge")}` }));
  const id = Number(/^#([1-9]\d{0,14})$/.exec(text.trim())?.[1]);
  if (id) matches.push({ name: `Community ${id}`, href: linkToCommunity(id), community: id, note: "" });
  return { matches, more: nodes.length > mostMatches || pages.some((page) => page.next) };
}
