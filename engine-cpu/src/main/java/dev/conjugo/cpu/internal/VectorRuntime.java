package dev.conjugo.cpu.internal;

import dev.conjugo.kernels.BackendException;
import dev.conjugo.kernels.internal.host.Scratch;
import java.util.Optional;

/**
 * What this JVM can do with the Vector API. Only generated code names the API's types, so the rest
 * of the module loads without it. The probes avoid the management beans, which are slow to start;
 * should they miss something, vector code still has to beat the interpreter before it is used.
 */
final class VectorRuntime {
  /** Narrows the vectors to 128 or 256 bits, for tests. */
  static final String BITS_PROPERTY = "conjugo.test.vectorBits";

  private static final String MODULE = "jdk.incubator.vector";

  private VectorRuntime() {}

  static Optional<String> obstacle() {
    if (ModuleLayer.boot().findModule(MODULE).isEmpty()) {
      return Optional.of("Start Java with --add-modules " + MODULE + " to use vector code.");
    }
    String mode = System.getProperty("java.vm.info", "");
    if (!System.getProperty("java.vm.name", "").contains("Server VM")
        || mode.contains("interpreted mode")
        || mode.contains("emulated-client")) {
      return Optional.of(
          "Vector code needs HotSpot's C2 compiler: use an OpenJDK server VM, without -Xint or"
              + " -XX:TieredStopAtLevel.");
    }
    if (Hardware.BITS < 2 * Double.SIZE) {
      return Optional.of("This JVM has no vectors of 128 bits or more on this processor.");
    }
    return Optional.empty();
  }

  /** The doubles in a vector. */
  static int lanes() {
    String forced = System.getProperty(BITS_PROPERTY, "512");
    int bits =
        switch (forced) {
          case "128", "256", "512" -> Integer.parseInt(forced);
          default ->
              throw new BackendException(
                  BITS_PROPERTY + " must be 128, 256 or 512, but is '" + forced + "'.");
        };
    return Math.min(Scratch.LANES, Math.min(bits, Hardware.BITS) / Double.SIZE);
  }

  /** Loaded only once the module is known to be there. */
  private static final class Hardware {
    static final int BITS = Integer.highestOneBit(preferredBits());

    private static int preferredBits() {
      try {
        Class<?> shape = Class.forName(MODULE + ".VectorShape");
        Object preferred = shape.getMethod("preferredShape").invoke(null);
        return (Integer) shape.getMethod("vectorBitSize").invoke(preferred);
      } catch (ReflectiveOperationException e) {
        return 0;
      }
    }
  }
}
