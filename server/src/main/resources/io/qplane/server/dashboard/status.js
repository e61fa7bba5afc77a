// Says whether the page can be believed.

import { Refusal } from "./api.js";
import { byId, setText } from "./dom.js";
import { span } from "./format.js";

/** When the server last answered, by this browser's clock; 0 for never. */
let lastAnswer = 0;

/** @param {import("./types.js").Farm} farm */
export function showLive(farm) {
  lastAnswer = Date.now();
  if (farm.storeFailing) {
    const notice = "The server cannot write to its store, and refuses every change until it can.";
    display("failing", "Store failing", notice);
  } else {
    display("live", `Live ${clock(lastAnswer)}`, "");
  }
}

/** @param {unknown} failure */
export function showFailure(failure) {
  const [status, label, cause] = describe(failure);
  const age = span(Date.now() - lastAnswer);
  const shown = lastAnswer ? ` What you see is from ${clock(lastAnswer)}, ${age} ago.` : "";
  display(status, label, cause + shown);
}

/** @param {unknown} failure @returns {[string, string, string]} */
function describe(failure) {
  if (!(failure instanceof Refusal)) {
    return ["lost", "No connection", "The server does not answer; trying again."];
  }
  if (failure.reason === "NOT_ACTIVE") {
    const cause = "This server is a standby, or is starting or stopping.";
    return ["standby", "Standby", `${cause} Only the active server shows the farm.`];
  }
  if (failure.status === 401 || failure.status === 403) {
    return ["lost", "Not allowed", "The server refuses your credentials. Reload to sign in again."];
  }
  const cause = failure.message || `HTTP status ${failure.status}.`;
  return ["lost", "Not updating", `The server refuses: ${cause}`];
}

/** @param {string} status @param {string} label @param {string} notice */
function display(status, label, notice) {
  document.body.dataset.status = status;
  document.title = notice ? `${label} · qplane` : "qplane";
  setText(byId("status"), label);
  setText(byId("notice"), notice);
  byId("notice").hidden = !notice;
}

/** @param {number} time */
function clock(time) {
  return new Date(time).toLocaleTimeString("en-GB");
}
