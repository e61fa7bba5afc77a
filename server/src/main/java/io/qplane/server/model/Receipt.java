package io.qplane.server.model;

import java.time.Instant;

/**
 * The answer that a request with an idempotency key got.
 *
 * @param fingerprint a digest of the request
 */
public record Receipt(Key key, String fingerprint, Instant time, Allocation answer) {
  /** Each caller has keys of its own. */
  public record Key(String owner, String name) {}
}
