package dev.conjugo.internal.objective;

import java.util.concurrent.CancellationException;

/** User code that returns f at x and fills the gradient. */
@FunctionalInterface
public interface Callback {
  double evaluate(double[] x, double[] gradient) throws InterruptedException;

  /** The same, with an interrupt as a {@link CancellationException} and the flag set again. */
  default double evaluateUnchecked(double[] x, double[] gradient) {
    try {
      return evaluate(x, gradient);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      var stop = new CancellationException("The objective was interrupted");
      stop.initCause(e);
      throw stop;
    }
  }
}
