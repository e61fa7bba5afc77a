// Places the nodes of a connected graph so that distances in the plane match hops in the graph:
// pivot MDS (Brandes and Pich) for a start, then stress majorization (Gansner, Koren and North).

/** @import {Point} from "./types.js" */

const PIVOTS = 40;
/** Bounds the pairs of nodes that the refinement visits, so that no farm freezes the page. */
const WORK = 40_000_000;
const MAX_ROUNDS = 200;

/** @param {number[][]} neighbours @returns {Point[]} */
export function stressLayout(neighbours) {
  const size = neighbours.length;
  const hops = neighbours.map((_, node) => hopsFrom(neighbours, node));
  const [x, y] = project(hops);
  const rounds = Math.min(MAX_ROUNDS, Math.ceil(WORK / size ** 2));
  for (let round = 0; round < rounds; round++) {
    hops.forEach((row, node) => relax(node, row, x, y));
  }
  return neighbours.map((_, node) => [x[node], y[node]]);
}

/** @param {number[][]} neighbours @param {number} source @returns {Int16Array} -1 for no path */
export function hopsFrom(neighbours, source) {
  const hops = new Int16Array(neighbours.length).fill(-1);
  const queue = [source];
  hops[source] = 0;
  for (let at = 0; at < queue.length && queue.length < neighbours.length; at++) {
    for (const next of neighbours[queue[at]]) {
      if (hops[next] < 0) {
        hops[next] = hops[queue[at]] + 1;
        queue.push(next);
      }
    }
  }
  return hops;
}

/**
 * Moves one node to where the others would have it, the near ones counting most.
 * @param {number} node @param {Int16Array} hops @param {Float64Array} x @param {Float64Array} y
 */
function relax(node, hops, x, y) {
  let [sumX, sumY, total] = [0, 0, 0];
  for (let other = 0; other < hops.length; other++) {
    if (other === node) continue;
    const dx = x[node] - x[other];
    const dy = y[node] - y[other];
    const stretch = hops[other] / (Math.sqrt(dx * dx + dy * dy) || 1);
    const weight = 1 / (hops[other] * hops[other]);
    sumX += weight * (x[other] + stretch * dx);
    sumY += weight * (y[other] + stretch * dy);
    total += weight;
  }
  x[node] = sumX / total;
  y[node] = sumY / total;
}

/** Returns the two directions in which the nodes differ most. @param {Int16Array[]} hops */
function project(hops) {
  const columns = pivots(hops).map((pivot) =>
    centred(Float64Array.from(hops[pivot], (h) => h * h)),
  );
  for (let node = 0; node < hops.length; node++) {
    const mean = columns.reduce((sum, column) => sum + column[node], 0) / columns.length;
    columns.forEach((column) => (column[node] -= mean));
  }
  const first = leadingAxis(columns, new Float64Array(hops.length), 1);
  const second = leadingAxis(columns, first, 2);
  // Twins, such as the leaves of a star, would stay on one spot without a nudge.
  const extent = Math.sqrt(hops.length) * hops[0].reduce((a, b) => Math.max(a, b)) * 0.25;
  return [first, second].map((axis, k) => axis.map((v, i) => v * extent + 0.05 * noise(i, k + 3)));
}

/** Returns nodes that are far from one another. @param {Int16Array[]} hops */
function pivots(hops) {
  const nearest = Array.from(hops[0]);
  return Array.from({ length: Math.min(PIVOTS, hops.length) }, () => {
    const pivot = nearest.indexOf(Math.max(...nearest));
    hops[pivot].forEach((h, node) => (nearest[node] = Math.min(nearest[node], h)));
    return pivot;
  });
}

/**
 * Finds the leading left singular vector at right angles to another, by power iteration.
 * @param {Float64Array[]} columns @param {Float64Array} other @param {number} seed
 */
function leadingAxis(columns, other, seed) {
  let axis = other.map((_, i) => noise(i, seed));
  for (let round = 0; round < 60; round++) {
    const next = new Float64Array(axis.length);
    columns.forEach((column) => addTo(next, column, dot(column, axis)));
    addTo(next, other, -dot(other, next));
    const length = Math.sqrt(dot(next, next)) || 1;
    axis = next.map((v) => v / length);
  }
  return axis;
}

/** @param {Float64Array} values */
function centred(values) {
  const mean = values.reduce((a, b) => a + b) / values.length;
  return values.map((value) => value - mean);
}

/** @param {Float64Array} a @param {Float64Array} b */
function dot(a, b) {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

/** @param {Float64Array} sum @param {Float64Array} values @param {number} factor */
function addTo(sum, values, factor) {
  for (let i = 0; i < sum.length; i++) sum[i] += factor * values[i];
}

/** Looks random, but gives every viewer the same picture. @param {number} i @param {number} seed */
function noise(i, seed) {
  return Math.sin((i + 1) * (i + 7) * 12.9898 * seed);
}
