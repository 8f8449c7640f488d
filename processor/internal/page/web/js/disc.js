// One circle of a scene: a link with a label, on its way from one place to another.

import { patch, set, svg } from "./dom.js";
import { inscribe } from "./labels.js";

/** @import { Circle } from "./camera.js" */

/**
 * @typedef {object} Figure What a disc stands for.
 * @property {string} key
 * @property {Circle} body
 * @property {string} colour
 * @property {string} href
 * @property {{name: string, above?: string, below?: string}} words
 * @property {string[]} description
 * @property {boolean} [hollow]
 * @property {boolean} [chosen]
 */

export class Disc {
  #circle = svg("circle");
  #label = svg("g", { "aria-hidden": "true" });
  element = svg("a", { class: "disc", tabindex: -1 }, this.#circle, this.#label);
  /** From 0 before it has arrived to 1, and back as it leaves. */
  presence = 0;
  leaving = false;
  labelled = false;

  /**
   * @param {Figure} figure
   * @param {Circle} at
   */
  constructor(figure, at) {
    this.figure = figure;
    this.at = this.target = at;
    this.start = { ...at, presence: 0 };
  }

  get colour() {
    return this.figure.colour;
  }

  /** @param {Figure} figure */
  describe(figure) {
    this.figure = figure;
    this.leaving = false;
    set(this.element, { href: figure.href, "data-key": figure.key, "aria-label": figure.description.filter(Boolean).join(". "), "--c": figure.colour });
    this.element.classList.remove("leaving");
    this.element.classList.toggle("hollow", Boolean(figure.hollow));
    this.element.classList.toggle("chosen", Boolean(figure.chosen));
  }

  /** @param {Circle} target */
  aim(target) {
    this.start = { ...this.at, presence: this.presence };
    this.target = target;
    if (this.leaving) return;
    const lines = inscribe(this.figure.words, target.r);
    this.labelled = lines.length > 0;
    patch(this.#label, ...lines);
  }

  leave() {
    this.leaving = true;
    set(this.element, { href: undefined, "aria-label": undefined }).classList.add("leaving");
  }

  /** @param {number} progress from 0 to 1 */
  move(progress) {
    const { start, target } = this, between = (/** @type {number} */ a, /** @type {number} */ b) => a + (b - a) * progress;
    const at = (this.at = { x: between(start.x, target.x), y: between(start.y, target.y), r: between(start.r, target.r) });
    this.presence = between(start.presence, this.leaving ? 0 : 1);
    this.element.setAttribute("transform", `translate(${at.x.toFixed(1)} ${at.y.toFixed(1)})`);
    this.#circle.setAttribute("r", at.r.toFixed(1));
    set(this.#label, { opacity: this.presence < 1 && (this.presence ** 3).toFixed(2) });
  }

  /** Draws the eye to it. */
  ripple() {
    const ring = svg("circle", { class: "ripple", r: this.target.r });
    this.element.append(ring);
    ring.animate({ opacity: [0, 0.9, 0], scale: [1, 1 + 22 / Math.max(this.target.r, 8)] }, { duration: 1300, delay: 500, easing: "ease-out" }).onfinish = () => ring.remove();
  }
}
