package dev.conjugo.internal.driver;

import dev.conjugo.internal.checkpoint.Archive;
import dev.conjugo.kernels.internal.numerics.workspace.Trial;

/** Counts what has happened since f or the gradient last improved. */
final class StallDetector {
  private static final double SMALLER_GRADIENT = 0.7;

  private double markedF;
  private double markedGradient;
  private long idleIterations;
  private long failures;

  void begin(Trial start) {
    markedF = start.f();
    markedGradient = start.gMax();
    idleIterations = 0;
    failures = 0;
  }

  void countStep(Trial to, double noise) {
    boolean lower = to.f() < markedF - noise;
    if (lower || to.gMax() < SMALLER_GRADIENT * markedGradient) {
      markedF = lower ? to.f() : markedF;
      markedGradient = to.gMax();
      idleIterations = 0;
      failures = 0;
    } else {
      idleIterations++;
    }
  }

  void countFailure() {
    failures++;
  }

  boolean hasFailed() {
    return failures > 0;
  }

  /** Whether nothing has improved for 2, 4, 8 or so on iterations. */
  boolean isIdling() {
    return idleIterations > 1 && Long.bitCount(idleIterations) == 1;
  }

  long idleIterations() {
    return idleIterations;
  }

  /** Whether nothing has improved for long; true ever more seldom, as a check costs a probe. */
  boolean isCheckDue(long iterations) {
    return idleIterations >= Math.max(32, iterations / 8) && Long.bitCount(idleIterations) == 1;
  }

  void archive(Archive archive) {
    Archive section = archive.section("stall", 1);
    markedF = section.number("f", markedF);
    markedGradient = section.number("gradient", markedGradient);
    idleIterations = section.count("idle-iterations", idleIterations);
    failures = section.count("failures", failures);
  }
}
