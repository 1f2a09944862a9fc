package dev.conjugo.internal.direction;

import dev.conjugo.kernels.internal.engine.Vector;
import dev.conjugo.kernels.internal.workspace.DirectionProducts;
import dev.conjugo.kernels.internal.workspace.Workspace;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** A linear combination, gathered on scalars and formed in one pass. */
final class Combination {
  private final List<Vector> terms = new ArrayList<>();
  private double[] weights = {};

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

  DirectionProducts setDirection(Workspace workspace, double nextStep) {
    return workspace.setDirection(weights, terms, nextStep);
  }

  void into(Workspace workspace, Vector target) {
    workspace.combine(target, weights, terms);
  }
}
