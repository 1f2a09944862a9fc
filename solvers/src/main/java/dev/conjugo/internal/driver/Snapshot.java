package dev.conjugo.internal.driver;

import dev.conjugo.Observer;
import dev.conjugo.Progress;
import dev.conjugo.kernels.internal.workspace.Trial;
import dev.conjugo.kernels.internal.workspace.Workspace;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What observers see of one iteration. */
final class Snapshot implements Progress {
  private final long iteration;
  private final long evaluations;
  private final long restarts;
  private final double seconds;
  private final Trial at;
  private final double gradientNorm;
  private final Thread solver = Thread.currentThread();
  private @Nullable Workspace workspace;
  private boolean stopped;

  Snapshot(Counters counters, Trial at, double gradientNorm) {
    iteration = counters.iterations;
    evaluations = counters.evaluations;
    restarts = counters.restarts;
    seconds = counters.seconds();
    this.at = at;
    this.gradientNorm = gradientNorm;
  }

  /** Tells whether an observer asked to stop. */
  boolean showTo(List<Observer> observers, Workspace lent) {
    workspace = lent;
    try {
      observers.forEach(observer -> observer.observe(this));
    } finally {
      workspace = null;
    }
    return stopped;
  }

  @Override
  public long iteration() {
    return iteration;
  }

  @Override
  public long evaluations() {
    return evaluations;
  }

  @Override
  public long restarts() {
    return restarts;
  }

  @Override
  public double f() {
    return at.f();
  }

  @Override
  public double gradientNorm() {
    return gradientNorm;
  }

  @Override
  public double step() {
    return at.step();
  }

  @Override
  public double seconds() {
    return seconds;
  }

  @Override
  public double[] copyX() {
    double[] x = new double[live().size()];
    copyX(x);
    return x;
  }

  @Override
  public void copyX(double[] destination) {
    Workspace live = live();
    if (destination.length != live.size()) {
      throw new IllegalArgumentException(
          "x has " + live.size() + " entries, but the array has " + destination.length);
    }
    live.read(live.x(), destination);
  }

  @Override
  public void stop() {
    live();
    stopped = true;
  }

  private Workspace live() {
    if (workspace == null || !Thread.currentThread().equals(solver)) {
      throw new IllegalStateException(
          "copyX and stop work only during the observer's call, on its thread. To stop a solve from"
              + " elsewhere, use a Cancellation.");
    }
    return workspace;
  }
}
