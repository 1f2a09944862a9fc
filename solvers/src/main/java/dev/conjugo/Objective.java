package dev.conjugo;

import dev.conjugo.internal.objective.CallbackSpec;
import dev.conjugo.internal.objective.ChunkedCallback;
import dev.conjugo.internal.objective.ConstrainedSpec;
import dev.conjugo.internal.objective.FormulaSpec;
import dev.conjugo.internal.objective.ObjectiveSpec;
import dev.conjugo.kernels.internal.compiler.bind.Formula;
import dev.conjugo.kernels.internal.compiler.bind.SizeFromData;
import dev.conjugo.kernels.internal.data.Data;
import dev.conjugo.kernels.internal.data.IndexData;
import dev.conjugo.kernels.internal.numerics.workspace.BoundsAndPenalty;
import dev.conjugo.kernels.internal.numerics.workspace.PerVariable;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalInt;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A smooth function to minimise: a formula, or code that gives the value and the gradient. It may
 * have bounds and an L1 penalty. It is immutable, and takes its number of variables from the start.
 */
public final class Objective {
  /** A multiple of every block length up to 6, and of 8. */
  private static final int CHUNK = 7680;

  /** Code that gives the value and the gradient in one call. */
  @FunctionalInterface
  public interface Callback {
    /**
     * Returns the value at x, or NaN or infinity outside the domain. Both arrays are the solver's
     * own: keep neither, and leave x as it is.
     *
     * @param gradient holds stale values; set every entry
     * @throws InterruptedException to end the solve as {@link Status#INTERRUPTED}
     */
    double evaluate(double[] x, double[] gradient) throws InterruptedException;
  }

  /** A {@link Callback} that is slow enough to be worth stopping in mid-evaluation. */
  @FunctionalInterface
  public interface CancellableCallback {
    /**
     * As {@link Callback#evaluate}. Whatever it throws once the solve has been cancelled ends the
     * solve as {@link Status#CANCELLED}.
     *
     * @param cancellation the solve's own, to poll or to listen to
     */
    double evaluate(double[] x, double[] gradient, Cancellation cancellation)
        throws InterruptedException;
  }

  /** Code that works on one range of the variables, on several threads at once. */
  @FunctionalInterface
  public interface ChunkCallback {
    /**
     * Sets the gradient's entries {@code from} (inclusive) to {@code to} (exclusive) and no others,
     * and returns that range's share of the value. It may read all of x.
     */
    double evaluate(double[] x, double[] gradient, int from, int to);
  }

  private final @Nullable FormulaSpec formula;

  /** Made anew for each solve, since user code may ask for that solve's cancellation. */
  private final Function<Cancellation, ObjectiveSpec> spec;

  private final BoundsAndPenalty constraints;

  /** By the name of the unknown. */
  private final Map<String, PerVariable> starts;

  private Objective(FormulaSpec formula) {
    this(formula, cancellation -> formula, BoundsAndPenalty.NONE, Map.of());
  }

  private Objective(Function<Cancellation, ObjectiveSpec> callback) {
    this(null, callback, BoundsAndPenalty.NONE, Map.of());
  }

  private Objective(
      @Nullable FormulaSpec formula,
      Function<Cancellation, ObjectiveSpec> spec,
      BoundsAndPenalty constraints,
      Map<String, PerVariable> starts) {
    this.starts = starts;
    this.formula = formula;
    this.spec = spec;
    this.constraints = constraints;
  }

  /**
   * A function in the formula language, which is differentiated and compiled.
   *
   * @throws dev.conjugo.kernels.FormulaException if the text cannot be read
   */
  public static Objective formula(String text) {
    return new Objective(new FormulaSpec(Formula.parse(text), Map.of(), Map.of()));
  }

  /** A function computed by your code, on the thread that calls the minimizer. */
  public static Objective of(Callback callback) {
    Objects.requireNonNull(callback, "callback");
    return new Objective(cancellation -> CallbackSpec.of(engine -> callback::evaluate, false));
  }

  /**
   * As {@link #of}, for slow code that must learn of cancellation while it runs. {@link
   * Method#AUTO} then spends more memory to save evaluations.
   */
  public static Objective cancellable(CancellableCallback callback) {
    Objects.requireNonNull(callback, "callback");
    return new Objective(
        cancellation ->
            CallbackSpec.of(
                engine -> (x, gradient) -> callback.evaluate(x, gradient, cancellation), true));
  }

  /**
   * A function of up to 1000 variables whose gradient you do not have. It comes from differences,
   * and each of their 2n to 4n calls counts as an evaluation. A solve converges only if they are
   * precise enough for its tolerance.
   */
  public static Objective ofValue(ToDoubleFunction<double[]> value) {
    Objects.requireNonNull(value, "value");
    return new Objective(cancellation -> CallbackSpec.ofValue(value));
  }

  /** As {@link #chunked(int, ChunkCallback)}, with chunks of 7680 variables. */
  public static Objective chunked(ChunkCallback callback) {
    return chunked(CHUNK, callback);
  }

  /**
   * A function computed by your code in chunks, across the solver's threads. The shares are added
   * in order, so the value does not depend on the number of threads.
   */
  public static Objective chunked(int length, ChunkCallback callback) {
    if (length < 1) {
      throw new IllegalArgumentException("A chunk's length must be at least 1, not " + length);
    }
    Objects.requireNonNull(callback, "callback");
    return new Objective(
        cancellation ->
            CallbackSpec.of(
                engine -> new ChunkedCallback(engine, length, callback::evaluate), false));
  }

  /**
   * This formula with a value for one of its parameters, or in place of a definition without
   * arguments.
   */
  public Objective with(String name, double value) {
    return new Objective(FormulaSpec.of(formula, name).with(name, value)).like(this);
  }

  /**
   * This formula with values for one of its data arrays. The array is not copied: leave it
   * unchanged while a solve runs.
   */
  public Objective with(String name, double[] values) {
    return with(name, Data.of(Objects.requireNonNull(values, "values")));
  }

  /**
   * The same for an array of this shape, whose last index moves fastest, as in {@code B[e, k, j]}.
   */
  public Objective with(String name, double[] values, int... shape) {
    return with(name, Matrix.array(values, shape));
  }

  /** The same for whole numbers, such as indices, which in a formula count from 1. */
  public Objective with(String name, int[] values) {
    return with(name, new IndexData(Objects.requireNonNull(values, "values")));
  }

  /** The same for categories, numbered from 1 to {@code levels}. Not all of them need occur. */
  public Objective with(String name, int[] categories, int levels) {
    return with(name, IndexData.ofCategories(name, categories, levels));
  }

  /** This formula with a matrix for one of its data arrays. */
  public Objective with(String name, Matrix matrix) {
    return with(name, matrix.data());
  }

  private Objective with(String name, Data data) {
    return new Objective(FormulaSpec.of(formula, name).with(name, data)).like(this);
  }

  /** This objective with a start for every entry of one {@link Unknown unknown}. */
  public Objective startingAt(String name, double value) {
    return startingAt(Map.of(name, PerVariable.of(value)));
  }

  /** The same with a value for each entry, row by row. The array is not copied. */
  public Objective startingAt(String name, double[] values) {
    return startingAt(Map.of(name, PerVariable.of(values)));
  }

  private Objective startingAt(Map<String, PerVariable> further) {
    var all = new HashMap<>(starts);
    all.putAll(further);
    return new Objective(formula, spec, constraints, Map.copyOf(all));
  }

  /** Its unknowns, where it has n variables in all. */
  public List<Unknown> unknowns(int n) {
    return Unknown.of(spec(null).unknowns(n));
  }

  /**
   * A new point of n variables, which is 0 but for what {@link #startingAt} has set.
   *
   * @throws IllegalArgumentException if a start has no such unknown, or the wrong length
   */
  public double[] start(int n) {
    List<Unknown> unknowns = unknowns(n);
    double[] x = new double[n];
    starts.forEach(
        (name, start) -> {
          Unknown unknown = Unknown.named(name, unknowns);
          double[] given = start.array();
          if (given != null && given.length != unknown.size()) {
            throw new IllegalArgumentException(
                "The start of %s has %s entries, not %s"
                    .formatted(name, given.length, unknown.size()));
          }
          IntStream.range(0, unknown.size()).forEach(k -> x[unknown.offset() + k] = start.get(k));
        });
    return x;
  }

  /** With the other's constraints and starts too. */
  private Objective like(Objective other) {
    return under(other.constraints).startingAt(other.starts);
  }

  /**
   * This objective with every variable kept from lower to upper, besides any bounds that it has. It
   * is never evaluated outside them. A bound may be infinite, and equal bounds fix a variable.
   *
   * @throws IllegalArgumentException if bounds are crossed or NaN
   */
  public Objective within(double lower, double upper) {
    return under(BoundsAndPenalty.bounds(PerVariable.of(lower), PerVariable.of(upper)));
  }

  /** The same with bounds for each variable. The arrays are not copied: leave them unchanged. */
  public Objective within(double[] lower, double[] upper) {
    return under(BoundsAndPenalty.bounds(PerVariable.of(lower), PerVariable.of(upper)));
  }

  /** The same with one upper bound for all. */
  public Objective within(double[] lower, double upper) {
    return under(BoundsAndPenalty.bounds(PerVariable.of(lower), PerVariable.of(upper)));
  }

  /** The same with one lower bound for all. */
  public Objective within(double lower, double[] upper) {
    return under(BoundsAndPenalty.bounds(PerVariable.of(lower), PerVariable.of(upper)));
  }

  /**
   * This objective plus weight |x[i]| for every variable. Those that the penalty holds at 0 come
   * out as exactly 0.
   *
   * @throws IllegalArgumentException if a weight is negative or not finite
   */
  public Objective plusL1(double weight) {
    return under(BoundsAndPenalty.l1(PerVariable.of(weight)));
  }

  /** The same with a weight for each variable, which may be 0. The array is not copied. */
  public Objective plusL1(double[] weights) {
    return under(BoundsAndPenalty.l1(PerVariable.of(weights)));
  }

  /**
   * Its bounds and L1 weights for n variables in a line, such as "lower 0; l1 0.5", with a checksum
   * in place of an array. It is empty if there are none.
   */
  public String constraints(int n) {
    return spec(null).constraints(n).toString();
  }

  private Objective under(BoundsAndPenalty further) {
    return new Objective(formula, spec, constraints.and(further), starts);
  }

  /**
   * Checks, without solving, that this can take n variables. A callback takes any number.
   *
   * @throws dev.conjugo.kernels.FormulaException if a name has no value or an index is out of range
   */
  public void check(int n) {
    spec(null).constraints(n);
    if (formula != null) {
      formula.check(n);
    }
  }

  /**
   * The values of an expression in this formula's names at a point, such as {@code "mean[r] for
   * r=1..rows(X)"}. They come row by row; without {@code for} there is one. It runs on the default
   * backend, and needs values only for the names that it reads.
   *
   * @throws dev.conjugo.kernels.FormulaException if the text cannot be read or an index is out of
   *     range
   * @throws IllegalArgumentException if this is no formula
   */
  public double[] evaluate(String expression, double[] x) {
    try (Backend backend = Backend.open()) {
      return backend.evaluate(this, expression, x);
    }
  }

  /**
   * The number of variables that arrays of bounds or weights settle, or else a formula's named
   * unknowns or its data, if any does.
   */
  public OptionalInt size() {
    FormulaSpec sizing =
        formula != null
            ? formula
            : spec(null).smooth().declaring().stream().findFirst().orElse(null);
    return sizing != null && constraints.size().isEmpty()
        ? SizeFromData.of(sizing.formula(), sizing.parameters(), sizing.data())
        : constraints.size();
  }

  /**
   * The sum of this and another objective of any kind, such as a loss and a regulariser. The sum of
   * two formulas is a formula. They share their names, unless both have already set one to
   * different values: then each keeps its own, and {@link #with} sets this one's. In any other sum,
   * set a formula's names before adding it; it keeps its compiled passes and its preconditioner.
   * The sum has the bounds and the penalties of both.
   */
  public Objective plus(Objective other) {
    FormulaSpec sum =
        other.formula == null || formula == null ? null : formula.plus(other.formula).orElse(null);
    Objective smooth =
        sum != null
            ? new Objective(sum)
            : new Objective(
                cancellation ->
                    CallbackSpec.sum(spec.apply(cancellation), other.spec.apply(cancellation)));
    return smooth.like(other).like(this);
  }

  @Override
  public String toString() {
    return formula != null ? formula.formula().text() : "callback";
  }

  ConstrainedSpec spec(@Nullable Cancellation cancellation) {
    return new ConstrainedSpec(
        spec.apply(cancellation == null ? new Cancellation() : cancellation), constraints);
  }
}
