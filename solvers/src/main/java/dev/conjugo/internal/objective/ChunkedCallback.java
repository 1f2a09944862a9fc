package dev.conjugo.internal.objective;

import dev.conjugo.kernels.internal.engine.Engine;

/** Code for one range of the variables, run over them all on the engine's threads. */
public record ChunkedCallback(Engine engine, int length, Chunk chunk) implements Callback {
  /** Fills its range of the gradient, and returns that range's share of f. */
  @FunctionalInterface
  public interface Chunk {
    double evaluate(double[] x, double[] gradient, int from, int to);
  }

  @Override
  public double evaluate(double[] x, double[] gradient) {
    double[] shares = new double[(x.length - 1) / length + 1];
    engine.parallel(
        shares.length,
        k -> {
          int from = k * length;
          shares[k] = chunk.evaluate(x, gradient, from, from + Math.min(length, x.length - from));
        });
    double sum = 0;
    for (double share : shares) {
      sum += share;
    }
    return sum;
  }
}
