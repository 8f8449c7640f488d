// Frames circles in a stage, and lets people zoom and pan.

/** @typedef {{x: number, y: number, r: number}} Circle */

const margin = 14;
const mostZoom = 12;

export class Camera {
  #frame = { x: 0, y: 0, scale: 0 };
  #zoom = { x: 0, y: 0, scale: 1 };

  /**
   * @param {HTMLElement} stage
   * @param {() => void} moved
   */
  constructor(stage, moved) {
    this.stage = stage;
    this.moved = moved;
    stage.addEventListener("wheel", (event) => {
      // Where the page itself scrolls, only a pinch zooms.
      if (!event.ctrlKey && document.documentElement.scrollHeight > innerHeight) return;
      event.preventDefault();
      const box = stage.getBoundingClientRect();
      this.zoomBy(Math.exp(-event.deltaY * (event.ctrlKey ? 0.01 : 0.002)), event.clientX - box.x, event.clientY - box.y);
    }, { passive: false });
    stage.addEventListener("dragstart", (event) => event.preventDefault());
    stage.addEventListener("pointerdown", (down) => this.#drag(down));
  }

  /**
   * Fits the circles in. The frame stays as it is while it is nearly right, so that they hold their place.
   * @param {Circle[]} circles
   * @param {number} largest The greatest radius on the screen.
   */
  frame(circles, largest) {
    if (circles.length === 0) return;
    const { clientWidth: width, clientHeight: height } = this.stage;
    const left = Math.min(...circles.map((c) => c.x - c.r)), right = Math.max(...circles.map((c) => c.x + c.r));
    const top = Math.min(...circles.map((c) => c.y - c.r)), bottom = Math.max(...circles.map((c) => c.y + c.r));
    const scale = Math.max(1e-6, Math.min(
      (width - 2 * margin) / (right - left), (height - 2 * margin) / (bottom - top), largest / Math.max(...circles.map((c) => c.r))));
    const old = this.#frame;
    const fits = old.x + left * old.scale > 2 && old.x + right * old.scale < width - 2 && old.y + top * old.scale > 2 && old.y + bottom * old.scale < height - 2;
    if (fits && Math.abs(old.scale / scale - 1) < 0.1) return;
    this.#frame = { x: (width - scale * (left + right)) / 2, y: (height - scale * (top + bottom)) / 2, scale };
  }

  /** Makes the next frame a fresh one. */
  reset() {
    this.#frame.scale = 0;
    this.#zoom = { x: 0, y: 0, scale: 1 };
    this.stage.classList.remove("zoomed");
  }

  /**
   * @param {Circle} circle
   * @returns {Circle} in the stage's pixels
   */
  project({ x, y, r }) {
    const frame = this.#frame, zoom = this.#zoom;
    return { x: (x * frame.scale + frame.x) * zoom.scale + zoom.x, y: (y * frame.scale + frame.y) * zoom.scale + zoom.y, r: r * frame.scale * zoom.scale };
  }

  /** @param {number} factor */
  zoomBy(factor, x = this.stage.clientWidth / 2, y = this.stage.clientHeight / 2) {
    const zoom = this.#zoom, scale = Math.min(Math.max(zoom.scale * factor, 1), mostZoom), change = scale / zoom.scale;
    zoom.scale = scale;
    this.stage.classList.toggle("zoomed", scale > 1);
    this.panBy((x - zoom.x) * (1 - change), (y - zoom.y) * (1 - change));
  }

  /**
   * @param {number} x
   * @param {number} y
   */
  panBy(x, y) {
    const zoom = this.#zoom;
    zoom.x = Math.min(0, Math.max(zoom.x + x, this.stage.clientWidth * (1 - zoom.scale)));
    zoom.y = Math.min(0, Math.max(zoom.y + y, this.stage.clientHeight * (1 - zoom.scale)));
    this.moved();
  }

  /** @param {PointerEvent} down */
  #drag(down) {
    if (down.button !== 0 || this.#zoom.scale === 1) return;
    const dragging = new AbortController(), { signal } = dragging;
    let last = down;
    addEventListener("pointermove", (move) => {
      if (move.pointerId !== down.pointerId || (last === down && Math.hypot(move.x - down.x, move.y - down.y) < 4)) return;
      // With the pointer captured, letting go is no click on a circle.
      this.stage.setPointerCapture(move.pointerId);
      this.panBy(move.x - last.x, move.y - last.y);
      last = move;
    }, { signal });
    for (const end of ["pointerup", "pointercancel"]) addEventListener(end, () => dragging.abort(), { signal });
  }
}
