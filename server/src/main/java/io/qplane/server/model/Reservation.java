package io.qplane.server.model;

import java.time.Instant;
import java.util.Map;
import java.util.Optional;

/**
 * The qubits that are kept for the job at the head of the overflow queue as they come free.
 *
 * @param qubits by QPU id
 * @param start when they will all be free, if the run times of the leases in the way are known
 */
public record Reservation(String jobId, Map<String, Integer> qubits, Optional<Instant> start) {
  public static final Reservation NONE = new Reservation("", Map.of(), Optional.empty());
}
