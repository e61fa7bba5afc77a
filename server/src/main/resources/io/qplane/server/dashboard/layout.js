// Lays a farm out from its links alone. The same farm always gives the same picture, in which a
// link is about one unit long.

import { hopsFrom, stressLayout } from "./stress.js";

/** @import {Point} from "./types.js" */

/** The shape of the panel that the picture is for. */
const ASPECT = 2.2;
/** The least distance between nodes that are not on a lattice, in links. */
const CLEARANCE = 0.6;
const MAX_CIRCLE = 40;

/** @param {number} size @param {{a: number, b: number}[]} links @returns {Point[]} */
export function layout(size, links) {
  const neighbours = Array.from({ length: size }, () => /** @type {number[]} */ ([]));
  for (const { a, b } of links) {
    neighbours[a].push(b);
    neighbours[b].push(a);
  }
  const groups = islands(neighbours);
  const pictures = groups.map((nodes) => {
    const local = new Map(nodes.map((node, i) => [node, i]));
    return toOrigin(draw(nodes.map((node) => neighbours[node].map((n) => local.get(n) ?? 0))));
  });
  const points = new Array(size);
  shelve(pictures).forEach((picture, g) => picture.forEach((at, i) => (points[groups[g][i]] = at)));
  return points;
}

/** Returns the width and height of points that start at the origin. @param {Point[]} points */
export function extent(points) {
  return [0, 1].map((axis) => Math.max(0, ...points.map((point) => point[axis])));
}

/** Returns the connected groups of nodes, largest first. @param {number[][]} neighbours */
function islands(neighbours) {
  const left = new Set(neighbours.keys());
  const groups = [];
  for (const start of left) {
    const hops = hopsFrom(neighbours, start);
    const group = [...left].filter((node) => hops[node] >= 0);
    group.forEach((node) => left.delete(node));
    groups.push(group);
  }
  return groups.sort((a, b) => b.length - a.length);
}

/** @param {number[][]} neighbours of a connected graph @returns {Point[]} */
function draw(neighbours) {
  const size = neighbours.length;
  const degrees = neighbours.map((each) => each.length);
  const end = degrees.findIndex((degree) => degree < 2);
  if (degrees.every((degree) => degree <= 2) && end >= 0) {
    return snake(hopsFrom(neighbours, end));
  }
  if (size > 4 && degrees.every((degree) => degree > size / 2)) {
    return size <= MAX_CIRCLE ? circle(size) : snake(Int16Array.from(neighbours.keys()));
  }
  const points = level(stressLayout(neighbours), neighbours);
  return orient(lattice(points, neighbours) ?? separate(points));
}

/** Folds a long line of nodes into rows. @param {Int16Array} places @returns {Point[]} */
function snake(places) {
  const columns = Math.max(10, Math.ceil(Math.sqrt(ASPECT * places.length)));
  return Array.from(places, (place) => {
    const [row, column] = [Math.floor(place / columns), place % columns];
    return [row % 2 ? columns - 1 - column : column, row];
  });
}

/** @param {number} size @returns {Point[]} */
function circle(size) {
  const step = (2 * Math.PI) / size;
  return Array.from({ length: size }, (_, i) => [
    Math.sin(i * step) / step,
    -Math.cos(i * step) / step,
  ]);
}

/**
 * Turns the picture so that its links run along the axes as far as they can.
 * @param {Point[]} points @param {number[][]} neighbours @returns {Point[]}
 */
function level(points, neighbours) {
  let [sine, cosine, total] = [0, 0, 0];
  neighbours.forEach((others, node) =>
    others.forEach((other) => {
      const [dx, dy] = difference(points[other], points[node]);
      // Short links count most, since the diagonals of a lattice would cancel out its sides.
      const weight = 1 / Math.max(0.25, dx * dx + dy * dy) ** 2;
      total += weight;
      sine += weight * Math.sin(4 * Math.atan2(dy, dx));
      cosine += weight * Math.cos(4 * Math.atan2(dy, dx));
    }),
  );
  // Where links have no two main directions, the long side already lies across.
  const angle = Math.hypot(sine, cosine) < 0.2 * total ? 0 : Math.atan2(sine, cosine) / 4;
  const [s, c] = [Math.sin(angle), Math.cos(angle)];
  return points.map(([x, y]) => [c * x + s * y, c * y - s * x]);
}

/**
 * Snaps every link to the nearest of four directions, or else of eight. If they all agree on where
 * each node belongs, the graph is a grid, perhaps with holes or diagonals.
 * @param {Point[]} points @param {number[][]} neighbours
 */
function lattice(points, neighbours) {
  return snap(points, neighbours, 4) ?? snap(points, neighbours, 8);
}

/** @param {Point[]} points @param {number[][]} neighbours @param {number} directions */
function snap(points, neighbours, directions) {
  const step = (2 * Math.PI) / directions;
  const inner = (/** @type {number} */ node) => neighbours[node].length > 1;
  /** @type {Map<number, Point>} */
  const cells = new Map([[points.findIndex((_, node) => inner(node)), [0, 0]]]);
  for (const [node, [x, y]] of cells) {
    for (const other of neighbours[node].filter(inner)) {
      const [dx, dy] = difference(points[other], points[node]);
      const angle = Math.round(Math.atan2(dy, dx) / step) * step;
      /** @type {Point} */
      const cell = [x + Math.round(Math.cos(angle)), y + Math.round(Math.sin(angle))];
      if (String(cells.get(other) ?? cell) !== String(cell)) return null;
      cells.set(other, cell);
    }
  }
  const taken = new Set([...cells.values()].map(String));
  const snapped = points.map((point, node) => {
    const [parent] = neighbours[node];
    const heading = difference(point, points[parent]);
    return cells.get(node) ?? takeBeside(cells.get(parent) ?? point, heading, taken);
  });
  return taken.size === points.length ? snapped : null;
}

/**
 * Seats a node with one link, whose direction says little, in the best free cell by its neighbour.
 * @param {Point} cell @param {Point} heading @param {Set<string>} taken
 */
function takeBeside([x, y], [dx, dy], taken) {
  /** @type {Point[]} */
  const around = [
    [x + 1, y],
    [x - 1, y],
    [x, y + 1],
    [x, y - 1],
  ];
  around.sort((p, q) => (q[0] - p[0]) * dx + (q[1] - p[1]) * dy);
  const cell = around.find((each) => !taken.has(String(each))) ?? around[0];
  taken.add(String(cell));
  return cell;
}

/** Pushes apart the nodes that would overlap. @param {Point[]} points */
function separate(points) {
  const rounds = Math.min(100, Math.ceil(2e7 / points.length ** 2));
  // A graph of few hops, such as a star, is first given the area that its nodes need.
  const [width, height] = extent(toOrigin(points));
  const zoom = Math.max(1, Math.sqrt((0.8 * points.length) / ((width + 1) * (height + 1))));
  /** @type {Point[]} */
  const moved = points.map(([x, y]) => [x * zoom, y * zoom]);
  for (let round = 0; round < rounds; round++) {
    moved.forEach((p, i) => {
      for (let k = 0; k < i; k++) repel(p, moved[k]);
    });
  }
  return moved;
}

/** @param {Point} p @param {Point} q */
function repel(p, q) {
  const dx = p[0] - q[0];
  const dy = p[1] - q[1];
  const distance = Math.sqrt(dx * dx + dy * dy);
  if (distance >= CLEARANCE || distance === 0) return;
  const push = (CLEARANCE - distance) / distance / 2;
  [p[0], p[1], q[0], q[1]] = [
    p[0] + push * dx,
    p[1] + push * dy,
    q[0] - push * dx,
    q[1] - push * dy,
  ];
}

/**
 * Lays the long side across, with the first node towards the top left. On a square, the first
 * nodes read from left to right.
 * @param {Point[]} points @returns {Point[]}
 */
function orient(points) {
  const placed = toOrigin(points);
  const [width, height] = extent(placed);
  const [dx, dy] = difference(placed[1], placed[0]);
  const turn = height === width ? Math.abs(dy) > Math.abs(dx) : height > width;
  const [flipX, flipY] = [placed[0][0] > width / 2, placed[0][1] > height / 2];
  return placed.map(([x, y]) => {
    const [u, v] = [flipX ? -x : x, flipY ? -y : y];
    return turn ? [v, u] : [u, v];
  });
}

/** Sets pictures side by side in rows. @param {Point[][]} pictures @returns {Point[][]} */
function shelve(pictures) {
  const sizes = pictures.map((picture) => extent(picture).map((length) => length + 1));
  const area = sizes.reduce((sum, [width, height]) => sum + width * height, 0);
  const limit = Math.sqrt(ASPECT * area);
  let [left, top, rowHeight] = [0, 0, 0];
  return pictures.map((picture, i) => {
    if (left >= limit) [left, top, rowHeight] = [0, top + rowHeight, 0];
    const [dx, dy] = [left, top];
    left += sizes[i][0];
    rowHeight = Math.max(rowHeight, sizes[i][1]);
    return picture.map(([x, y]) => [x + dx, y + dy]);
  });
}

/** @param {Point[]} points */
function toOrigin(points) {
  const [x, y] = [0, 1].map((axis) => Math.min(...points.map((point) => point[axis])));
  return points.map((point) => difference(point, [x, y]));
}

/** @param {Point} p @param {Point} q @returns {Point} */
function difference(p, q) {
  return [p[0] - q[0], p[1] - q[1]];
}
