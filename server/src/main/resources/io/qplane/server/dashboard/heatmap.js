// The cost between every two QPUs.

import { byId, setText } from "./dom.js";
import { figure, shorten } from "./format.js";
import { COST, Scale } from "./scale.js";

/** @import {Costs} from "./types.js" */

const UNREACHABLE = [150, 44, 60];
const [LEFT, BOTTOM, FONT] = [48, 16, 11];

export class HeatMap {
  #canvas = /** @type {HTMLCanvasElement} */ (byId("costs"));
  /** @type {Costs} */
  #costs = { stride: 1, qpus: [], rows: [] };
  /** One pixel for each pair. */
  #cells = document.createElement("canvas");

  constructor() {
    new ResizeObserver(() => this.#paint()).observe(this.#canvas);
    this.#canvas.addEventListener("pointermove", (event) =>
      this.#read(event.offsetX, event.offsetY),
    );
    this.#canvas.addEventListener("pointerleave", () => this.#read(-1, -1));
  }

  /** @param {Costs} costs */
  show(costs) {
    this.#costs = costs;
    const all = costs.rows.flat();
    const scale = new Scale(COST, all);
    scale.showLegend(byId("cost-scale"), (bits) => `${figure(bits)} bits`);
    const notes = [
      costs.stride > 1 && `1 QPU in ${costs.stride}`,
      all.some((bits) => bits < 0) && "red: no path",
    ];
    setText(byId("costs-note"), notes.filter(Boolean).join(", "));
    this.#colourCells(scale);
    this.#paint();
  }

  /** @param {Scale} scale */
  #colourCells(scale) {
    const size = this.#costs.qpus.length;
    const image = new ImageData(size || 1, size || 1);
    this.#costs.rows.forEach((row, a) =>
      row.forEach((bits, b) => {
        const pixel = [...(bits < 0 ? UNREACHABLE : scale.channels(scale.place(bits))), 255];
        image.data.set(pixel, 4 * (a * size + b));
        image.data.set(pixel, 4 * (b * size + a));
      }),
    );
    this.#cells.width = this.#cells.height = image.width;
    this.#cells.getContext("2d")?.putImageData(image, 0, 0);
  }

  #area() {
    return [this.#canvas.clientWidth - LEFT, this.#canvas.clientHeight - BOTTOM];
  }

  #paint() {
    const [width, height] = this.#area();
    this.#canvas.width = this.#canvas.clientWidth * devicePixelRatio;
    this.#canvas.height = this.#canvas.clientHeight * devicePixelRatio;
    const pen = this.#canvas.getContext("2d");
    if (!pen || width <= 0 || height <= 0) return;
    pen.scale(devicePixelRatio, devicePixelRatio);
    pen.imageSmoothingEnabled = height * devicePixelRatio < this.#cells.height;
    pen.drawImage(this.#cells, LEFT, 0, width, height);

    const { qpus } = this.#costs;
    const style = getComputedStyle(this.#canvas);
    const rowStep = Math.ceil((1.4 * FONT * qpus.length) / height);
    const columnStep = Math.ceil((LEFT * qpus.length) / width);
    pen.font = `${FONT}px ${style.fontFamily}`;
    pen.fillStyle = style.color;
    pen.textBaseline = "middle";
    qpus.forEach((id, i) => {
      const [name, middle] = [shorten(id, 6), (i + 0.5) / qpus.length];
      const y = Math.max(FONT / 2, middle * height);
      pen.textAlign = "right";
      if (i % rowStep === 0) pen.fillText(name, LEFT - 5, y, LEFT - 5);
      pen.textAlign = "center";
      const fits = (1 - middle) * width > pen.measureText(name).width / 2;
      if (fits && i % columnStep === 0) {
        pen.fillText(name, LEFT + middle * width, height + 10, LEFT - 5);
      }
    });
  }

  /** Names the pair under the pointer. @param {number} x @param {number} y */
  #read(x, y) {
    const { qpus, rows } = this.#costs;
    const [width, height] = this.#area();
    const a = Math.floor((y / height) * qpus.length);
    const b = Math.floor(((x - LEFT) / width) * qpus.length);
    const bits = rows[Math.max(a, b)]?.[Math.min(a, b)];
    const cost = () => (bits < 0 ? "no path" : `${figure(bits)} bits`);
    setText(byId("cost-readout"), bits === undefined ? "" : `${qpus[a]} – ${qpus[b]}: ${cost()}`);
  }
}
