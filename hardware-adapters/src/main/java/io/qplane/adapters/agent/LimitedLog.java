package io.qplane.adapters.agent;

import com.google.common.base.Ticker;
import io.qplane.formats.Words;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** Lets a few messages through, then one every ten seconds with the number held back. */
final class LimitedLog {
  private static final long INTERVAL_NANOS = TimeUnit.SECONDS.toNanos(10);
  private static final int BURST = 5;

  private final Ticker ticker;
  private final Consumer<String> out;
  private long creditNanos = BURST * INTERVAL_NANOS;
  private long lastNanos;
  private long heldBack;

  LimitedLog(Ticker ticker, Consumer<String> out) {
    this.ticker = ticker;
    this.out = out;
    this.lastNanos = ticker.read();
  }

  synchronized void log(Supplier<String> message) {
    long now = ticker.read();
    creditNanos = Math.min(BURST * INTERVAL_NANOS, creditNanos + (now - lastNanos));
    lastNanos = now;
    if (creditNanos < INTERVAL_NANOS) {
      heldBack++;
      return;
    }
    creditNanos -= INTERVAL_NANOS;
    String more = heldBack == 0 ? "" : " (" + heldBack + " more were not logged)";
    heldBack = 0;
    out.accept(Words.printable(message.get()) + more);
  }
}
