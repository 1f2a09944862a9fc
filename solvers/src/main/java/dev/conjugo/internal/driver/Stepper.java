package dev.conjugo.internal.driver;

import dev.conjugo.internal.direction.Direction;
import dev.conjugo.internal.direction.DirectionFactory;
import dev.conjugo.internal.direction.PreconditionerSpec;
import dev.conjugo.internal.method.MethodSpec;
import dev.conjugo.internal.method.Methods;
import dev.conjugo.kernels.internal.engine.Engine;
import dev.conjugo.kernels.internal.numerics.workspace.BoundObjective;
import dev.conjugo.kernels.internal.numerics.workspace.Workspace;
import java.util.List;

/** A named method's descent, one iteration at a time, for benchmarks. */
public final class Stepper {
  private static final StoppingCriteria CRITERIA =
      new StoppingCriteria(false, 1e-6, false, Double.NEGATIVE_INFINITY, 0, 0);

  private final BoundObjective objective;
  private final Workspace workspace;
  private final Direction direction;
  private Counters counters;
  private Descent descent;

  public Stepper(Engine engine, BoundObjective objective, double[] start, String id) {
    MethodSpec method = Methods.named(id);

    this.objective = objective;
    workspace = objective.open(engine, start);
    direction =
        DirectionFactory.of(
                method,
                objective,
                PreconditionerSpec.NONE,
                new Counters(Budget.UNLIMITED, () -> false))
            .open()
            .apply(workspace);
    reset(start);
  }

  /** Begins again in the same vectors. */
  public void reset(double[] start) {
    workspace.write(start, workspace.x());
    counters = new Counters(Budget.UNLIMITED, () -> false);
    descent = new Descent(objective, workspace, direction, CRITERIA, counters);
    descent.begin(List.of());
  }

  /** Makes one iteration, and tells whether another can follow. */
  public boolean iterate() {
    try {
      if (descent.testStop() == null) {
        descent.iterate();
      }
      return descent.testStop() == null;
    } catch (Stop stop) {
      return false;
    }
  }

  public long iterations() {
    return counters.iterations();
  }

  public long evaluations() {
    return counters.evaluations();
  }

  public double f() {
    return descent.current().here().f();
  }
}
