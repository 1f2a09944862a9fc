package dev.conjugo.internal.sum;

import dev.conjugo.Cancellation;
import dev.conjugo.Objective.CancellableCallback;
import dev.conjugo.internal.driver.CallbackSpec;
import dev.conjugo.internal.driver.ObjectiveSpec;
import dev.conjugo.kernels.internal.engine.Engine;
import dev.conjugo.kernels.internal.workspace.BoundObjective;
import dev.conjugo.kernels.internal.workspace.Workspace;
import org.jspecify.annotations.Nullable;

/** Objectives of any kind as code on plain arrays, and sums of them. */
public final class Callbacks {
  private Callbacks() {}

  /** The subject as code that works while the engine is open, at one size. */
  public static CancellableCallback of(ObjectiveSpec subject, Engine engine) {
    return subject instanceof CallbackSpec callback
        ? callback.code().apply(engine)
        : new Compiled(subject, engine);
  }

  /** The sum of two subjects. */
  public static ObjectiveSpec sum(ObjectiveSpec first, ObjectiveSpec second) {
    return new CallbackSpec(
        engine -> new Sum(of(first, engine), of(second, engine)), first.slow() || second.slow());
  }

  private static final class Compiled implements CancellableCallback {
    private final ObjectiveSpec subject;
    private final Engine engine;
    private @Nullable Workspace workspace;

    Compiled(ObjectiveSpec subject, Engine engine) {
      this.subject = subject;
      this.engine = engine;
    }

    @Override
    public double evaluate(double[] x, double[] gradient, Cancellation cancellation) {
      if (workspace == null) {
        BoundObjective target = subject.target(x.length, cancellation, () -> {});
        engine.requireMemory(target.bytes());
        workspace = target.open(engine, x);
      } else {
        workspace.write(x, workspace.x());
      }
      double value = workspace.valueAndGradient();
      workspace.read(workspace.g(), gradient);
      return value;
    }
  }

  private static final class Sum implements CancellableCallback {
    private final CancellableCallback first;
    private final CancellableCallback second;
    private double[] addend = {};

    Sum(CancellableCallback first, CancellableCallback second) {
      this.first = first;
      this.second = second;
    }

    @Override
    public double evaluate(double[] x, double[] gradient, Cancellation cancellation)
        throws InterruptedException {
      if (addend.length != x.length) {
        addend = new double[x.length];
      }
      double value = first.evaluate(x, gradient, cancellation);
      value += second.evaluate(x, addend, cancellation);
      for (int i = 0; i < x.length; i++) {
        gradient[i] += addend[i];
      }
      return value;
    }
  }
}
