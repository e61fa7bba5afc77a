package io.qplane.core.allocation.scip;

import static org.junit.jupiter.api.Assumptions.assumeFalse;

import com.google.common.base.Suppliers;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Supplier;
import org.junit.jupiter.api.BeforeEach;

/** JSCIPOpt has no package to install, so these skip without it even in CI. */
class JscipoptTest extends ScipContract {
  private static final String FOLDER = System.getenv().getOrDefault("JSCIPOPT_DIR", "");
  private static final Supplier<ScipBinding> BINDING =
      Suppliers.memoize(() -> new Jscipopt(Path.of(FOLDER)));

  @BeforeEach
  void needsAnInstallation() {
    assumeFalse(FOLDER.isEmpty(), "This test needs JSCIPOpt: set JSCIPOPT_DIR to its folder");
  }

  @Override
  ScipBinding binding() {
    return BINDING.get();
  }

  @Override
  List<String> processArguments() {
    return List.of(FOLDER);
  }
}
