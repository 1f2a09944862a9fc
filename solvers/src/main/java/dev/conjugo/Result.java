package dev.conjugo;

import dev.conjugo.internal.driver.Outcome;
import dev.conjugo.internal.driver.Salvage;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/** How a solve ended, and the best point that it found. */
public final class Result {
  private final Outcome outcome;

  Result(Outcome outcome) {
    this.outcome = outcome;
  }

  /**
   * The best point of the solve that this exception ended, as {@link Status#ABORTED}. It rides
   * among the suppressed exceptions, so it is absent if the exception's class disables those.
   */
  public static Optional<Result> salvagedFrom(Throwable thrown) {
    return Salvage.find(thrown).map(Result::new);
  }

  /** The point. The array is yours: it is not copied, and the solver no longer uses it. */
  public double[] x() {
    return outcome.x();
  }

  /** The unknowns that make up {@link #x}, in their order. */
  public List<Unknown> unknowns() {
    return Unknown.of(outcome.unknowns());
  }

  /** The entries of the unknown of this name, row by row, in a new array. */
  public double[] values(String name) {
    Unknown unknown = Unknown.named(name, unknowns());
    return Arrays.copyOfRange(x(), unknown.offset(), unknown.offset() + unknown.size());
  }

  /** The value of an unknown that has one entry. */
  public double value(String name) {
    double[] values = values(name);
    if (values.length != 1) {
      throw new IllegalArgumentException(
          "'%s' has %s entries: use values.".formatted(name, values.length));
    }
    return values[0];
  }

  /** How many entries of {@link #x} equal one of their bounds. */
  public int variablesAtBounds() {
    return outcome.atBounds();
  }

  /** The value at {@link #x}, with any L1 penalty; NaN if the solve ended before one was known. */
  public double f() {
    return outcome.f();
  }

  /**
   * The gradient norm at {@link #x}, in the minimizer's norm. With bounds or L1, that of the least
   * subgradient.
   */
  public double gradientNorm() {
    return outcome.gradientNorm();
  }

  /**
   * Whether {@link #x} passes {@linkplain Minimizer.Builder#tolerance the stop test}. No other stop
   * counts.
   */
  public boolean converged() {
    return status() == Status.CONVERGED;
  }

  /** Why the solve ended. */
  public Status status() {
    return Status.valueOf(outcome.verdict().reason().name());
  }

  /** The status in words, with the likely cause and the remedy. */
  public String message() {
    return outcome.verdict().message();
  }

  /** The steps taken. */
  public long iterations() {
    return outcome.iterations();
  }

  /** The evaluations, each of the value together with the gradient. */
  public long evaluations() {
    return outcome.evaluations();
  }

  /** How often the method dropped its last direction or its history. */
  public long restarts() {
    return outcome.restarts();
  }

  /** The time taken, with planning and the compilation of kernels. */
  public double seconds() {
    return outcome.seconds();
  }

  /** The id of the method that was asked for, such as {@code auto}. */
  public String method() {
    return outcome.method();
  }

  /** What ran, for people: the method and its preconditioner, and the search of a named method. */
  public String algorithm() {
    return outcome.algorithm();
  }

  /** The backend's id: {@code scalar}, {@code simd} or {@code cuda}. */
  public String backend() {
    return outcome.backend();
  }

  /** The backend for people, with its vector width or its device. */
  public String backendDescription() {
    return outcome.backendDescription();
  }

  /** The host threads that the solve could use. */
  public int threads() {
    return outcome.threads();
  }

  @Override
  public String toString() {
    return "%s after %s iterations and %s evaluations, f = %s. %s"
        .formatted(status().id(), iterations(), evaluations(), f(), message());
  }
}
