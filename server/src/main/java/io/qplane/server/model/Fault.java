package io.qplane.server.model;

import java.util.List;

/**
 * A failure under a lease.
 *
 * @param qpuIds one for a QPU, two for a link
 */
public record Fault(List<String> qpuIds, String detail) {}
