package dev.conjugo.internal.driver;

import dev.conjugo.GradientCheck;
import dev.conjugo.Status;
import dev.conjugo.internal.checkpoint.CheckpointReader;
import dev.conjugo.internal.gradientcheck.GradientAudit;
import dev.conjugo.kernels.BackendException;
import dev.conjugo.kernels.internal.workspace.BoundCallback;
import dev.conjugo.kernels.internal.workspace.Trial;
import dev.conjugo.kernels.internal.workspace.Workspace;
import java.util.EnumSet;
import java.util.Set;
import java.util.function.ToDoubleBiFunction;
import org.jspecify.annotations.Nullable;

/** Drives a descent to its verdict, past observers, budgets, checkpoints and exceptions. */
final class Run implements AutoCloseable {
  private static final int AUDIT_EVALUATIONS = 100;
  private static final Set<Status> SUSPECT =
      EnumSet.of(
          Status.ROUNDING_LIMIT, Status.BAD_GRADIENT, Status.NOT_SMOOTH, Status.SEARCH_FAILED);
  private static final Set<Status> FINAL =
      EnumSet.of(Status.CONVERGED, Status.NOT_FINITE, Status.UNBOUNDED, Status.DOMAIN_EDGE);

  private final Job job;
  private final Counters counters;
  private final StoppingCriteria goal;
  private final Workspace workspace;
  private final Descent descent;
  private final @Nullable Checkpoints checkpoints;

  Run(Job job, double[] start) {
    this.job = job;
    counters = job.counters();
    goal = job.settings().goal();
    workspace = job.target().open(job.engine(), start);
    descent =
        new Descent(
            workspace,
            job.strategy().direction().apply(workspace),
            goal,
            counters,
            !(job.target() instanceof BoundCallback));
    Cadence cadence = job.settings().checkpoints();
    checkpoints = cadence == null ? null : new Checkpoints(cadence, job, workspace, descent);
  }

  Outcome fromStart() {
    return drive(descent::begin);
  }

  Outcome onward() {
    return drive(() -> {});
  }

  /** A callback has no fingerprint, so it is known by its value at the saved point. */
  void restore(CheckpointReader reader, double[] buffer) {
    Trial now = job.target() instanceof BoundCallback ? workspace.evaluate() : null;
    reader.restore(workspace, buffer, descent::archive);
    double saved = descent.ray.here.f();
    double slack = 1e-9 * Math.abs(saved) + 100 * descent.ray.noise();
    if (now != null && !(Math.abs(now.f() - saved) <= slack)) {
      throw reader.refusal(
          "is of another objective: f at its point was " + saved + " and is now " + now.f());
    }
  }

  private Outcome drive(Runnable first) {
    Status status;
    try {
      status = loop(first);
    } catch (BackendException e) {
      // The vectors may be half written, or out of reach.
      throw e;
    } catch (Throwable e) {
      status = e instanceof Exception ? counters.request() : null;
      if (status == null) {
        e.addSuppressed(new Salvage(conclude(Status.ABORTED)));
        throw e;
      }
      saveIfWhole();
    }
    return conclude(status);
  }

  private Status loop(Runnable first) {
    Status status;
    try {
      first.run();
      while ((status = pause()) == null) {
        descent.iterate();
      }
    } catch (Counters.Stop stop) {
      status = stop.status;
    }
    if (!FINAL.contains(status) && !SUSPECT.contains(status)) {
      saveIfWhole();
    }
    return status;
  }

  /** The work between two iterations; gives the reason to stop, if there is one. */
  private @Nullable Status pause() {
    Trial here = descent.ray.here;
    boolean stopped =
        !job.settings().observers().isEmpty()
            && new Snapshot(counters, here, goal.gradientNorm(here))
                .showTo(job.settings().observers(), workspace);
    Status reached = descent.reached();
    if (reached != null) {
      return reached;
    }
    if (stopped) {
      return Status.STOPPED;
    }
    if (counters.iterations >= counters.budget.iterations()) {
      return Status.MAX_ITERATIONS;
    }
    counters.permitEvaluation();
    if (checkpoints != null) {
      checkpoints.saveIfDue();
    }
    return null;
  }

  private void saveIfWhole() {
    if (checkpoints != null && descent.isWhole()) {
      checkpoints.save();
    }
  }

  private Outcome conclude(Status reason) {
    Trial best = descent.ray.best();
    double[] x = descent.ray.finish();
    Status status = reason != Status.ABORTED && goal.converged(best) ? Status.CONVERGED : reason;
    GradientCheck check = SUSPECT.contains(status) ? audit(x) : null;
    if (check != null
        && check.verdict() == GradientCheck.Verdict.WRONG
        && status != Status.NOT_SMOOTH) {
      status = Status.BAD_GRADIENT;
    }
    String message = Messages.of(status, goal, counters.budget, best, x);
    return new Outcome(
        x,
        best.f(),
        goal.gradientNorm(best),
        new Verdict(status, check == null ? message : message + " " + check.message()),
        counters.iterations,
        counters.evaluations,
        counters.restarts,
        counters.seconds(),
        job.settings().recipe().id(),
        job.strategy().algorithm() + descent.remark(),
        job.engine().name(),
        job.engine().description(),
        job.engine().threads());
  }

  /** Checks a callback's gradient, if the budgets and the memory allow. */
  private @Nullable GradientCheck audit(double[] x) {
    if (!(job.target() instanceof BoundCallback callback)) {
      return null;
    }
    ToDoubleBiFunction<double[], double[]> function = callback.function().apply(job.engine());
    try {
      job.engine().requireMemory(3 * job.vectorBytes());
      return GradientAudit.run(
          (at, gradient) -> {
            counters.permitEvaluation();
            return function.applyAsDouble(at, gradient);
          },
          x,
          (int) Math.min(AUDIT_EVALUATIONS, counters.budget.evaluations() - counters.evaluations));
    } catch (RuntimeException e) {
      // The check strays from the solve's path, and its failure must not cost the result.
      return null;
    }
  }

  @Override
  public void close() {
    if (checkpoints != null) {
      checkpoints.close();
    }
  }
}
