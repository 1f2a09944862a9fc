package dev.conjugo.internal.direction;

import dev.conjugo.kernels.internal.engine.Vector;
import dev.conjugo.kernels.internal.numerics.workspace.DirectionProducts;
import dev.conjugo.kernels.internal.numerics.workspace.SecondLoop;
import dev.conjugo.kernels.internal.numerics.workspace.Workspace;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A linear combination, gathered on scalars and formed in one pass. */
final class Combination {
  private final List<Vector> terms = new ArrayList<>();
  private double[] weights = {};
  private @Nullable SecondLoop pending;

  Combination plus(double weight, Vector term) {
    int at = terms.indexOf(term);
    if (at < 0) {
      at = terms.size();
      terms.add(term);
      weights = Arrays.copyOf(weights, terms.size());
    }
    weights[at] += weight;
    return this;
  }

  /** -scale r and each s, with weights that are worked out when the direction is set. */
  static Combination of(SecondLoop loop, List<Vector> s) {
    var combination = new Combination().plus(-loop.scale(), loop.r());
    s.forEach(step -> combination.plus(0, step));
    combination.pending = s.isEmpty() ? null : loop;
    return combination;
  }

  DirectionProducts setDirection(Workspace workspace, double nextStep) {
    return pending == null
        ? workspace.setDirection(weights, terms, nextStep)
        : workspace.setDirection(weights, terms, pending, nextStep);
  }

  void into(Workspace workspace, Vector target) {
    workspace.combine(target, weights, terms);
  }
}
