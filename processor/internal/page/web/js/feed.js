// The feed. It asks for the newest page of events, so its work does not grow with their rate.

import { byId, html, mayMove, patch } from "./dom.js";
import { linkTo } from "./place.js";
import { chip, eventItem } from "./telling.js";
import { count } from "./words.js";

/** @import { Answers, Ask } from "./answers.js" */
/** @import { Place } from "./place.js" */

const filters = { "": "All", split: "Splits", merge: "Merges", birth: "Births", death: "Deaths", "grow,shrink": "Sizes" };
const pageSize = 50;
const mostItems = 500;

const list = byId("events"), scroller = byId("feed-scroll"), newer = byId("newer"), older = byId("older");

/** @typedef {{subject: string, page: Answers["events"], earlier: (after: string) => Promise<Answers["events"]>}} Listing */
/** @type {Listing | undefined} */
let shown;
/** @type {Listing | undefined} */
let latest;

/**
 * @param {Ask} ask
 * @param {Place} place
 */
export async function refreshFeed(ask, place) {
  const type = Object.keys(filters).find((key) => key === place.type), query = { type, community: place.community, limit: pageSize };
  patch(byId("filters"), ...Object.entries(filters).map(([key, label]) => html("a", { href: linkTo({ type: key || undefined }), "aria-current": key === (type ?? "") && "true" }, label)));
  patch(byId("feed-note"), ...(place.community ? ["of ", chip(place.community)] : []));
  latest = { subject: JSON.stringify(place), page: await ask("events", query), earlier: (after) => ask("events", { ...query, after }) };
  // The list stands still for someone who is reading further down, or has the keyboard in it.
  if (latest.subject !== shown?.subject || !(scroller.scrollTop > 8 || list.querySelector(":focus-visible"))) return showLatest();
  const top = shown.page.events[0]?.seq ?? 0, fresh = latest.page.events.filter((event) => event.seq > top).length;
  newer.hidden = fresh === 0;
  newer.textContent = fresh < pageSize ? count(fresh, "new event") : `${pageSize}+ new events`;
}

function showLatest() {
  if (!latest) return;
  const { events } = latest.page, same = shown?.subject === latest.subject;
  const fresh = same ? events.findIndex((event) => event.seq === shown?.page.events[0]?.seq) : -1;
  if (fresh < 0) {
    patch(list, ...events.map(eventItem));
    scroller.scrollTop = 0;
  } else {
    const items = events.slice(0, fresh).map(eventItem);
    list.prepend(...items);
    while (list.children.length > events.length) list.lastChild?.remove();
    if (fresh > 0 && fresh <= 8 && mayMove()) slideIn(items);
  }
  shown = latest;
  newer.hidden = true;
  showEnd();
}

/** @param {HTMLElement[]} items */
function slideIn(items) {
  list.animate({ translate: [`0 -${items.reduce((sum, item) => sum + item.offsetHeight, 0)}px`, "0 0"] }, { duration: 450, easing: "ease-out" });
  for (const item of items) item.animate({ backgroundColor: [`${item.style.getPropertyValue("--c")}40`, "transparent"] }, { duration: 2200, easing: "ease-in" });
}

function showEnd() {
  if (!shown) return;
  const { events, next, first = 1 } = shown.page;
  older.hidden = !next;
  byId("feed-end").textContent = next ? "" : first > 1 ? "Earlier events are not kept." : events.length === 0 ? "Nothing of this kind has happened yet." : "";
}

newer.onclick = () => {
  scroller.scrollTop = 0;
  showLatest();
};
scroller.onscroll = () => scroller.scrollTop === 0 && !newer.hidden && showLatest();
older.onclick = async () => {
  const listing = shown;
  if (!listing?.page.next) return;
  // The header tells of a failure, and the button stays for another try.
  const page = await listing.earlier(listing.page.next).catch(() => undefined);
  if (!page || listing !== shown) return;
  list.append(...page.events.map(eventItem));
  while (list.children.length > mostItems) list.firstChild?.remove();
  const events = [...listing.page.events, ...page.events].slice(-mostItems);
  shown = { ...listing, page: { ...page, events } };
  if (events[0] !== listing.page.events[0]) Object.assign(newer, { hidden: false, textContent: "Newest events" });
  showEnd();
};
