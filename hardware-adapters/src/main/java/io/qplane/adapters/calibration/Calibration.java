package io.qplane.adapters.calibration;

import com.google.common.math.Quantiles;
import com.google.common.math.Stats;
import io.qplane.adapters.input.Times;
import io.qplane.formats.Node;
import io.qplane.v1.CoherenceSample;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;

/** The coherence times of a device's working qubits. A qubit may lack either time. */
public final class Calibration {
  private final List<Long> t1Picos = new ArrayList<>();
  private final List<Long> t2Picos = new ArrayList<>();
  private final List<String> impossible = new ArrayList<>();

  /** Reads an object with a {@code value} and a {@code unit}. */
  public static OptionalLong time(String what, Node quantity) {
    Optional<Node> value = quantity.find("value");
    if (value.isEmpty()) {
      return OptionalLong.empty();
    }
    String unit = quantity.find("unit").map(Node::text).orElse("");
    return quantity.check(
        () ->
            measured(
                what,
                new Times(',', "point")
                    .picos(what, value.get().text(), unit, "Add its \"unit\".")));
  }

  /** Vendors write 0 for a time that they could not measure. */
  public static OptionalLong measured(String what, BigDecimal picos) {
    long whole = Times.whole(what, picos);
    return whole == 0 ? OptionalLong.empty() : OptionalLong.of(whole);
  }

  public void add(String qubit, OptionalLong t1, OptionalLong t2) {
    t1.ifPresent(t1Picos::add);
    t2.ifPresent(t2Picos::add);
    if (t1.isPresent() && t2.isPresent() && t2.getAsLong() > 2.0 * t1.getAsLong()) {
      impossible.add(qubit);
    }
  }

  public boolean isEmpty() {
    return t1Picos.isEmpty() && t2Picos.isEmpty();
  }

  /** Returns the qubits whose T2 exceeds twice their T1, which physics does not allow. */
  List<String> impossible() {
    return impossible;
  }

  CoherenceSample summarise(String qpu, String statistic) {
    CoherenceSample.Builder sample = CoherenceSample.newBuilder().setQpuId(qpu);
    if (!t1Picos.isEmpty()) {
      sample.setT1Ps(summarise(t1Picos, statistic));
    }
    if (!t2Picos.isEmpty()) {
      sample.setT2Ps(summarise(t2Picos, statistic));
    }
    return sample.build();
  }

  private static long summarise(List<Long> picos, String statistic) {
    return Math.round(
        switch (statistic) {
          case "mean" -> Stats.meanOf(picos);
          case "min" -> Stats.of(picos).min();
          default -> Quantiles.median().compute(picos);
        });
  }
}
