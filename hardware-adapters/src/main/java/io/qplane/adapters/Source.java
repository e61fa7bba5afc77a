package io.qplane.adapters;

import java.io.IOException;

/** One configured origin of samples. */
@FunctionalInterface
public interface Source {
  /**
   * Emits samples until the input ends or the thread is interrupted.
   *
   * <p>After an exception the agent waits and calls this again, with the same sink; the source must
   * then not repeat what it has emitted. After a normal return it is not called again.
   */
  void run(Sink sink) throws IOException, InterruptedException;
}
