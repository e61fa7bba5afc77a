// Finds what an operator should look at.

import { figure } from "./format.js";
import { address } from "./selection.js";

/** @import {Farm, Link} from "./types.js" */
/** @typedef {{tag: string, name: string, href: string, detail: string}} Issue */

/** A link is slow from this many times its configured latency. */
const SLOW = 2;

/** @param {Farm} farm @param {Link} link @returns {[string, string]} */
export function linkEnds(farm, link) {
  return [farm.qpus[link.a].id, farm.qpus[link.b].id];
}

/** Returns "down", "stale", "draining", "slow", or "" for a link in order. @param {Link} link */
export function trouble(link) {
  if (link.state !== "measured" && link.state !== "configured") return link.state;
  return slowdown(link) >= SLOW ? "slow" : "";
}

/** Returns the link that is furthest above its configured latency. @param {Farm} farm */
export function worstLink(farm) {
  // Among healthy links the choice must not follow their jitter.
  const slow = farm.links.filter((link) => trouble(link) === "slow");
  const down = farm.links.find((link) => link.state === "down");
  return slow.sort((x, y) => slowdown(y) - slowdown(x))[0] ?? down ?? null;
}

/** Returns the gravest first. @param {Farm} farm @returns {Issue[]} */
export function issues(farm) {
  /** @param {string} tag @param {(link: Link) => string} detail */
  const links = (tag, detail) =>
    farm.links
      .filter((link) => trouble(link) === tag)
      .sort((x, y) => slowdown(y) - slowdown(x))
      .map((link) => {
        const ends = linkEnds(farm, link);
        return {
          tag,
          name: ends.join(" – "),
          href: address("link", ...ends),
          detail: detail(link),
        };
      });
  /** @param {string} tag @param {string} detail */
  const qpus = (tag, detail) =>
    farm.qpus
      .filter((qpu) => qpu.state === tag)
      .map((qpu) => ({ tag, name: qpu.id, href: address("qpu", qpu.id), detail }));
  const faults = farm.work.leases
    .filter((lease) => lease.faulted)
    .map(({ id, circuit }) => ({
      tag: "fault",
      name: circuit,
      href: address("lease", id),
      detail: "its hardware has failed",
    }));
  return [
    ...qpus("down", "QPU out of service"),
    ...links("down", () => "link carries nothing"),
    ...faults,
    ...links("slow", (link) => `${figure(slowdown(link))}× its configured latency`),
    ...links("stale", () => "no recent samples"),
    ...qpus("draining", "takes no new circuits"),
    ...links("draining", () => "takes no new routes"),
  ];
}

/** @param {Link} link */
function slowdown(link) {
  const planes = [link.entanglement, link.classical];
  return Math.max(...planes.map(({ value, configured }) => (configured ? value / configured : 1)));
}
