package dev.conjugo.selftest.internal;

import static dev.conjugo.selftest.internal.Mismatch.near;
import static dev.conjugo.selftest.internal.Mismatch.require;
import static dev.conjugo.selftest.internal.Mismatch.same;

import dev.conjugo.kernels.BackendException;
import dev.conjugo.kernels.internal.engine.Engine;
import dev.conjugo.kernels.internal.engine.SymmetricMatrix;
import dev.conjugo.kernels.internal.engine.Vector;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicIntegerArray;

/** What an engine does besides running passes. */
final class EngineChecks {
  private EngineChecks() {}

  static List<Check> all() {
    return List.of(
        new Check("vectors start at zero and keep what is written", EngineChecks::transfers),
        new Check("dot, axpy and norms", EngineChecks::algebra),
        new Check("norms show a NaN or an infinity", EngineChecks::nonFiniteNorms),
        new Check("the dense symmetric matrix", EngineChecks::matrix),
        new Check("a job too large for memory is refused", EngineChecks::memory),
        new Check("host tasks run once each and pass on their failure", EngineChecks::tasks));
  }

  private static void transfers(Engine engine) {
    for (int length : new int[] {0, 1, 1000, 1_200_003}) {
      Vector vector = engine.allocate(length);
      same("the length", vector.length(), length);
      same("a new vector", engine.fetch(vector), new double[length]);
      double[] values = Samples.real(length, 1);
      System.arraycopy(values, 0, engine.stage(vector), 0, length);
      engine.publish(vector);
      // Doubling shows that the values reached the engine, and did not just stay in the array.
      engine.axpy(1, engine.adopt(values.clone()), vector);
      same(
          "a doubled vector",
          engine.fetch(vector),
          Arrays.stream(values).map(v -> 2 * v).toArray());
      engine.copy(engine.adopt(values), vector);
      same("a copy", engine.fetch(vector), values);
      engine.free(vector);
      same(
          "a vector in place of a freed one",
          engine.fetch(engine.allocate(length)),
          new double[length]);
    }
  }

  private static void algebra(Engine engine) {
    for (int length : Samples.LENGTHS) {
      double[] a = Samples.whole(length, 1);
      double[] b = Samples.whole(length, 2);
      a[length - 1] = -11;
      Vector x = engine.adopt(a.clone());
      Vector y = engine.adopt(b.clone());
      double norm = Math.sqrt(dot(a, a));
      same("dot at length " + length, engine.dot(x, y), dot(a, b));
      near("norm2 at length " + length, engine.norm2(x), norm, 1e-12 * norm);
      same("normInf at length " + length, engine.normInf(x), 11);
      engine.axpy(0.5, x, y);
      Arrays.setAll(b, k -> b[k] + 0.5 * a[k]);
      same("axpy", engine.fetch(y), b);
    }
  }

  private static void nonFiniteNorms(Engine engine) {
    for (int position : new int[] {0, 31, 4096, 9999}) {
      for (double odd : new double[] {Double.NaN, Double.NEGATIVE_INFINITY}) {
        double[] values = Samples.real(10_000, 1);
        values[position] = odd;
        Vector vector = engine.adopt(values);
        same("normInf with " + odd + " at " + position, engine.normInf(vector), Math.abs(odd));
        require(!Double.isFinite(engine.norm2(vector)), "norm2 hid " + odd + " at " + position);
      }
    }
  }

  private static void matrix(Engine engine) {
    for (int n : new int[] {1, 5, 300}) {
      double[] u = Samples.whole(n, 1);
      double[] v = Samples.whole(n, 2);
      double[] w = Samples.whole(n, 3);
      Vector input = engine.adopt(w.clone());
      Vector product = engine.adopt(new double[n]);
      Arrays.fill(engine.stage(product), Double.NaN);
      engine.publish(product);

      SymmetricMatrix matrix = engine.matrix(n);
      matrix.multiply(input, product);
      same("I w", engine.fetch(product), w);

      matrix.update(7, input, input);
      matrix.reset(3);
      matrix.update(0.5, engine.adopt(u.clone()), engine.adopt(v.clone()));
      double uw = dot(u, w);
      double vw = dot(v, w);
      double[] expected = new double[n];
      Arrays.setAll(expected, k -> 3 * w[k] + 0.5 * (u[k] * vw + v[k] * uw) + 0.0);
      matrix.multiply(input, product);
      same("A w", engine.fetch(product), expected);

      double[] saved = engine.fetch(matrix.entries());
      same("A w from saved entries", restoreAndMultiply(engine, saved, w), expected);
      try (Engine scalar = Conformance.scalar()) {
        same("A w from saved entries, on scalar", restoreAndMultiply(scalar, saved, w), expected);
      }
    }
  }

  private static double[] restoreAndMultiply(Engine engine, double[] entries, double[] w) {
    SymmetricMatrix matrix = engine.matrix(w.length);
    System.arraycopy(entries, 0, engine.stage(matrix.entries()), 0, entries.length);
    engine.publish(matrix.entries());
    Vector product = engine.allocate(w.length);
    matrix.multiply(engine.adopt(w), product);
    return engine.fetch(product);
  }

  private static void memory(Engine engine) {
    require(engine.freeBytes() > 0, "no memory is free");
    require(engine.fits(1024, 0) && !engine.fits(1L << 60, 0), "it misjudges what fits");
    engine.requireMemory(1024);
    try {
      engine.requireMemory(1L << 60);
    } catch (BackendException refusal) {
      return;
    }
    throw new Mismatch("an exabyte was not refused");
  }

  private static void tasks(Engine engine) {
    var runs = new AtomicIntegerArray(100);
    engine.parallel(runs.length(), runs::incrementAndGet);
    for (int task = 0; task < runs.length(); task++) {
      same("the number of runs of task " + task, runs.get(task), 1);
    }
    var failure = new IllegalStateException("from a task");
    try {
      engine.parallel(
          8,
          task -> {
            if (task == 5) {
              throw failure;
            }
          });
    } catch (IllegalStateException caught) {
      require(failure.equals(caught), "a task's failure came back as " + caught);
      return;
    }
    throw new Mismatch("a task's failure was lost");
  }

  private static double dot(double[] a, double[] b) {
    double sum = 0;
    for (int k = 0; k < a.length; k++) {
      sum += a[k] * b[k];
    }
    return sum;
  }
}
