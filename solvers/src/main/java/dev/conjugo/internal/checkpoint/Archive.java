package dev.conjugo.internal.checkpoint;

import dev.conjugo.kernels.internal.engine.Vector;
import dev.conjugo.kernels.internal.workspace.Trial;

/**
 * A checkpoint being written or read. One method of a class serves both ways, so that the two
 * cannot drift apart: {@code field = archive.number(field)}. The order of the calls is the format.
 */
public interface Archive {
  /** Writes the value and returns it, or returns the one read. */
  long count(long value);

  /** Writes a vector of n variables, or reads into it. */
  void vector(Vector vector);

  /** Writes a matrix's entries, or reads into them. */
  void entries(Vector entries);

  default double number(double value) {
    return Double.longBitsToDouble(count(Double.doubleToRawLongBits(value)));
  }

  default boolean flag(boolean value) {
    return count(value ? 1 : 0) != 0;
  }

  default Trial trial(Trial t) {
    return new Trial(
        number(t.step()),
        number(t.f()),
        number(t.gd()),
        number(t.gg()),
        number(t.gy()),
        number(t.yy()),
        number(t.gMax()));
  }

  /** The step, the value and the gradient's norms of a trial. */
  default Trial point(Trial at) {
    return new Trial(
        number(at.step()), number(at.f()), 0, number(at.gg()), 0, 0, number(at.gMax()));
  }
}
