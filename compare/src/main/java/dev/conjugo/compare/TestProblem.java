package dev.conjugo.compare;

import dev.conjugo.Objective;
import dev.conjugo.compare.internal.results.Labels;
import dev.conjugo.kernels.internal.numerics.workspace.PerVariable;
import dev.conjugo.problems.internal.Application;
import dev.conjugo.problems.internal.Catalogue;
import dev.conjugo.problems.internal.Inputs;
import dev.conjugo.problems.internal.Problem;
import dev.conjugo.problems.internal.Starts;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/** A named objective with its start, of one size or of any. Immutable. */
public final class TestProblem {
  /**
   * A built-in problem for people to read. The wording may change between releases.
   *
   * @param structure its class, such as "chain" or "blocks of 2"
   * @param sizes the numbers of variables that it takes
   * @param start its standard start
   * @param minimum what is known of its minimum
   * @param notes variants and pitfalls; may be empty
   */
  public record Description(
      String formula,
      String structure,
      String sizes,
      String start,
      String minimum,
      String source,
      String notes) {}

  private final String name;
  private final Function<OptionalInt, Objective> objective;

  /** Gives a new array each time. */
  private final IntFunction<double[]> start;

  private final OptionalInt size;
  private final @Nullable Problem builtIn;

  private TestProblem(
      String name,
      Function<OptionalInt, Objective> objective,
      IntFunction<double[]> start,
      OptionalInt size,
      @Nullable Problem builtIn) {
    this.name = Labels.checked("problem", name);
    this.objective = objective;
    this.start = start;
    this.size = size;
    this.builtIn = builtIn;
  }

  /** Your own problem, run at each of a campaign's sizes from the start that n maps to. */
  public static TestProblem of(String name, Objective objective, IntFunction<double[]> start) {
    Objects.requireNonNull(start, "start");
    return own(name, objective, n -> start.apply(n).clone());
  }

  /** Your own problem, whose one size is the start's length. The start is copied. */
  public static TestProblem of(String name, Objective objective, double[] start) {
    double[] copy = start.clone();
    return of(name, objective, n -> copy).at(copy.length);
  }

  /**
   * Your own problem, run at each of a campaign's sizes.
   *
   * @param start a formula in i and n such as {@code 1 - i/n}, or a list such as {@code (-1.2, 1)},
   *     which repeats. It is read by {@link #start}, which throws if it is not valid
   */
  public static TestProblem of(String name, Objective objective, String start) {
    Objects.requireNonNull(start, "start");
    return own(name, objective, n -> Starts.of(start, n));
  }

  /** The built-in problem with this id. An unknown id's error names the nearest. */
  public static TestProblem builtIn(String id) {
    return from(Catalogue.find(id));
  }

  /** All the built-in test functions. */
  public static List<TestProblem> all() {
    return Catalogue.all().stream().map(TestProblem::from).toList();
  }

  /** The built-in test functions that take any large size, or any multiple of 2 or 4. */
  public static List<TestProblem> scalable() {
    return Catalogue.all().stream().filter(Problem::scalable).map(TestProblem::from).toList();
  }

  /** The built-in problems on grids, meshes and matrices. They are not among {@link #all}. */
  public static List<TestProblem> applications() {
    return Catalogue.applications().stream().map(TestProblem::from).toList();
  }

  private static TestProblem own(String name, Objective objective, IntFunction<double[]> start) {
    Objects.requireNonNull(objective, "objective");
    return new TestProblem(name, size -> objective, start, OptionalInt.empty(), null);
  }

  private static TestProblem from(Problem problem) {
    Objective fixed = bind(Objective.formula(problem.formula()), Inputs.of(problem.data()));
    Function<OptionalInt, Objective> objective =
        problem.application() == null ? size -> fixed : size -> generate(problem, fixed, size);
    OptionalInt size =
        problem.scalable() ? OptionalInt.empty() : OptionalInt.of(problem.sizes().least());
    return new TestProblem(problem.id(), objective, problem::start, size, problem);
  }

  private static Objective generate(Problem application, Objective formula, OptionalInt size) {
    if (size.isPresent()) {
      return bind(formula, application.inputs(size.getAsInt()));
    }
    Inputs smallest = application.inputs(application.sizes().least());
    if (!smallest.data().isEmpty() || smallest.constraints().size().isPresent()) {
      throw needsSize(application.id());
    }
    return bind(formula, smallest);
  }

  private static IllegalStateException needsSize(String name) {
    return new IllegalStateException(
        "The data of " + name + " depends on its size: call at(n).objective()");
  }

  private static Objective bind(Objective formula, Inputs inputs) {
    Objective bound = formula;
    for (Map.Entry<String, Double> parameter : inputs.parameters().entrySet()) {
      bound = bound.with(parameter.getKey(), parameter.getValue());
    }
    for (Map.Entry<String, double[]> array : inputs.arrays().entrySet()) {
      bound = bound.with(array.getKey(), array.getValue());
    }
    for (Map.Entry<String, int[]> array : inputs.indices().entrySet()) {
      bound = bound.with(array.getKey(), array.getValue());
    }
    PerVariable lower = inputs.constraints().lower();
    PerVariable upper = inputs.constraints().upper();
    return lower.array() != null && upper.array() != null
        ? bound.within(lower.array(), upper.array())
        : bound.within(lower.uniform(), upper.uniform());
  }

  /** Its name in results and reports. */
  public String name() {
    return name;
  }

  /** What the catalogue says of a built-in problem; empty for one of your own. */
  public Optional<Description> description() {
    return Optional.ofNullable(builtIn)
        .map(
            problem ->
                new Description(
                    problem.formula(),
                    problem.family(),
                    problem.sizes().toString(),
                    problem.start(),
                    problem.minimum(),
                    problem.source() + (problem.unconfirmed() ? " (unconfirmed)" : ""),
                    problem.notes()));
  }

  /**
   * The function to minimise. Each call generates an application's data anew.
   *
   * @throws IllegalStateException if the data depends on the size, and {@link #at} has not set one
   */
  public Objective objective() {
    return objective.apply(size);
  }

  /** Its one size, or empty if it runs at a campaign's sizes. */
  public OptionalInt size() {
    return size;
  }

  /** The size at which one of the {@link #applications} is usually solved; else empty. */
  public OptionalInt usualSize() {
    Application application = builtIn == null ? null : builtIn.application();
    return application == null ? OptionalInt.empty() : OptionalInt.of(application.usualSize());
  }

  /**
   * The largest gradient entry at which it counts as solved: 1e-6, or an application's own. A
   * campaign has one tolerance for all its problems, and does not read this.
   */
  public double tolerance() {
    return builtIn == null ? Problem.USUAL_TOLERANCE : builtIn.tolerance();
  }

  /**
   * The start for n variables, in a new array.
   *
   * @throws IllegalArgumentException if it cannot take that size
   */
  public double[] start(int n) {
    requireSize(n);
    double[] x = start.apply(n);
    if (x.length != n) {
      throw new IllegalArgumentException(
          "The start of " + name + " has " + x.length + " entries for n = " + n);
    }
    return x;
  }

  /**
   * This problem at one size, whatever a campaign's sizes are.
   *
   * @throws IllegalArgumentException if it cannot take that size
   */
  public TestProblem at(int n) {
    requireSize(n);
    return new TestProblem(name, objective, start, OptionalInt.of(n), builtIn);
  }

  /** This problem with {@code amplitude * sin(i)} added to its start, so that its blocks differ. */
  public TestProblem perturbed(double amplitude) {
    return new TestProblem(
        name, objective, n -> Starts.perturb(start(n), amplitude), size, builtIn);
  }

  /**
   * This problem with its objective changed at each size n, as by {@code (f, n) -> f.within(0, 1)}.
   */
  public TestProblem changed(BiFunction<Objective, Integer, Objective> change) {
    Objects.requireNonNull(change, "change");
    return new TestProblem(
        name,
        n -> change.apply(objective.apply(n), n.orElseThrow(() -> needsSize(name))),
        start,
        size,
        builtIn);
  }

  @Override
  public String toString() {
    return name;
  }

  private void requireSize(int n) {
    if (builtIn != null) {
      builtIn.requireSize(n);
    }
    if (n < 1 || size.orElse(n) != n) {
      String valid = size.isPresent() ? "n = " + size.getAsInt() : "n >= 1";
      throw new IllegalArgumentException(name + " needs " + valid + ", not n = " + n);
    }
  }
}
