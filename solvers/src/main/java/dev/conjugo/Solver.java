package dev.conjugo;

import dev.conjugo.internal.checkpoint.CheckpointFailure;
import dev.conjugo.internal.driver.Solves;
import dev.conjugo.internal.objective.ConstrainedSpec;
import dev.conjugo.internal.objective.FormulaSpec;
import dev.conjugo.kernels.internal.data.Data;
import dev.conjugo.kernels.internal.data.IndexData;
import dev.conjugo.kernels.internal.numerics.workspace.BoundsAndPenalty;
import dev.conjugo.kernels.internal.numerics.workspace.PerVariable;
import java.util.Objects;

/**
 * Solves one objective many times with other numbers, as in time stepping, penalty paths and
 * refits. It plans at the first solve. After that, new numbers keep the plan, the kernels and the
 * vectors. A change of structure, such as another size or table of indices, is planned again.
 *
 * <pre>{@code
 * try (Solver solver = minimizer.prepare(objective, n)) {
 *   for (int step = 0; step < steps; step++) {
 *     u = solver.set("old", u).set("dt", dt).minimize(u).x();
 *   }
 * }
 * }</pre>
 *
 * <p>It belongs to one thread at a time. Arrays are not copied: after changing one, set it again.
 */
public final class Solver implements AutoCloseable {
  private final Solves solves;
  private final int n;
  private boolean closed;
  private boolean busy;

  Solver(Solves solves, int n) {
    this.solves = solves;
    this.n = n;
  }

  /** Sets a parameter, as {@link Objective#with(String, double)} does. */
  public Solver set(String name, double value) {
    solves.set(name, FormulaSpec.of(spec().smooth(), name).with(name, value));
    return this;
  }

  /** Sets a data array. */
  public Solver set(String name, double[] values) {
    return set(name, Data.of(Objects.requireNonNull(values, "values")));
  }

  /** Sets a data array of this shape, whose last index moves fastest. */
  public Solver set(String name, double[] values, int... shape) {
    return set(name, Matrix.array(values, shape));
  }

  /** Sets an array of whole numbers. */
  public Solver set(String name, int[] values) {
    return set(name, new IndexData(Objects.requireNonNull(values, "values")));
  }

  /** Sets categories, numbered from 1 to {@code levels}. */
  public Solver set(String name, int[] categories, int levels) {
    return set(name, IndexData.ofCategories(name, categories, levels));
  }

  /** Sets a matrix. */
  public Solver set(String name, Matrix matrix) {
    return set(name, matrix.data());
  }

  private Solver set(String name, Data values) {
    solves.set(name, FormulaSpec.of(spec().smooth(), name).with(name, values));
    return this;
  }

  /** Replaces the bounds. Those that a formula declares after {@code over} stay. */
  public Solver within(double lower, double upper) {
    return within(PerVariable.of(lower), PerVariable.of(upper));
  }

  /** The same with bounds for each variable. */
  public Solver within(double[] lower, double[] upper) {
    return within(PerVariable.of(lower), PerVariable.of(upper));
  }

  /** The same with one upper bound for all. */
  public Solver within(double[] lower, double upper) {
    return within(PerVariable.of(lower), PerVariable.of(upper));
  }

  /** The same with one lower bound for all. */
  public Solver within(double lower, double[] upper) {
    return within(PerVariable.of(lower), PerVariable.of(upper));
  }

  private Solver within(PerVariable lower, PerVariable upper) {
    return constrain(new BoundsAndPenalty(lower, upper, spec().constraints().weights()));
  }

  /** Replaces the weight of the L1 penalty. */
  public Solver plusL1(double weight) {
    return plusL1(PerVariable.of(weight));
  }

  /** The same with a weight for each variable. */
  public Solver plusL1(double[] weights) {
    return plusL1(PerVariable.of(weights));
  }

  private Solver plusL1(PerVariable weights) {
    BoundsAndPenalty old = spec().constraints();
    return constrain(new BoundsAndPenalty(old.lower(), old.upper(), weights));
  }

  private Solver constrain(BoundsAndPenalty constraints) {
    constraints.requireSize(n);
    solves.constrain(constraints.checked());
    return this;
  }

  /**
   * As {@link Minimizer#minimize(Objective, double[])}. Budgets and the time limit hold for each
   * solve, and each result has an x of its own.
   */
  public Result minimize(double[] start) {
    requireIdle();
    if (start.length != n) {
      throw new IllegalArgumentException(
          "The solver was prepared for %s variables, but the start has %s"
              .formatted(n, start.length));
    }
    busy = true;
    try {
      return new Result(solves.minimize(start));
    } catch (CheckpointFailure e) {
      throw Minimizer.publish(e);
    } finally {
      busy = false;
    }
  }

  /** Releases its threads and its memory. Closing it again does nothing. */
  @Override
  public void close() {
    if (!closed) {
      requireIdle();
      closed = true;
      solves.close();
    }
  }

  private ConstrainedSpec spec() {
    requireIdle();
    return solves.spec();
  }

  private void requireIdle() {
    if (closed || busy) {
      throw new IllegalStateException(
          closed ? "The solver is closed" : "The solver is in the middle of a solve");
    }
  }
}
