package io.qplane.adapters.input;

import io.qplane.formats.InputException;
import io.qplane.formats.Words;
import io.qplane.v1.LinkId;
import io.qplane.v1.Sample;

/** Links as people write them. */
public final class Links {
  private Links() {}

  public static LinkId of(String a, String b) {
    if (a.equals(b) && !a.isBlank()) {
      throw new InputException("link " + Words.quote(a + "-" + b) + ": its two ends must differ.");
    }
    return LinkId.newBuilder()
        .setA(Words.checkId("QPU id", a))
        .setB(Words.checkId("QPU id", b))
        .build();
  }

  /** Reads {@code q0-q1}, or {@code q0,q1}, which also serves ids that hold a hyphen. */
  public static LinkId parse(String text) {
    String[] ends = text.split(text.contains(",") ? "," : "-", -1);
    if (ends.length != 2) {
      throw new InputException(
          Words.quote(text)
              + " does not name two QPUs. Write q0-q1, or q0,q1 where an id holds a hyphen.");
    }
    return of(ends[0].strip(), ends[1].strip());
  }

  /** Returns a stand-in that shows the equipment's own name for a link. No server accepts it. */
  public static LinkId unmapped(String name) {
    return LinkId.newBuilder().setA(name).build();
  }

  public static String name(LinkId link) {
    return link.getB().isEmpty() ? link.getA() : link.getA() + "-" + link.getB();
  }

  /** Returns the name of the link or QPU that a sample is about. */
  public static String subject(Sample sample) {
    return switch (sample.getMeasurementCase()) {
      case ENTANGLEMENT -> name(sample.getEntanglement().getLink());
      case CLASSICAL -> name(sample.getClassical().getLink());
      case LINK_STATE -> name(sample.getLinkState().getLink());
      case COHERENCE -> sample.getCoherence().getQpuId();
      case MEASUREMENT_NOT_SET -> "";
    };
  }
}
