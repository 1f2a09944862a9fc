package dev.conjugo.gpu.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Objects;

/**
 * An entry point in CUDA C that follows the prelude. Its one parameter is a struct of 8-byte
 * fields.
 *
 * @param threads the size of a full block
 * @param sparing whether NVRTC is to spare registers so that more blocks fit, even by a few spills
 */
record Kernel(String source, String name, int threads, boolean sparing) {
  private static final String PRELUDE = resource("prelude.cuh");

  Kernel(String source, String name) {
    this(source, name, Device.THREADS);
  }

  Kernel(String source, String name, int threads) {
    this(source, name, threads, false);
  }

  /** All that NVRTC is given, with the launch bounds that this kernel asks for or the others. */
  String text(boolean otherBounds) {
    String bounds = sparing != otherBounds ? "THREADS" : "THREADS, 1";
    return "#define THREADS "
        + threads
        + "\n#define LAUNCH_BOUNDS "
        + bounds
        + "\n"
        + PRELUDE
        + source;
  }

  static String resource(String name) {
    try (InputStream text = Objects.requireNonNull(Kernel.class.getResourceAsStream(name), name)) {
      return new String(text.readAllBytes(), UTF_8);
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
  }
}
