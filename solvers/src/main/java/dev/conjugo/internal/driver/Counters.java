package dev.conjugo.internal.driver;

import dev.conjugo.internal.checkpoint.Archive;
import dev.conjugo.internal.checkpoint.CheckpointReader;
import dev.conjugo.internal.direction.Allowance;
import dev.conjugo.kernels.internal.threads.StopCheck;
import java.util.function.BooleanSupplier;
import java.util.function.IntSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** What a solve has spent, and whether it may go on. */
final class Counters implements Allowance {
  private final Budget budget;
  private final BooleanSupplier cancelled;
  private long iterations;
  private long evaluations;
  private long restarts;
  private double otherWork;
  private IntSupplier mostCalls = () -> 1;
  private long began = System.nanoTime();

  Counters(Budget budget, BooleanSupplier cancelled) {
    this.budget = budget;
    this.cancelled = cancelled;
  }

  /** For another solve. */
  void reset() {
    iterations = 0;
    evaluations = 0;
    restarts = 0;
    otherWork = 0;
    began = System.nanoTime();
  }

  /** Takes how many counts the next evaluation may make, all of which must fit the budget. */
  void reserve(IntSupplier calls) {
    mostCalls = calls;
  }

  long iterations() {
    return iterations;
  }

  long evaluations() {
    return evaluations;
  }

  long restarts() {
    return restarts;
  }

  double seconds() {
    return nanoseconds() / 1e9;
  }

  void countIteration() {
    iterations++;
  }

  @Override
  public void countEvaluation() {
    evaluations++;
  }

  void countRestart() {
    restarts++;
  }

  /** Whether the budgets allow at least this fraction again of what has been spent. */
  boolean mayGoOnFor(double fraction) {
    return (1 + fraction) * (double) iterations <= (double) budget.iterations()
        && (1 + fraction) * (double) evaluations <= (double) budget.evaluations()
        && (1 + fraction) * (double) nanoseconds() <= (double) budget.nanoseconds();
  }

  /** An action that sets the counts back to what they are now. The time goes on. */
  Runnable mark() {
    long[] marked = {iterations, evaluations, restarts};
    double markedWork = otherWork;
    return () -> {
      otherWork = markedWork;
      iterations = marked[0];
      evaluations = marked[1];
      restarts = marked[2];
    };
  }

  /** A request from outside to stop, if there is one. */
  @Nullable Termination stopRequest() {
    if (cancelled.getAsBoolean()) {
      return Termination.CANCELLED;
    }
    return Thread.currentThread().isInterrupted() ? Termination.INTERRUPTED : null;
  }

  /** Throws {@link Stop} unless another iteration may begin. */
  void permitIteration() {
    if (iterations >= budget.iterations()) {
      throw new Stop(Termination.MAX_ITERATIONS);
    }
    permitEvaluation();
  }

  /** Throws {@link Stop} unless another evaluation may begin. */
  @Override
  public void permitEvaluation() {
    permit(hasEvaluationLeft());
  }

  @Override
  public void permitWork() {
    permit(true);
  }

  boolean hasEvaluationLeft() {
    return evaluations <= budget.evaluations() - mostCalls.getAsInt();
  }

  private void permit(boolean evaluationsAllow) {
    Termination request = stopRequest();
    if (request != null) {
      throw new Stop(request);
    }
    if (!evaluationsAllow) {
      throw new Stop(Termination.MAX_EVALUATIONS);
    }
    if (nanoseconds() >= budget.nanoseconds()) {
      throw new Stop(Termination.TIME_LIMIT);
    }
  }

  @Override
  public void spend(double work) {
    otherWork += work;
  }

  @Override
  public double spent() {
    return (double) evaluations + otherWork;
  }

  /** Runs work that a time limit or a cancellation may end midway. */
  <T extends @Nullable Object> T stoppably(Supplier<T> work) {
    return StopCheck.during(this::permitWork, work);
  }

  /** Takes the counts of a checkpoint whose solve was never planned. */
  void restore(CheckpointReader reader) {
    iterations = reader.count("counters/iterations");
    evaluations = reader.count("counters/evaluations");
    restarts = reader.count("counters/restarts");
    began -= reader.count("counters/nanoseconds");
  }

  void archive(Archive archive) {
    Archive section = archive.section("counters", 1);
    iterations = section.count("iterations", iterations);
    evaluations = section.count("evaluations", evaluations);
    restarts = section.count("restarts", restarts);
    otherWork = section.has("other-work") ? section.number("other-work", otherWork) : 0;
    long spent = nanoseconds();
    began -= section.count("nanoseconds", spent) - spent;
  }

  private long nanoseconds() {
    return System.nanoTime() - began;
  }
}
