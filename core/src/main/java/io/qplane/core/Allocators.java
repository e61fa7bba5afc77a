package io.qplane.core;

import io.qplane.core.allocation.Allocator;
import io.qplane.core.allocation.baseline.GreedyAllocator;
import io.qplane.core.allocation.baseline.PaperMilpAllocator;
import io.qplane.core.allocation.scip.Scip;
import io.qplane.formats.InputException;
import io.qplane.formats.Words;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The allocators that users can choose by name, each with the verifier behind it. */
public final class Allocators {
  /** The name of the allocator to use unless another is asked for. */
  public static final String DEFAULT = "greedy";

  private final Map<String, Allocator> byName = new LinkedHashMap<>();

  public Allocators(Scip scip) {
    byName.put("greedy", new GreedyAllocator().verified());
    byName.put("paper-milp", new PaperMilpAllocator(scip).verified());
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
