package dev.conjugo.internal.objective;

/** Watches the calls of user code in one solve. */
public final class CallMonitor {
  private final Runnable onEvaluation;

  public CallMonitor(Runnable onEvaluation) {
    this.onEvaluation = onEvaluation;
  }

  public static CallMonitor none() {
    return new CallMonitor(() -> {});
  }

  void countEvaluation() {
    onEvaluation.run();
  }
}
