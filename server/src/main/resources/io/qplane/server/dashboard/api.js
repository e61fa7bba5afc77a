// Reads from the server.

/** A server that hangs is as lost as one that refuses. */
const TIMEOUT_MILLIS = 8000;

/** The server has answered, but not with what was asked for. */
export class Refusal extends Error {
  /** @param {number} status @param {string} reason @param {string} message */
  constructor(status, reason, message) {
    super(message);
    this.status = status;
    this.reason = reason;
  }
}

/**
 * @template T
 * @param {string} name @param {Record<string, string>} [query] @returns {Promise<T>}
 */
export async function get(name, query = {}) {
  // Fetch refuses an address with credentials in it, which the page's own may have.
  const url = new URL(`api/${name}`, location.origin + location.pathname);
  url.search = new URLSearchParams(query).toString();
  const response = await fetch(url, { signal: AbortSignal.timeout(TIMEOUT_MILLIS) });
  if (response.ok) return response.json();
  const { reason = "", message = "" } = await response.json().catch(() => ({}));
  throw new Refusal(response.status, reason, message);
}
