package dev.conjugo;

import dev.conjugo.internal.auto.MethodRequest;
import dev.conjugo.internal.checkpoint.CheckpointFailure;
import dev.conjugo.internal.checkpoint.CheckpointReader;
import dev.conjugo.internal.direction.PreconditionerSpec;
import dev.conjugo.internal.driver.Budget;
import dev.conjugo.internal.driver.CheckpointSchedule;
import dev.conjugo.internal.driver.EngineChoice;
import dev.conjugo.internal.driver.Settings;
import dev.conjugo.internal.driver.Solve;
import dev.conjugo.internal.driver.Solves;
import dev.conjugo.internal.driver.StoppingCriteria;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Settings for minimising, immutable and safe to share between threads.
 *
 * <pre>{@code
 * Result result = Minimizer.builder().method(Method.PKT).build().minimize(objective, start);
 * }</pre>
 */
public final class Minimizer {
  private final Builder origin;
  private final Settings settings;

  private Minimizer(Builder origin) {
    this.origin = origin;
    this.settings = origin.settings();
  }

  /**
   * A builder with the defaults: {@link Method#AUTO}, and the stop test that {@link
   * Builder#tolerance} describes.
   */
  public static Builder builder() {
    return new Builder();
  }

  /** A builder with these settings, say to give one solve its own observer or checkpoint. */
  public Builder toBuilder() {
    return new Builder(origin);
  }

  /**
   * Minimises from the start, which is never modified. What your code throws is rethrown here, the
   * very same object; {@link Result#salvagedFrom} then gives the best point.
   *
   * @throws IllegalArgumentException if the objective or the method cannot take this size
   * @throws dev.conjugo.kernels.BackendException if the backend is unavailable or lacks the memory
   */
  public Result minimize(Objective objective, double[] start) {
    try {
      return new Result(Solve.minimize(settings, objective.spec(origin.cancellation), start));
    } catch (CheckpointFailure e) {
      throw publish(e);
    }
  }

  /**
   * Goes on from a checkpoint as if the solve had never stopped. The objective, the method and the
   * search must be those that wrote it. If {@link Method#AUTO} now chooses otherwise, or the
   * preconditioner differs, the solve keeps its point and counts and restarts its directions.
   * Tolerances and budgets may differ; budgets count from the original start.
   *
   * @throws CheckpointException if the file is missing, truncated, corrupt or of another solve
   */
  public Result resume(Objective objective, Path checkpoint) {
    try {
      return new Result(Solve.resume(settings, objective.spec(origin.cancellation), checkpoint));
    } catch (CheckpointFailure e) {
      throw publish(e);
    }
  }

  /**
   * The number of variables of the solve that wrote a checkpoint, for making its objective's data.
   *
   * @throws CheckpointException if the file is missing, truncated or corrupt
   */
  public static int checkpointSize(Path checkpoint) {
    try (var reader = CheckpointReader.open(checkpoint)) {
      return reader.header().n();
    } catch (CheckpointFailure e) {
      throw publish(e);
    }
  }

  /** A solver for many solves of this objective, with n variables. Its names may be set later. */
  public Solver prepare(Objective objective, int n) {
    if (n < 1) {
      throw new IllegalArgumentException("There must be at least 1 variable, not " + n);
    }
    return new Solver(new Solves(settings, objective.spec(origin.cancellation), true), n);
  }

  /** What a solve with n variables would do, whether or not it fits in memory. */
  public Explanation explain(Objective objective, int n) {
    try (Solve solve = plan(objective, n)) {
      return new Explanation(solve.forecast(), () -> objective.spec(null).stages(n));
    }
  }

  /**
   * Throws what {@link #minimize} would for a size that cannot run, counting the memory of a start
   * that is not yet allocated.
   */
  public void requireFits(Objective objective, int n) {
    try (Solve solve = plan(objective, n)) {
      solve.requireFits();
    }
  }

  /**
   * Minimises from the objective's {@link Objective#start own start}, at its {@link Objective#size
   * own size}.
   *
   * @throws IllegalArgumentException if nothing in it settles the number of variables
   */
  public Result minimize(Objective objective) {
    int n =
        objective
            .size()
            .orElseThrow(
                () ->
                    new IllegalArgumentException(
                        "The objective does not settle its number of variables: give a start"));
    return minimize(objective, objective.start(n));
  }

  private Solve plan(Objective objective, int n) {
    return new Solve(settings, objective.spec(origin.cancellation), n);
  }

  /** The public exception for a failure, with the best point that it may carry. */
  static CheckpointException publish(CheckpointFailure failure) {
    Throwable cause = failure.getCause();
    var exception =
        cause == null
            ? new CheckpointException(failure.reason())
            : new CheckpointException(failure.reason(), cause);
    Arrays.stream(failure.getSuppressed()).forEach(exception::addSuppressed);
    return exception;
  }

  /** Collects settings. A bad one throws {@link IllegalArgumentException}, here or in build. */
  public static final class Builder {
    private static final long DEFAULT_ITERATIONS = 100_000;
    private static final Duration FOR_EVER = Duration.ofNanos(Long.MAX_VALUE);

    private Method method = Method.AUTO;
    private @Nullable LineSearch lineSearch;
    private @Nullable Protocol protocol;
    private @Nullable Boolean powellRestart;
    private @Nullable Preconditioning preconditioning;
    private @Nullable Preconditioner preconditioner;
    private @Nullable Norm norm;
    private @Nullable Double tolerance;
    private double target = Double.NEGATIVE_INFINITY;
    private double relativeGradient;
    private double relativeChange;
    private @Nullable Long maxIterations;
    private long maxEvaluations = Long.MAX_VALUE;
    private long nanoseconds = Long.MAX_VALUE;
    private @Nullable String backend;
    private @Nullable Integer threads;
    private final List<Observer> observers = new ArrayList<>();
    private @Nullable Cancellation cancellation;
    private @Nullable CheckpointSchedule checkpoints;

    private Builder() {}

    private Builder(Builder other) {
      method = other.method;
      lineSearch = other.lineSearch;
      protocol = other.protocol;
      powellRestart = other.powellRestart;
      preconditioning = other.preconditioning;
      preconditioner = other.preconditioner;
      norm = other.norm;
      tolerance = other.tolerance;
      target = other.target;
      relativeGradient = other.relativeGradient;
      relativeChange = other.relativeChange;
      maxIterations = other.maxIterations;
      maxEvaluations = other.maxEvaluations;
      nanoseconds = other.nanoseconds;
      backend = other.backend;
      threads = other.threads;
      observers.addAll(other.observers);
      cancellation = other.cancellation;
      checkpoints = other.checkpoints;
    }

    /** The method; {@link Method#AUTO} by default. */
    public Builder method(Method method) {
      this.method = Objects.requireNonNull(method, "method");
      return this;
    }

    /** The search; the method's own by default. */
    public Builder lineSearch(LineSearch lineSearch) {
      this.lineSearch = Objects.requireNonNull(lineSearch, "lineSearch");
      return this;
    }

    /** Takes from a paper whichever of search, restart, norm, tolerance and cap is not set here. */
    public Builder protocol(Protocol protocol) {
      this.protocol = Objects.requireNonNull(protocol, "protocol");
      return this;
    }

    /** Whether to drop the last direction when |gp| is at least 0.2 gg; on for ccomb and pkt. */
    public Builder powellRestart(boolean on) {
      powellRestart = on;
      return this;
    }

    /** Whether to precondition from a formula's structure. */
    public Builder precondition(Preconditioning preconditioning) {
      this.preconditioning = Objects.requireNonNull(preconditioning, "preconditioning");
      return this;
    }

    /** Your own preconditioner, in place of the structure's. */
    public Builder preconditioner(Preconditioner preconditioner) {
      this.preconditioner = Objects.requireNonNull(preconditioner, "preconditioner");
      return this;
    }

    /**
     * Converged then means a gradient norm of at most this, and no more. By default it means a norm
     * of at most 1e-6, that next to nothing is left to gain, and for a formula that no way down
     * from a saddle was found.
     */
    public Builder tolerance(double tolerance) {
      require(
          tolerance >= 0 && Double.isFinite(tolerance),
          "The tolerance must be finite and at least 0",
          tolerance);
      this.tolerance = tolerance;
      return this;
    }

    /** The gradient's norm; {@link Norm#INF} by default. */
    public Builder norm(Norm norm) {
      this.norm = Objects.requireNonNull(norm, "norm");
      return this;
    }

    /** Also stops once f is at most this. */
    public Builder targetValue(double target) {
      require(Double.isFinite(target), "The target value must be finite", target);
      this.target = target;
      return this;
    }

    /** Also stops once the gradient norm is at most this fraction of that at the start. */
    public Builder relativeGradient(double fraction) {
      require(fraction > 0 && fraction < 1, "The relative gradient must be in (0, 1)", fraction);
      relativeGradient = fraction;
      return this;
    }

    /**
     * Also stops once an iteration changes f by at most this fraction of its whole decrease since
     * the start, a measure that the sign and the offset of f do not affect.
     */
    public Builder relativeChange(double fraction) {
      require(fraction > 0 && fraction < 1, "The relative change must be in (0, 1)", fraction);
      relativeChange = fraction;
      return this;
    }

    /** The most iterations; 100000 by default. With 0, only the start is evaluated. */
    public Builder maxIterations(long iterations) {
      require(iterations >= 0, "The iteration budget must be at least 0", iterations);
      maxIterations = iterations;
      return this;
    }

    /** The most evaluations, that of the start included; unlimited by default. */
    public Builder maxEvaluations(long evaluations) {
      require(evaluations >= 1, "The evaluation budget must be at least 1", evaluations);
      maxEvaluations = evaluations;
      return this;
    }

    /**
     * Counted from the call, with planning and set-ups, which it also ends; unlimited by default.
     */
    public Builder timeLimit(Duration limit) {
      require(!limit.isNegative(), "The time limit must be at least 0", limit);
      nanoseconds = nanoseconds(limit);
      return this;
    }

    /** {@code auto}, {@code scalar}, {@code simd} or {@code cuda}; overrides conjugo.backend. */
    public Builder backend(String backend) {
      this.backend = EngineChoice.knownBackend(backend);
      return this;
    }

    /** The most host threads for one solve; overrides conjugo.threads. All cores by default. */
    public Builder threads(int threads) {
      require(threads >= 1, "The number of threads must be at least 1", threads);
      this.threads = threads;
      return this;
    }

    /** Adds an observer. Solves that share this minimizer call it each from their own thread. */
    public Builder observer(Observer observer) {
      observers.add(Objects.requireNonNull(observer, "observer"));
      return this;
    }

    /** Lets another thread stop the solve. */
    public Builder cancellation(Cancellation cancellation) {
      this.cancellation = Objects.requireNonNull(cancellation, "cancellation");
      return this;
    }

    /**
     * Replaces the file, atomically, each time this much time has passed, and when a budget, an
     * observer, a cancellation or an interrupt stops the solve. A path that cannot be written is
     * refused before the solve starts.
     */
    public Builder checkpoint(Path file, Duration every) {
      require(!every.isNegative(), "The checkpoint interval must be at least 0", every);
      checkpoints =
          new CheckpointSchedule(Objects.requireNonNull(file), Long.MAX_VALUE, nanoseconds(every));
      return this;
    }

    /** As {@link #checkpoint(Path, Duration)}, every so many iterations. */
    public Builder checkpoint(Path file, long everyIterations) {
      require(everyIterations >= 1, "The checkpoint interval must be at least 1", everyIterations);
      checkpoints =
          new CheckpointSchedule(Objects.requireNonNull(file), everyIterations, Long.MAX_VALUE);
      return this;
    }

    /** The minimizer. Later changes to this builder do not reach it. */
    public Minimizer build() {
      return new Minimizer(new Builder(this));
    }

    private Settings settings() {
      Norm usualNorm = protocol == null ? Norm.INF : protocol.norm();
      double usualTolerance = protocol == null ? 1e-6 : protocol.tolerance();
      long usualCap =
          protocol == null
              ? DEFAULT_ITERATIONS
              : protocol.maxIterations().orElse(DEFAULT_ITERATIONS);
      return new Settings(
          request(),
          new StoppingCriteria(
              Objects.requireNonNullElse(norm, usualNorm) == Norm.TWO,
              Objects.requireNonNullElse(tolerance, usualTolerance),
              tolerance == null && protocol == null,
              target,
              relativeGradient,
              relativeChange),
          new Budget(
              Objects.requireNonNullElse(maxIterations, usualCap), maxEvaluations, nanoseconds),
          new EngineChoice(backend, threads),
          ProgressView.shownTo(List.copyOf(observers)),
          cancellation == null ? () -> false : cancellation::isCancelled,
          checkpoints);
    }

    private MethodRequest request() {
      LineSearch search =
          lineSearch == null && protocol != null ? protocol.lineSearch(method) : lineSearch;
      Boolean usualRestart = protocol == Protocol.ANDREI ? Boolean.TRUE : null;
      return new MethodRequest(
          method.spec(),
          search == null ? null : search.conditions(),
          powellRestart == null ? usualRestart : powellRestart,
          preconditioning == null
              ? method.equals(Method.AUTO)
              : preconditioning == Preconditioning.AUTO,
          preconditioner == null
              ? null
              : new PreconditionerSpec.Code(preconditioner::update, preconditioner::apply));
    }

    private static long nanoseconds(Duration duration) {
      return duration.compareTo(FOR_EVER) < 0 ? duration.toNanos() : Long.MAX_VALUE;
    }

    private static void require(boolean holds, String rule, Object value) {
      if (!holds) {
        throw new IllegalArgumentException(rule + ", not " + value);
      }
    }
  }
}
