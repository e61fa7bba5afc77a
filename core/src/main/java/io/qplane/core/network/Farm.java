package io.qplane.core.network;

import io.qplane.formats.InputException;
import io.qplane.formats.Words;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** QPUs and the links that work. Elsewhere in the library a QPU is its index in {@link #qpus}. */
public final class Farm {
  /** Routes take memory quadratic in this. */
  public static final int MAX_QPUS = 2_000;

  public static final int MAX_LINKS = 50_000;

  private final List<Qpu> qpus;
  private final List<Link> links;
  private final Map<String, Integer> indexes;

  private Farm(Builder builder) {
    qpus = List.copyOf(builder.qpus);
    links = List.copyOf(builder.links);
    indexes = new HashMap<>(builder.indexes);
  }

  /** Returns the farm, or throws an {@link InputException} for the first QPU or link at fault. */
  public static Farm of(List<Qpu> qpus, List<Link> links) {
    Builder builder = new Builder();
    qpus.forEach(builder::add);
    links.forEach(builder::add);
    return builder.build();
  }

  public List<Qpu> qpus() {
    return qpus;
  }

  public List<Link> links() {
    return links;
  }

  /** Returns the number of QPUs. */
  public int size() {
    return qpus.size();
  }

  public Qpu qpu(int index) {
    return qpus.get(index);
  }

  /** Returns a QPU's index, or -1 if there is none with this id. */
  public int indexOf(String id) {
    return indexes.getOrDefault(id, -1);
  }

  /** Checks each QPU and link as it is added, so that a reader can say where the fault stands. */
  static final class Builder {
    private final List<Qpu> qpus = new ArrayList<>();
    private final List<Link> links = new ArrayList<>();
    private final Map<String, Integer> indexes = new HashMap<>();
    private final Set<Integer> joined = new HashSet<>();

    Builder add(Qpu qpu) {
      if (qpus.size() == MAX_QPUS) {
        throw new InputException("a farm has at most " + MAX_QPUS + " QPUs.");
      }
      if (indexes.putIfAbsent(qpu.id(), qpus.size()) != null) {
        throw new InputException("QPU " + qpu.id() + ": this id is used twice.");
      }
      qpus.add(qpu);
      return this;
    }

    Builder add(Link link) {
      if (links.size() == MAX_LINKS) {
        throw new InputException("a farm has at most " + MAX_LINKS + " links.");
      }
      int a = end(link, link.a());
      int b = end(link, link.b());
      if (!joined.add(Math.min(a, b) * MAX_QPUS + Math.max(a, b))) {
        throw new InputException("link " + link.name() + ": these QPUs are linked twice.");
      }
      links.add(link);
      return this;
    }

    Farm build() {
      return new Farm(this);
    }

    private int end(Link link, String id) {
      Integer index = indexes.get(id);
      if (index == null) {
        throw new InputException(
            "link %s: there is no QPU %s.%s"
                .formatted(link.name(), Words.quote(id), Words.suggest(id, indexes.keySet())));
      }
      return index;
    }
  }
}
