package dev.conjugo.internal.driver;

import dev.conjugo.kernels.BackendException;
import dev.conjugo.kernels.internal.numerics.workspace.Trial;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Runs a descent to its end, past observers, budgets, checkpoints and exceptions. */
record Driver(
    Settings settings,
    Descent descent,
    Counters counters,
    Checkpoints checkpoints,
    Judge judge,
    Function<Termination, Outcome> conclude) {

  /** Iterates, after a first action that makes the descent ready. */
  Outcome run(Runnable prepare) {
    return runUntil(prepare, () -> false).orElseThrow();
  }

  /** The same, but empty if it pauses. It does so when all is set for the next iteration. */
  Optional<Outcome> runUntil(Runnable prepare, BooleanSupplier pauses) {
    Termination reason;
    try {
      reason = iterateAndSave(prepare, pauses);
      if (reason != null && judge.findsLowerPoint(reason)) {
        reason = iterateAndSave(descent::goBack, () -> false);
      }
    } catch (BackendException e) {
      // The vectors may be half written, or out of reach.
      throw e;
    } catch (Throwable e) {
      reason = e instanceof Exception ? counters.stopRequest() : null;
      if (reason == null) {
        descent.best().abort();
        e.addSuppressed(new Salvage(conclude.apply(Termination.ABORTED)));
        throw e;
      }
      checkpoints.save(descent);
    }
    return Optional.ofNullable(reason).map(conclude);
  }

  private @Nullable Termination iterateAndSave(Runnable prepare, BooleanSupplier pauses) {
    Termination reason;
    try {
      stoppably(prepare);
      while ((reason = observeAndTest()) == null) {
        counters.permitIteration();
        checkpoints.saveIfDue(descent, counters.iterations());
        if (pauses.getAsBoolean()) {
          return null;
        }
        stoppably(descent::iterate);
      }
    } catch (Stop stop) {
      reason = stop.reason();
    }
    if (reason.isResumable()) {
      checkpoints.save(descent);
    }
    if (reason == Termination.TIME_LIMIT) {
      descent.useUnfinishedDirection();
    }
    return reason;
  }

  private void stoppably(Runnable work) {
    counters.stoppably(
        () -> {
          work.run();
          return true;
        });
  }

  private @Nullable Termination observeAndTest() {
    Trial here = descent.current().here();
    var snapshot =
        new IterationObserver.Snapshot(
            counters.iterations(),
            counters.evaluations(),
            counters.restarts(),
            counters.seconds(),
            here.f(),
            settings.criteria().gradientNorm(here, descent.workspace().size()),
            here.step());
    boolean stopped = settings.observer().stopsAt(snapshot, descent.workspace());
    Termination reached = counters.stoppably(descent::testStop);
    return reached == null && stopped ? Termination.STOPPED : reached;
  }
}
