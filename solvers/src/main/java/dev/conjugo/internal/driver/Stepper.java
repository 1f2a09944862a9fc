package dev.conjugo.internal.driver;

import dev.conjugo.Norm;
import dev.conjugo.internal.method.MethodSpec;
import dev.conjugo.internal.method.Methods;
import dev.conjugo.kernels.internal.engine.Engine;
import dev.conjugo.kernels.internal.workspace.BoundObjective;
import dev.conjugo.kernels.internal.workspace.Workspace;

/** A named method's driver, one iteration at a time, for benchmarks. */
public final class Stepper {
  private static final StoppingCriteria GOAL =
      new StoppingCriteria(Norm.INF, 1e-6, Double.NEGATIVE_INFINITY, 0, 0);

  private final Counters counters = new Counters(Budget.UNLIMITED, null);
  private final Workspace workspace;
  private final Descent descent;

  public Stepper(Engine engine, BoundObjective target, double[] start, String method) {
    MethodSpec recipe = Methods.named(method);
    if (recipe.family() == MethodSpec.Family.AUTO) {
      throw new IllegalArgumentException("Name the method to step through");
    }
    workspace = target.open(engine, start);
    DirectionFactory strategy = DirectionFactory.plain(recipe, target.size());
    descent = new Descent(workspace, strategy.direction().apply(workspace), GOAL, counters, true);
    descent.begin();
  }

  /** Makes one iteration, and tells whether another can follow. */
  public boolean iterate() {
    try {
      if (descent.reached() == null) {
        descent.iterate();
      }
      return descent.reached() == null;
    } catch (Counters.Stop stop) {
      return false;
    }
  }

  /** Begins again in the same vectors. */
  public void reset(double[] start) {
    workspace.write(start, workspace.x());
    counters.iterations = 0;
    counters.evaluations = 0;
    descent.begin();
  }

  public long iterations() {
    return counters.iterations;
  }

  public long evaluations() {
    return counters.evaluations;
  }

  public double f() {
    return descent.ray.here.f();
  }
}
