package dev.conjugo.internal.objective;

import java.util.Arrays;
import java.util.OptionalInt;

/** Watches the calls of user code in one solve. */
public final class CallMonitor {
  private final Runnable onEvaluation;
  private int unwritten = -1;
  private final Differencing differencing = new Differencing();

  public CallMonitor(Runnable onEvaluation) {
    this.onEvaluation = onEvaluation;
  }

  public static CallMonitor none() {
    return new CallMonitor(() -> {});
  }

  /** An entry of the gradient that a first call did not set, if there was one. */
  public OptionalInt unwrittenEntry() {
    return unwritten < 0 ? OptionalInt.empty() : OptionalInt.of(unwritten);
  }

  public Differencing differencing() {
    return differencing;
  }

  void countEvaluation() {
    onEvaluation.run();
  }

  /** The same code, whose first call is checked. That call's gradient must have equal entries. */
  Callback watch(Callback code) {
    return new Callback() {
      private boolean checked;

      @Override
      public double evaluate(double[] x, double[] gradient) throws InterruptedException {
        if (checked) {
          return code.evaluate(x, gradient);
        }
        checked = true;
        return evaluateMarked(code, x, gradient);
      }
    };
  }

  private double evaluateMarked(Callback code, double[] x, double[] gradient)
      throws InterruptedException {
    // A NaN that no arithmetic makes, unless it starts from this one.
    long mark = 0x7ff8_0000_c0de_0000L;
    double before = gradient[0];
    Arrays.fill(gradient, Double.longBitsToDouble(mark));
    double f = code.evaluate(x, gradient);
    for (int i = gradient.length - 1; i >= 0; i--) {
      if (Double.doubleToRawLongBits(gradient[i]) == mark) {
        gradient[i] = before;
        unwritten = i;
      }
    }
    return f;
  }
}
