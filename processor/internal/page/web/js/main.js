// Starts the page: polls the worker's stats, and refreshes the views in sight when the graph or the place changes.

import { Refusal, Silence, askWorker, orMissing } from "./api.js";
import { byId } from "./dom.js";
import { refreshFeed } from "./feed.js";
import { followMove, showFrame } from "./frame.js";
import { refreshGraphs } from "./graphs.js";
import { mapLimit, mapScene, refreshMap } from "./map.js";
import { memberScene } from "./members.js";
import { showNotice } from "./notice.js";
import { here } from "./place.js";
import { Refresher } from "./refresher.js";
import { openReport } from "./report.js";
import { startSearch } from "./search.js";
import { refreshSelection } from "./selection.js";
import { sampleRate, showFigures, showState } from "./status.js";
import { startTheme } from "./theme.js";
import { refreshTimeline, timelineSize } from "./timeline.js";

/** @import { Stats } from "./answers.js" */

const pollInterval = 800;
const retryInterval = 2000;

startTheme();
const report = await openReport();
const ask = report?.ask ?? askWorker;
startSearch(ask);

let place = here();
/** @type {Stats | undefined} The last answer for this graph. */
let stats;
/** Why the last poll failed. */
let failure = "";
/** @type {number | undefined} The chosen node's community. */
let home;
let timer = 0, polling = new AbortController();

const graphs = new Refresher(ask, refreshGraphs);
const map = new Refresher(ask, refreshMap);
const feed = new Refresher(ask, refreshFeed);
const timeline = new Refresher(ask, (ask, place) => refreshTimeline(ask, place, { community: chosenCommunity(), step: stats?.step ?? 0 }));
const selection = new Refresher(ask, async (ask, place) => {
  home = await refreshSelection(ask, place);
  queueMicrotask(render);
});

function chosenCommunity() {
  return place.node === undefined ? place.community : home;
}

/** A hidden tab asks nothing, but a report has nobody to spare. */
function resting() {
  return document.hidden && !report;
}

function render() {
  if ((!stats && !failure) || resting()) return;
  const readable = Boolean(stats?.step || stats?.nodes), visible = showFrame(place, readable);
  if (!readable) showNotice(failure ? undefined : stats, place);
  if (!stats || failure) return showState("disconnected", `${failure} Trying again${readable ? "; this is the last that was seen" : ""}.`);
  const problem = stats.problem || [map, timeline, feed, selection].find((view) => view.problem)?.problem;
  showState(stats.state, readable && problem ? `This may be out of date: ${problem}.` : "");
  showFigures(stats);
  byId("subject").textContent = report?.title ?? (stats.app === "alpa" ? "" : (stats.app ?? ""));

  const version = [stats.step, stats.seq, stats.nodes, stats.edges].join();
  /** @type {(view: Refresher, shown: boolean, ...subject: unknown[]) => void} */
  const keep = (view, shown, ...subject) => void (shown ? view.want(place, [place, subject], version) : view.pause());
  keep(map, visible.communities, mapLimit(), mapScene.shape);
  keep(timeline, visible.timeline, timelineSize(), chosenCommunity());
  keep(feed, visible.feed);
  keep(selection, visible.details, memberScene.shape);
  if (stats.graphs > 0) graphs.want(place, [], String(stats.graphs));
}

/**
 * @param {AbortSignal} signal
 * @returns {Promise<Stats>} For a graph that is not there, only the worker's.
 */
async function askStats(signal) {
  const answer = await orMissing(ask("stats", { graph: place.graph }, signal));
  if (!(answer instanceof Refusal)) return answer;
  const { state, role, lag, events, graphs, app, method } = await ask("stats", {}, signal);
  return { state, role, lag, events, graphs, app, method };
}

async function poll() {
  clearTimeout(timer);
  polling.abort();
  if (resting()) return;
  const { signal } = (polling = new AbortController());
  try {
    const answer = await askStats(signal);
    if (signal.aborted) return;
    // While a running worker cannot commit, its graph cannot be read. The last picture is better than none.
    [stats, failure] = [answer.step === undefined && answer.problem && answer.state === "running" ? { ...stats, ...answer } : answer, ""];
    sampleRate(stats);
  } catch (error) {
    if (signal.aborted) return;
    if (!(error instanceof Refusal || error instanceof Silence)) throw error;
    failure = error instanceof Refusal ? `The worker cannot be asked: ${error.message}.` : "The worker does not answer.";
  }
  if (!report) timer = setTimeout(poll, failure ? retryInterval : pollInterval);
  render();
}

addEventListener("hashchange", () => {
  const before = place;
  place = here();
  if (place.graph !== before.graph) {
    stats = undefined;
    poll();
  }
  render();
  followMove(before);
});
let resizing = 0;
const sizes = new ResizeObserver(() => {
  clearTimeout(resizing);
  resizing = setTimeout(render, 150);
});
for (const stage of document.querySelectorAll(".stage")) sizes.observe(stage);
document.addEventListener("visibilitychange", poll);
poll();
