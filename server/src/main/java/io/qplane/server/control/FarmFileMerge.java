package io.qplane.server.control;

import io.qplane.core.network.Link;
import io.qplane.core.network.Qpu;
import io.qplane.server.model.FarmConfig;
import io.qplane.server.model.FarmConfig.LinkSetting;
import io.qplane.server.model.FarmConfig.QpuSetting;
import io.qplane.server.model.LinkKey;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Brings the edits to a farm file into the stored farm, as a three-way merge: what was edited in
 * the file since it was last read wins, field by field, and everything else stays as stored.
 */
final class FarmFileMerge {
  /** One entry as it was in the file, as it is in the file, and as it is stored. */
  private record Versions<T>(@Nullable T before, T after, T stored) {
    <F> F pick(Function<T, F> field) {
      F wanted = field.apply(after);
      return before != null && wanted.equals(field.apply(before)) ? field.apply(stored) : wanted;
    }
  }

  private FarmFileMerge() {}

  static FarmConfig merge(FarmConfig before, FarmConfig after, FarmConfig stored) {
    Map<String, QpuSetting> qpus =
        merge(before.qpus(), after.qpus(), stored.qpus(), FarmFileMerge::qpu);
    Map<LinkKey, LinkSetting> links =
        merge(before.links(), after.links(), stored.links(), FarmFileMerge::link);
    links.keySet().removeIf(link -> !qpus.containsKey(link.a()) || !qpus.containsKey(link.b()));
    return new FarmConfig(qpus, links);
  }

  private static <K, T> Map<K, T> merge(
      Map<K, T> before, Map<K, T> after, Map<K, T> stored, Function<Versions<T>, T> fields) {
    Map<K, T> merged = new LinkedHashMap<>(stored);
    merged.keySet().removeIf(key -> before.containsKey(key) && !after.containsKey(key));
    after.forEach(
        (key, wanted) -> {
          if (!Objects.equals(wanted, before.get(key))) {
            T current = stored.getOrDefault(key, wanted);
            merged.put(key, fields.apply(new Versions<>(before.get(key), wanted, current)));
          }
        });
    return merged;
  }

  private static QpuSetting qpu(Versions<QpuSetting> versions) {
    Qpu qpu =
        new Qpu(
            versions.after().qpu().id(),
            versions.pick(each -> each.qpu().qubits()),
            versions.pick(each -> each.qpu().t1Picos()),
            versions.pick(each -> each.qpu().t2Picos()),
            versions.pick(each -> each.qpu().maxCircuits()),
            versions.pick(each -> each.qpu().repeater()),
            versions.pick(each -> each.qpu().swapSuccess()),
            versions.pick(each -> each.qpu().communicationQubits()));
    return new QpuSetting(qpu, versions.stored().draining(), versions.stored().down());
  }

  private static LinkSetting link(Versions<LinkSetting> versions) {
    Link link =
        new Link(
            versions.stored().link().a(),
            versions.stored().link().b(),
            versions.pick(each -> each.link().entanglementPicos()),
            versions.pick(each -> each.link().classicalPicos()));
    return new LinkSetting(link, versions.stored().draining());
  }
}
