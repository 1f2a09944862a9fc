package dev.conjugo.gpu.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.conjugo.kernels.BackendException;
import java.util.ArrayList;
import java.util.List;

/** Compiles CUDA C into an image that the driver can load. */
final class Nvrtc {
  /** Java rounds a product before adding to it, so nothing may be fused. */
  static final List<String> OPTIONS = List.of("--fmad=false");

  private static final long NULL = 0;

  /** A cubin or PTX, and what the compiler said. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared, never changed.
  record Image(byte[] bytes, String log) {}

  private final NvrtcLibrary library;

  /** Loads the library, which takes long. */
  Nvrtc(NvrtcFile file) {
    try {
      library = NvrtcLibrary.of(file);
    } catch (LinkageError failure) {
      // JNA lists all that it tried, beginning with the path that it was given.
      List<String> lines = String.valueOf(failure.getMessage()).lines().toList();
      throw new BackendException(
          "%s does not load: install it again, or name another folder with -D%s. The loader said: %s"
              .formatted(file, NvrtcSearch.PROPERTY, lines.get(Math.min(1, lines.size() - 1))),
          failure);
    }
  }

  Architecture architectureFor(Gpu gpu) {
    int[] count = new int[1];
    library.call("count its architectures", "GetNumSupportedArchs", count);
    int[] capabilities = new int[count[0]];
    library.call("list its architectures", "GetSupportedArchs", capabilities);
    return Architecture.choose(gpu.capability(), capabilities)
        .orElseThrow(() -> new BackendException("NVRTC cannot compile for " + gpu + "."));
  }

  Image compile(String source, Architecture architecture, String... moreOptions) {
    var options = new ArrayList<>(List.of(moreOptions));
    options.add("--gpu-architecture=" + architecture);
    options.addAll(OPTIONS);
    if (architecture.cubin()) {
      options.add("--generate-line-info"); // Keeps the PTX in the cubin, for profilers and tests.
    }
    long[] program = new long[1];
    byte[] name = NvrtcLibrary.text("conjugo.cu");
    library.call(
        "create a program",
        "CreateProgram",
        program,
        NvrtcLibrary.text(source),
        name,
        0,
        NULL,
        NULL);
    try {
      compile(program[0], options);
      return new Image(output(program[0], architecture.cubin() ? "CUBIN" : "PTX"), log(program[0]));
    } finally {
      library.call("destroy a program", "DestroyProgram", program);
    }
  }

  private void compile(long program, List<String> options) {
    try {
      library.callWithStrings("compile a kernel", "CompileProgram", program, options);
    } catch (BackendException failure) {
      throw new BackendException(failure.getMessage() + "\n" + log(program), failure);
    }
  }

  private String log(long program) {
    return new String(output(program, "ProgramLog"), UTF_8).replace("\0", "").strip();
  }

  private byte[] output(long program, String kind) {
    long[] size = new long[1];
    library.call("measure its " + kind, "Get" + kind + "Size", program, size);
    byte[] bytes = new byte[Math.toIntExact(size[0])];
    library.call("hand over its " + kind, "Get" + kind, program, bytes);
    return bytes;
  }
}
