package dev.conjugo.internal.checkpoint;

import dev.conjugo.kernels.internal.engine.Vector;
import dev.conjugo.kernels.internal.numerics.workspace.Workspace;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The file is a preamble, a body and the body's CRC-32C. In format 2 the body is a list of fields,
 * each the length and UTF-8 of its name, then the length and bytes of its value. All is big-endian.
 */
final class Format {
  static final long MAGIC = 0x434f4e4a55474f0aL; // "CONJUGO\n"
  static final int VERSION = 2;

  /** The magic number, the version and the file's length. */
  static final int PREAMBLE = Long.BYTES + Integer.BYTES + Long.BYTES;

  static final int BLOCK = 1 << 16;

  static final String N = "n";
  static final String X = "x";
  static final String BY_AUTO = "by-auto";
  static final String OBJECTIVE = "objective/";
  static final String DIRECTIONS = "directions/";

  private Format() {}

  /** Where the workspace's vectors keep each of the user's variables. */
  static int[] positions(Workspace workspace) {
    double[] numbers = IntStream.range(0, workspace.size()).asDoubleStream().toArray();
    Vector numbered = workspace.engine().adopt(numbers.clone());
    workspace.read(numbered, numbers);
    workspace.engine().free(numbered);
    return Arrays.stream(numbers).mapToInt(position -> (int) position).toArray();
  }
}
