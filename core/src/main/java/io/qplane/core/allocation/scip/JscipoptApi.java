package io.qplane.core.allocation.scip;

import static java.util.Objects.requireNonNull;

import com.google.common.base.CaseFormat;
import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.qplane.formats.InputException;
import io.qplane.formats.Words;
import java.io.IOException;
import java.io.InputStream;
import java.lang.reflect.Array;
import java.lang.reflect.Constructor;
import java.lang.reflect.Method;
import java.net.MalformedURLException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * JSCIPOpt's classes, by reflection: it is not published, so nothing can be compiled against it.
 */
final class JscipoptApi {
  /** The methods of {@code jscip.Scip} that are used. None of them is overloaded. */
  enum Call {
    ADD_CONS,
    ADD_SOL_FREE,
    CREATE,
    CREATE_CONS_LINEAR,
    CREATE_SOL,
    CREATE_VAR,
    FREE,
    GET_BEST_SOL,
    GET_DUALBOUND,
    GET_N_SOLS,
    GET_SOL_VAL,
    GET_STATUS,
    HIDE_OUTPUT,
    INTERRUPT_SOLVE,
    READ_PARAMS,
    RELEASE_CONS,
    RELEASE_VAR,
    SET_REAL_PARAM,
    SET_SOL_VAL,
    SOLVE
  }

  private final Map<Call, Method> methods = new EnumMap<>(Call.class);
  private final Constructor<?> constructor;
  private final Class<?> variable;
  private final Object integer;
  private final Object continuous;

  private JscipoptApi(Installation installation, Path library)
      throws ReflectiveOperationException, IOException {
    Class<?> scip = installation.loadClass("jscip.Scip");
    constructor = scip.getConstructor();
    for (Call call : Call.values()) {
      String name = CaseFormat.UPPER_UNDERSCORE.to(CaseFormat.LOWER_CAMEL, call.name());
      methods.put(
          call,
          Arrays.stream(scip.getMethods())
              .filter(method -> method.getName().equals(name))
              .findFirst()
              .orElseThrow(() -> new NoSuchMethodException("it is too old to have " + name)));
    }
    installation.link(library);
    variable = installation.loadClass("jscip.Variable");
    Class<?> types = installation.loadClass("jscip.SCIP_Vartype");
    integer = requireNonNull(types.getField("SCIP_VARTYPE_INTEGER").get(null));
    continuous = requireNonNull(types.getField("SCIP_VARTYPE_CONTINUOUS").get(null));
  }

  static JscipoptApi load(Path folder) {
    Path jar = existing(folder, "scip.jar");
    Path library = existing(folder, System.mapLibraryName("jscip"));
    try {
      return new JscipoptApi(new Installation(jar), library);
    } catch (ClassNotFoundException e) {
      throw unusable(folder, "scip.jar has no class " + e.getMessage(), e);
    } catch (ReflectiveOperationException | IOException | LinkageError e) {
      Throwable cause = e.getCause() == null ? e : e.getCause();
      throw unusable(folder, String.valueOf(cause.getMessage()), e);
    }
  }

  Object newScip() {
    try {
      return constructor.newInstance();
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException("JSCIPOpt cannot be started", e);
    }
  }

  Object variableType(boolean isInteger) {
    return isInteger ? integer : continuous;
  }

  Object[] newVariableArray(int size) {
    return (Object[]) Array.newInstance(variable, size);
  }

  Object get(Call call, Object scip, Object... arguments) {
    return requireNonNull(run(call, scip, arguments));
  }

  @CanIgnoreReturnValue
  @Nullable Object run(Call call, Object scip, Object... arguments) {
    Method method = requireNonNull(methods.get(call));
    try {
      return method.invoke(scip, arguments);
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException("JSCIPOpt's " + method.getName() + " failed", e);
    }
  }

  private static Path existing(Path folder, String name) {
    Path file = folder.resolve(name).toAbsolutePath();
    if (!Files.isRegularFile(file)) {
      throw new InputException(
          Words.printable(
              "JSCIPOpt is not installed in %s: there is no %s. Name the folder where its build put"
                      .formatted(folder, name)
                  + " scip.jar and the jscip library, or leave --jscipopt out to use the bundled"
                  + " SCIP."));
    }
    return file;
  }

  private static InputException unusable(Path folder, String reason, Throwable cause) {
    return new InputException(
        Words.printable("JSCIPOpt in " + folder + " cannot be loaded: " + reason + "."), cause);
  }

  private static final class Installation extends URLClassLoader {
    Installation(Path jar) throws MalformedURLException {
      super(new URL[] {jar.toUri().toURL()}, ClassLoader.getPlatformClassLoader());
      // JSCIPOpt checks SCIP's return codes with assert, and with nothing else.
      setDefaultAssertionStatus(true);
    }

    /** A native library serves only the loader of the class that loads it, so one is put here. */
    void link(Path library) throws IOException, ReflectiveOperationException {
      String name = Linker.class.getName();
      String resource = "/" + name.replace('.', '/') + ".class";
      try (InputStream in = requireNonNull(Linker.class.getResourceAsStream(resource))) {
        byte[] code = in.readAllBytes();
        Method link = defineClass(name, code, 0, code.length).getMethod("link", String.class);
        link.setAccessible(true);
        link.invoke(null, library.toString());
      }
    }
  }

  /** Runs inside {@link Installation}, where it sees only the JDK. */
  static final class Linker {
    private Linker() {}

    public static void link(String library) {
      System.load(library);
    }
  }
}
