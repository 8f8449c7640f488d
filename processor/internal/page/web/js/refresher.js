// Keeps one view current without ever having two of its requests under way.

import { Refusal, Silence } from "./api.js";

/** @import { Ask } from "./answers.js" */
/** @import { Place } from "./place.js" */

/** A view rests this many times as long as its refresh took, so a busy worker or a slow browser is asked less often. */
const restFactor = 4;

export class Refresher {
  /** Why the worker last refused, until it answers again. */
  problem = "";
  #subject = "";
  #version = "";
  #restsUntil = 0;
  /** @type {AbortController | undefined} */
  #running;

  /**
   * @param {Ask} ask
   * @param {(ask: Ask, place: Place) => Promise<void>} refresh
   */
  constructor(ask, refresh) {
    this.ask = ask;
    this.refresh = refresh;
  }

  /**
   * Refreshes at once for another subject, and after a rest for another version of the graph.
   * @param {Place} place
   * @param {unknown[]} subject All else that the view depends on.
   * @param {string} version
   */
  async want(place, subject, version) {
    const key = JSON.stringify([place.graph, subject]);
    if (key === this.#subject && (version === this.#version || this.#running || performance.now() < this.#restsUntil)) return;
    this.#running?.abort();
    const running = (this.#running = new AbortController());
    const start = performance.now();
    this.#subject = key;
    this.#version = version;
    /** @type {Ask} */
    const ask = async (route, query) => {
      const answer = await this.ask(route, { graph: place.graph, ...query }, running.signal);
      running.signal.throwIfAborted();
      return answer;
    };
    try {
      await this.refresh(ask, place);
      this.problem = "";
    } catch (error) {
      if (running.signal.aborted) return;
      if (!(error instanceof Refusal || error instanceof Silence)) throw error;
      this.#version = "";
      this.problem = error.message;
    } finally {
      if (this.#running === running) {
        this.#running = undefined;
        this.#restsUntil = performance.now() + Math.min(restFactor * (performance.now() - start), 5000);
      }
    }
  }

  /** Stops while the view is out of sight. */
  pause() {
    this.#running?.abort();
    this.#subject = this.problem = "";
  }
}
