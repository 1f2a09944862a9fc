package dev.conjugo.bench.internal.scorecard;

import dev.conjugo.bench.internal.Numbers;
import dev.conjugo.bench.internal.run.Estimate;

/** What a figure has to reach. */
record Threshold(double limit, boolean isFloor) {
  static Threshold atLeast(double limit) {
    return new Threshold(limit, true);
  }

  static Threshold atMost(double limit) {
    return new Threshold(limit, false);
  }

  /** By the measured value, with a warning if its interval holds the limit. */
  String verdict(Estimate measured) {
    double margin = isFloor ? measured.value() - limit : limit - measured.value();
    if (Double.isNaN(margin)) {
      return "not measured";
    }
    String verdict = margin >= 0 ? "met" : "missed";
    if (Double.isNaN(measured.error())) {
      return verdict + ", error unknown";
    }
    boolean isCertain = measured.error() == 0 || Math.abs(margin) > measured.error();
    return isCertain ? verdict : verdict + ", within error";
  }

  @Override
  public String toString() {
    return (isFloor ? "≥ " : "≤ ") + Numbers.exact(limit);
  }
}
