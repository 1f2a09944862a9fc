package dev.conjugo.internal.driver;

import dev.conjugo.Cancellation;
import dev.conjugo.Status;
import dev.conjugo.internal.checkpoint.Archive;
import org.jspecify.annotations.Nullable;

/** What a solve has spent, and whether it may go on. */
final class Counters {
  /** Unwinds a search to the driver. */
  static final class Stop extends RuntimeException {
    private static final long serialVersionUID = 1L;

    final Status status;

    Stop(Status status) {
      super(status.id(), null, false, false);
      this.status = status;
    }
  }

  final Budget budget;
  final Cancellation cancellation;
  long iterations;
  long evaluations;
  long restarts;
  private long began = System.nanoTime();

  Counters(Budget budget, @Nullable Cancellation cancellation) {
    this.budget = budget;
    this.cancellation = cancellation == null ? new Cancellation() : cancellation;
  }

  long nanoseconds() {
    return System.nanoTime() - began;
  }

  double seconds() {
    return nanoseconds() / 1e9;
  }

  /** A request from outside to stop, if there is one. */
  @Nullable Status request() {
    return cancellation.isCancelled()
        ? Status.CANCELLED
        : Thread.currentThread().isInterrupted() ? Status.INTERRUPTED : null;
  }

  /** Throws {@link Stop} unless another evaluation may begin. */
  void permitEvaluation() {
    Status request = request();
    if (request != null) {
      throw new Stop(request);
    }
    if (evaluations >= budget.evaluations()) {
      throw new Stop(Status.MAX_EVALUATIONS);
    }
    if (nanoseconds() >= budget.nanoseconds()) {
      throw new Stop(Status.TIME_LIMIT);
    }
  }

  void archive(Archive archive) {
    iterations = archive.count(iterations);
    evaluations = archive.count(evaluations);
    restarts = archive.count(restarts);
    long spent = nanoseconds();
    began -= archive.count(spent) - spent;
  }
}
