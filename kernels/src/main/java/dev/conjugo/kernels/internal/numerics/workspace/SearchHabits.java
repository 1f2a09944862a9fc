package dev.conjugo.kernels.internal.numerics.workspace;

/** What the last line search did, from which the first probe of the next can be foreseen. */
final class SearchHabits {
  private double announced;
  private double latest;
  private int steps;
  private boolean keptItsWord = true;
  private boolean retried;

  /** A new direction is set, and its search is to begin at this step. */
  void begin(double step) {
    retried = steps > 1;
    announced = step;
    steps = 0;
  }

  void probe(double step) {
    keptItsWord = steps == 0 ? step == announced : keptItsWord;
    steps += steps == 0 || step != latest ? 1 : 0;
    latest = step;
  }

  /** Whether the last search began at the step that was announced. */
  boolean isForeseeable() {
    return keptItsWord && announced > 0;
  }

  /** Whether the last search went on after its first probe, so that the next asks only a slope. */
  boolean opensWithSlope() {
    return retried;
  }
}
