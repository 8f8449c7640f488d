// Draws circles and lines, and glides from one arrangement to the next. At rest it does no work.

import { keepTabStop, steerByArrows } from "./arrows.js";
import { Camera } from "./camera.js";
import { Disc } from "./disc.js";
import { around, html, mayMove, patch, svg } from "./dom.js";
import { tags } from "./labels.js";
import { paintLines } from "./lines.js";
import { hideTooltip, showTooltip } from "./tooltip.js";

/** @import { Figure } from "./disc.js" */
/** @typedef {{a: string, b: string, width: number, opacity: number}} Line One of opacity 0 shows only when an end is pointed at. */
/** @typedef {{origins?: Map<string, string>, heirs?: Map<string, string>, stirred?: string[]}} Motion Whence circles come and where they go, by key. */

const glideTime = 900;

export class Scene {
  /** @type {Map<string, Disc>} */
  #discs = new Map();
  /** @type {Line[]} */
  #lines = [];
  /** @type {Map<string, string>} */
  #heirs = new Map();
  /** @type {string | undefined} */
  #pointedAt;
  #frameRequest = 0;
  #canvas = html("canvas", { "aria-hidden": "true" });
  #layer = svg("g");
  #tags = svg("g", { "aria-hidden": "true" });
  #message = html("p");

  /**
   * @param {HTMLElement} stage
   * @param {{label: string, bend: number, largest: number, tags: number}} style
   */
  constructor(stage, style) {
    this.stage = stage;
    this.style = style;
    this.camera = new Camera(stage, () => this.#glide(0));
    this.picture = svg("svg", { role: "group", "aria-label": `${style.label}. Arrow keys move, and Enter opens.` }, this.#layer, this.#tags);
    stage.append(this.#canvas, this.picture, this.#message);
    steerByArrows(stage, "nearest");
    stage.addEventListener("pointermove", (event) => event.pointerType !== "touch" && this.#point(around(event, ".disc"), event));
    stage.addEventListener("focusin", (event) => this.#focus(around(event, ".disc:focus-visible")));
    for (const end of ["pointerleave", "focusout"]) stage.addEventListener(end, () => this.#point(null));
    new ResizeObserver(() => {
      if (!stage.clientWidth) return this.#point(null);
      this.camera.reset();
      this.#frame();
      this.#glide(0);
    }).observe(stage);
  }

  /** Width over height, within what makes a good picture. */
  get aspect() {
    return Math.min(Math.max(this.stage.clientWidth / this.stage.clientHeight || 1, 0.6), 3);
  }

  /** Changes when the aspect has changed enough to call for another look at the arrangement. */
  get shape() {
    return Math.round(4 * Math.log(this.aspect));
  }

  /** @param {string} message What to say in place of a picture. */
  clear(message = "") {
    this.#discs.clear();
    this.#layer.replaceChildren();
    this.camera.reset();
    this.show([], []);
    this.#message.textContent = message;
  }

  /**
   * @param {Figure[]} figures The most important first.
   * @param {Line[]} lines
   * @param {Motion} motion
   */
  show(figures, lines, { origins, heirs, stirred = [] } = {}) {
    this.#message.textContent = "";
    this.#lines = lines;
    this.#heirs = heirs ?? new Map();
    this.camera.frame(figures.map((figure) => figure.body), this.style.largest);
    const old = this.#discs;
    this.#discs = new Map();
    for (const figure of figures) {
      let disc = old.get(figure.key);
      if (!disc) {
        const parent = old.get(origins?.get(figure.key) ?? ""), target = this.camera.project(figure.body);
        disc = new Disc(figure, parent ? { ...parent.at, r: Math.min(target.r, parent.at.r) } : { ...target, r: 0 });
        this.#layer.insertBefore(disc.element, parent?.element ?? null);
      }
      disc.describe(figure);
      this.#discs.set(figure.key, disc);
    }
    for (const [key, disc] of old) {
      if (this.#discs.has(key)) continue;
      disc.leave();
      this.#layer.prepend(disc.element);
      this.#discs.set(key, disc);
    }
    keepTabStop(this.picture);
    this.#glide(mayMove() ? glideTime : 0);
    for (const key of mayMove() ? stirred : []) this.#discs.get(key)?.ripple();
  }

  #frame() {
    this.camera.frame([...this.#discs.values()].filter((disc) => !disc.leaving).map((disc) => disc.figure.body), this.style.largest);
  }

  /** @param {number} duration */
  #glide(duration) {
    let still = true;
    for (const [key, disc] of this.#discs) {
      const heir = this.#discs.get(this.#heirs.get(key) ?? "");
      const place = this.camera.project((disc.leaving && heir ? heir : disc).figure.body);
      disc.aim(!disc.leaving ? { ...place, r: Math.max(place.r, 2.5) } : heir ? { ...place, r: Math.min(disc.at.r, 0.8 * place.r) } : { ...disc.at, r: 0 });
      still &&= !disc.leaving && Math.hypot(disc.at.x - disc.target.x, disc.at.y - disc.target.y, disc.at.r - disc.target.r) < 0.5;
    }
    const start = performance.now();
    const step = (/** @type {number} */ now) => {
      const time = still || !duration ? 1 : Math.min(Math.max(now - start, 0) / duration, 1);
      for (const [key, disc] of this.#discs) {
        disc.move(time * time * (3 - 2 * time));
        if (time < 1 || !disc.leaving) continue;
        disc.element.remove();
        this.#discs.delete(key);
      }
      this.#paint();
      if (time < 1) this.#frameRequest = requestAnimationFrame(step);
    };
    cancelAnimationFrame(this.#frameRequest);
    step(start);
  }

  /** Draws the lines and tags, and fades all that is not tied to the circle in question. */
  #paint() {
    const discs = [...this.#discs.values()];
    const subject = this.#discs.get(this.#pointedAt ?? "") ?? discs.find((disc) => disc.figure.chosen && !disc.leaving);
    const near = new Set([subject]);
    const strokes = this.#lines.flatMap((line) => {
      const a = this.#discs.get(line.a), b = this.#discs.get(line.b), lit = a === subject || b === subject;
      if (!a || !b) return [];
      if (lit) near.add(a).add(b);
      const opacity = lit ? 0.85 : subject ? line.opacity / 4 : line.opacity;
      return opacity ? { a, b, width: lit ? Math.max(line.width, 1.3) : line.width, opacity } : [];
    });
    paintLines(this.#canvas, strokes, this.style.bend);
    for (const disc of discs) disc.element.classList.toggle("faint", Boolean(subject) && !near.has(disc));
    const visible = discs.filter((disc) => disc.presence > 0.8 && (!subject || near.has(disc)) && this.#inSight(disc));
    const unnamed = visible.filter((disc) => !disc.labelled).sort((a, b) => Number(b === subject) - Number(a === subject));
    patch(this.#tags, ...tags(unnamed.map((disc) => ({ name: disc.figure.words.name, at: disc.at })), visible.filter((disc) => disc.labelled).map((disc) => disc.at), this.style.tags));
  }

  /** @param {Disc} disc */
  #inSight({ at }) {
    return at.x > 0 && at.y > 0 && at.x * devicePixelRatio < this.#canvas.width && at.y * devicePixelRatio < this.#canvas.height;
  }

  /** @param {Element | null} element */
  #focus(element) {
    const disc = this.#discs.get(element?.getAttribute("data-key") ?? "");
    if (!element || !disc) return;
    if (!this.#inSight(disc)) this.camera.panBy(this.stage.clientWidth / 2 - disc.at.x, this.stage.clientHeight / 2 - disc.at.y);
    const box = element.getBoundingClientRect();
    this.#point(element, { clientX: box.right - 10, clientY: box.bottom - 14 });
  }

  /**
   * @param {Element | null} element
   * @param {{clientX: number, clientY: number}} [at]
   */
  #point(element, at) {
    const key = element?.getAttribute("data-key") ?? undefined, disc = this.#discs.get(key ?? "");
    if (disc && at) showTooltip(at, disc.figure.description);
    else hideTooltip();
    if (key === this.#pointedAt) return;
    this.#pointedAt = key;
    this.#paint();
  }
}
