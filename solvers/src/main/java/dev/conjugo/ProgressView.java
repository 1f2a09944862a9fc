package dev.conjugo;

import dev.conjugo.internal.driver.IterationObserver;
import dev.conjugo.kernels.internal.numerics.workspace.Workspace;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What observers see of one iteration. */
final class ProgressView implements Progress {
  private final IterationObserver.Snapshot at;
  private final Thread solver = Thread.currentThread();
  private @Nullable Workspace workspace;
  private boolean stopped;

  private ProgressView(IterationObserver.Snapshot at, Workspace workspace) {
    this.at = at;
    this.workspace = workspace;
  }

  static IterationObserver shownTo(List<Observer> observers) {
    return (snapshot, workspace) -> new ProgressView(snapshot, workspace).stops(observers);
  }

  private boolean stops(List<Observer> observers) {
    try {
      observers.forEach(observer -> observer.observe(this));
    } finally {
      workspace = null;
    }
    return stopped;
  }

  @Override
  public long iteration() {
    return at.iteration();
  }

  @Override
  public long evaluations() {
    return at.evaluations();
  }

  @Override
  public long restarts() {
    return at.restarts();
  }

  @Override
  public double f() {
    return at.f();
  }

  @Override
  public double gradientNorm() {
    return at.gradientNorm();
  }

  @Override
  public double step() {
    return at.step();
  }

  @Override
  public double seconds() {
    return at.seconds();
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
