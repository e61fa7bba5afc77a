package io.qplane.adapters.input;

import io.qplane.adapters.Samples;
import io.qplane.adapters.Sink;
import io.qplane.v1.LinkId;
import org.jspecify.annotations.Nullable;

/** Reports a link's state when it changes. */
public final class LinkState {
  private final LinkId link;
  private @Nullable Boolean reported;

  /** A live source also reports the first "up": the server may hold a "down" from before. */
  public LinkState(LinkId link, boolean live) {
    this.link = link;
    this.reported = live ? null : Boolean.TRUE;
  }

  public LinkId link() {
    return link;
  }

  public void report(boolean up, Sink sink) {
    if (reported == null || reported != up) {
      reported = up;
      sink.accept(Samples.linkState(link, up));
    }
  }
}
