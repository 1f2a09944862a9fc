package dev.conjugo.internal.driver;

import dev.conjugo.kernels.BackendException;
import dev.conjugo.kernels.internal.workspace.Trial;
import dev.conjugo.kernels.internal.workspace.Workspace;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Runs a descent to its end, past observers, budgets, checkpoints and exceptions. */
record Driver(
    Settings settings,
    Workspace workspace,
    Descent descent,
    Counters counters,
    Checkpoints checkpoints,
    Judge judge,
    Function<Termination, Outcome> conclude) {
  /** Iterates, after a first action that makes the descent ready. */
  Outcome run(Runnable prepare) {
    Termination reason;
    try {
      reason = iterateAndSave(prepare);
      if (judge.findsLowerPoint(reason)) {
        reason = iterateAndSave(descent::goBack);
      }
    } catch (BackendException e) {
      // The vectors may be half written, or out of reach.
      throw e;
    } catch (Throwable e) {
      reason = e instanceof Exception ? counters.stopRequest() : null;
      if (reason == null) {
        e.addSuppressed(new Salvage(conclude.apply(Termination.ABORTED)));
        throw e;
      }
      checkpoints.save();
    }
    return conclude.apply(reason);
  }

  private Termination iterateAndSave(Runnable prepare) {
    Termination reason;
    try {
      prepare.run();
      while ((reason = observeAndTest()) == null) {
        counters.permitIteration();
        checkpoints.saveIfDue(counters.iterations());
        descent.iterate();
      }
    } catch (Stop stop) {
      reason = stop.reason();
    }
    if (reason.isResumable()) {
      checkpoints.save();
    }
    return reason;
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
            settings.criteria().gradientNorm(here, workspace.size()),
            here.step());
    boolean stopped = settings.observer().stopsAt(snapshot, workspace);
    Termination reached = descent.testStop();
    return reached == null && stopped ? Termination.STOPPED : reached;
  }
}
