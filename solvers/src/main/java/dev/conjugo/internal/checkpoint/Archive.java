package dev.conjugo.internal.checkpoint;

import dev.conjugo.kernels.internal.engine.Vector;
import dev.conjugo.kernels.internal.numerics.workspace.Trial;

/**
 * A checkpoint being written or read. One method of a class serves both ways, so that the two
 * cannot drift apart: {@code field = archive.number("name", field)}. The names are the format.
 */
public interface Archive {
  /** Writes the value and returns it, or returns the one read. */
  long count(String name, long value);

  /** Writes a vector of n variables, or reads into it. */
  void vector(String name, Vector vector);

  /** Writes the n by n entries of a matrix, or reads into them. */
  default void matrix(String name, Vector entries) {
    vector(name, entries);
  }

  /** Writes a section's version, or refuses to read another. */
  default void requireVersion(String name, int version) {
    count(name, version);
  }

  /** False only when reading a file of a release that had no such field or section. */
  default boolean has(String name) {
    return true;
  }

  /** The fields of one class, whose version changes when they do. */
  default Archive section(String name, int version) {
    requireVersion(name, version);
    return within(name);
  }

  /** The fields whose names begin with this one. */
  default Archive within(String name) {
    return new Prefixed(this, name + "/");
  }

  default double number(String name, double value) {
    return Double.longBitsToDouble(count(name, Double.doubleToRawLongBits(value)));
  }

  default boolean flag(String name, boolean value) {
    return count(name, value ? 1 : 0) != 0;
  }

  /** The step, the value and the gradient's norms of a trial. */
  default Trial point(String name, Trial at) {
    Archive a = within(name);
    return new Trial(
        a.number("step", at.step()),
        a.number("f", at.f()),
        0,
        a.number("gg", at.gg()),
        0,
        0,
        a.number("g-max", at.gMax()));
  }

  default Trial trial(String name, Trial t) {
    Trial at = point(name, t);
    Archive a = within(name);
    return new Trial(
        at.step(),
        at.f(),
        a.number("gd", t.gd()),
        at.gg(),
        a.number("gy", t.gy()),
        a.number("yy", t.yy()),
        at.gMax());
  }

  /** A part of an archive. */
  record Prefixed(Archive whole, String prefix) implements Archive {
    @Override
    public long count(String name, long value) {
      return whole.count(prefix + name, value);
    }

    @Override
    public boolean has(String name) {
      return whole.has(prefix + name);
    }

    @Override
    public void vector(String name, Vector vector) {
      whole.vector(prefix + name, vector);
    }

    @Override
    public void matrix(String name, Vector entries) {
      whole.matrix(prefix + name, entries);
    }

    @Override
    public void requireVersion(String name, int version) {
      whole.requireVersion(prefix + name, version);
    }
  }
}
