package io.qplane.core;

import io.qplane.core.allocation.Allocator;
import io.qplane.core.allocation.baseline.GreedyAllocator;
import io.qplane.core.allocation.baseline.PaperMilpAllocator;
import io.qplane.core.allocation.packing.PackingAllocator;
import io.qplane.core.allocation.scip.Scip;
import io.qplane.formats.InputException;
import io.qplane.formats.Words;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.LongSupplier;

/** The allocators that users can choose by name, each with the verifier behind it. */
public final class Allocators {
  /** The name of the allocator to use unless another is asked for. */
  public static final String DEFAULT = "packing";

  private final Map<String, Allocator> byName = new LinkedHashMap<>();

  public Allocators(Scip scip) {
    byName.put(DEFAULT, new PackingAllocator(scip).verified());
    byName.put("greedy", GreedyAllocator.asPublished().verified());
    byName.put("paper-milp", new PaperMilpAllocator(scip).verified());
  }

  /**
   * Keeps the default allocator busy for about a second. Until the JIT has compiled it, a solve is
   * ten times slower and can miss a short deadline.
   */
  public void warmUp(LongSupplier nanoClock) {
    WarmUp.run(get(DEFAULT), Duration.ofSeconds(1), nanoClock);
  }

  public List<String> names() {
    return List.copyOf(byName.keySet());
  }

  /** Returns the allocator of that name, or the default one for an empty name. */
  public Allocator get(String name) {
    Allocator allocator = byName.get(name.isEmpty() ? DEFAULT : name);
    if (allocator == null) {
      throw new InputException(
          "there is no allocator " + Words.quote(name) + "." + Words.suggest(name, names()));
    }
    return allocator;
  }
}
