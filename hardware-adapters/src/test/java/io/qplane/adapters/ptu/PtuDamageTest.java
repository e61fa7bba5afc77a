package io.qplane.adapters.ptu;

import static org.assertj.core.api.Assertions.assertThat;

import io.qplane.adapters.Collector;
import io.qplane.adapters.Damage;
import io.qplane.adapters.Sources;
import io.qplane.adapters.input.Links;
import java.util.Optional;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

class PtuDamageTest {
  @Property(tries = 1_000, seed = "6")
  void damageGivesAClearErrorOrPositiveWaits_inLittleMemory(@ForAll long seed) {
    Random random = new Random(seed);
    PtuWriter writer =
        new PtuWriter(random.nextBoolean() ? PtuWriter.PICOHARP : PtuWriter.MULTIHARP);
    for (int i = 0; i < 30; i++) {
      writer.click(0, i * 50_000_000L).click(1, i * 50_000_000L + 9).click(2, i * 50_000_000L + 10);
    }
    byte[] sound = writer.bytes(true);
    Optional<Rule> rule = Rule.from(Sources.settings(true, "start=0", "herald=1+2", "window=1ns"));
    Collector whole = new Collector();
    Damage.decode(new PtuDecoder("f", Links.of("a", "b"), rule, false), sound, random, whole);
    assertThat(whole.waits()).hasSize(30).containsOnly(50L);

    byte[] damaged = Damage.apply(sound, random);
    Collector sink = new Collector();
    long allocated =
        Damage.decode(new PtuDecoder("f", Links.of("a", "b"), rule, false), damaged, random, sink);

    assertThat(allocated).isLessThan(4 << 20);
    assertThat(sink.samples()).allMatch(sample -> sample.getEntanglement().getLatencyPs() >= 0);
    assertThat(sink.unreadable).allMatch(message -> message.matches("f: (the|this) .*\\."));
    assertThat(sink.samples().size() + sink.unreadable.size() + sink.skipped.size()).isPositive();
  }
}
