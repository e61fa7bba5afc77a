package io.qplane.server.model;

import com.google.protobuf.ByteString;

/**
 * A job that has yet to be accepted.
 *
 * @param source the circuit as it was sent, which stays in the store until the job ends
 */
public record Submission(Job.Terms terms, ByteString source) {
  public String id() {
    return terms.circuit().id();
  }
}
