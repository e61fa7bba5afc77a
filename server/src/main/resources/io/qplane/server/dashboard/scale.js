// Logarithmic colour scales.

import { html, show, svg } from "./dom.js";

/** @typedef {[number, number, number][]} Ramp colours from low to high, as red, green and blue */

/** From calm to loud on a dark page; it has no step from green to red. @type {Ramp} */
export const LATENCY = [
  [44, 140, 150],
  [96, 200, 170],
  [238, 220, 100],
  [255, 150, 60],
  [255, 96, 150],
];

/** Ever lighter, so that its order holds without hue. @type {Ramp} */
export const COST = [
  [22, 42, 84],
  [44, 96, 160],
  [60, 170, 170],
  [200, 220, 110],
  [255, 246, 200],
];

/** The least ratio of a scale's ends, so that jitter on equal links does not look like trouble. */
const LEAST_RANGE = 4;

export class Scale {
  /** @param {Ramp} ramp @param {number[]} values those that are not positive are left out */
  constructor(ramp, values) {
    const positive = values.filter((value) => value > 0);
    this.ramp = ramp;
    this.empty = positive.length === 0;
    // Round ends keep the colours still while the values wander.
    this.low = round(
      positive.reduce((a, b) => Math.min(a, b), positive[0] ?? 1),
      Math.floor,
    );
    this.high = round(
      positive.reduce((a, b) => Math.max(a, b), LEAST_RANGE * this.low),
      Math.ceil,
    );
  }

  /** Returns a value's place, from 0 to 1. @param {number} value */
  place(value) {
    const place = Math.log(value / this.low) / Math.log(this.high / this.low);
    return Math.min(1, Math.max(0, place));
  }

  /** @param {number} place */
  channels(place) {
    const at = place * (this.ramp.length - 1);
    const below = Math.min(Math.floor(at), this.ramp.length - 2);
    const [from, to] = [this.ramp[below], this.ramp[below + 1]];
    return from.map((channel, i) => Math.round(channel + (to[i] - channel) * (at - below)));
  }

  /** @param {number} place */
  colour(place) {
    return `rgb(${this.channels(place).join(" ")})`;
  }

  /** @param {Element} parent @param {(value: number) => string} format */
  showLegend(parent, format) {
    if (this.empty) return show(parent);
    const steps = Array.from({ length: 24 }, (_, i) =>
      svg("rect", { x: i, width: 1.5, height: 2, fill: this.colour(i / 23) }),
    );
    const bar = svg("svg", { viewBox: "0 0 24 2" }, ...steps);
    show(parent, html("span", {}, format(this.low)), bar, html("span", {}, format(this.high)));
  }
}

/**
 * Rounds to one significant digit.
 * @param {number} value @param {(digits: number) => number} direction
 */
export function round(value, direction) {
  const unit = 10 ** Math.floor(Math.log10(value));
  return direction(Number((value / unit).toFixed(6))) * unit;
}
