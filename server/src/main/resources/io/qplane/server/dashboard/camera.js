// Fits a layout into the map's panel, and lets the viewer zoom and drag it.

import { byId } from "./dom.js";
import { extent } from "./layout.js";

/** @import {Point} from "./types.js" */

/** How much more one axis may be stretched than the other to fill the panel. */
const MAX_STRETCH = 1.7;
const MAX_PITCH = 170;
const MAX_ZOOM = 30;
const DRAG_PIXELS = 4;

export class Camera {
  #panel;
  #onChange;
  /** @type {Point[]} */
  #points = [];
  #zoom = 1;
  #shift = [0, 0];
  #dragged = 0;

  /** @param {Element} panel @param {() => void} onChange */
  constructor(panel, onChange) {
    this.#panel = /** @type {SVGSVGElement} */ (panel);
    this.#onChange = onChange;
    new ResizeObserver(onChange).observe(panel);
    this.#panel.addEventListener("wheel", (event) => this.#onWheel(event), { passive: false });
    this.#panel.addEventListener("pointerdown", () => (this.#dragged = 0));
    this.#panel.addEventListener("pointermove", (event) => this.#onMove(event));
    this.#panel.addEventListener("dragstart", (event) => event.preventDefault());
    // The click that ends a drag selects nothing.
    this.#panel.addEventListener("click", (event) => {
      if (this.#dragged > DRAG_PIXELS) event.preventDefault();
      this.#dragged = 0;
    });
    byId("fit").addEventListener("click", () => this.#move(1, [0, 0]));
  }

  /** @param {Point[]} points */
  frame(points) {
    this.#points = points;
  }

  /** Returns each node's pixel, and the pixels between near neighbours. */
  view() {
    const { width, height } = this.#panel.getBoundingClientRect();
    const [across, down] = extent(this.#points);
    const room = [width / (across + 0.8), height / (down + 0.8)];
    const least = Math.min(...room, MAX_PITCH);
    const [sx, sy] = room.map((each) => this.#zoom * Math.min(each, MAX_STRETCH * least));
    const [cx, cy] = [width / 2 + this.#shift[0], height / 2 + this.#shift[1]];
    /** @type {Point[]} */
    const pixels = this.#points.map(([x, y]) => [
      Math.round(cx + (x - across / 2) * sx),
      Math.round(cy + (y - down / 2) * sy),
    ]);
    return { pixels, pitch: Math.min(sx, sy) };
  }

  /** Zooms about the pointer. @param {WheelEvent} event */
  #onWheel(event) {
    const wanted = this.#zoom * (event.deltaY < 0 ? 1.2 : 1 / 1.2);
    const zoom = Math.min(MAX_ZOOM, wanted < 1.01 ? 1 : wanted);
    if (zoom === this.#zoom) return;
    event.preventDefault();
    const box = this.#panel.getBoundingClientRect();
    const pointer = [event.clientX - box.x - box.width / 2, event.clientY - box.y - box.height / 2];
    const shift = pointer.map((at, i) => at + ((this.#shift[i] - at) * zoom) / this.#zoom);
    this.#move(zoom, zoom === 1 ? [0, 0] : shift);
  }

  /** @param {PointerEvent} event */
  #onMove({ buttons, movementX, movementY }) {
    if (buttons !== 1 || this.#zoom === 1) return;
    this.#dragged += Math.hypot(movementX, movementY);
    this.#move(this.#zoom, [this.#shift[0] + movementX, this.#shift[1] + movementY]);
  }

  /** @param {number} zoom @param {number[]} shift */
  #move(zoom, shift) {
    [this.#zoom, this.#shift] = [zoom, shift];
    byId("fit").hidden = zoom === 1;
    this.#onChange();
  }
}
