package dev.conjugo.internal.driver;

import dev.conjugo.Cancellation;
import dev.conjugo.Objective.CancellableCallback;
import dev.conjugo.Objective.ChunkCallback;
import dev.conjugo.kernels.internal.engine.Engine;
import dev.conjugo.kernels.internal.workspace.BoundCallback;
import dev.conjugo.kernels.internal.workspace.BoundObjective;
import java.util.concurrent.CancellationException;
import java.util.function.Function;

/**
 * User code.
 *
 * @param code makes it for the engine of a solve
 * @param slow whether an evaluation far outweighs the solver's own passes
 */
public record CallbackSpec(Function<Engine, CancellableCallback> code, boolean slow)
    implements ObjectiveSpec {
  public static CallbackSpec whole(CancellableCallback callback, boolean slow) {
    return new CallbackSpec(engine -> callback, slow);
  }

  public static CallbackSpec chunked(int length, ChunkCallback callback) {
    return new CallbackSpec(engine -> new Chunks(engine, length, callback), false);
  }

  @Override
  public BoundObjective target(int n, Cancellation cancellation, Runnable onCall) {
    return new BoundCallback(
        n,
        engine -> {
          CancellableCallback callback = code.apply(engine);
          return (x, gradient) -> {
            onCall.run();
            try {
              return callback.evaluate(x, gradient, cancellation);
            } catch (InterruptedException e) {
              Thread.currentThread().interrupt();
              var stop = new CancellationException("The objective was interrupted");
              stop.initCause(e);
              throw stop;
            }
          };
        });
  }

  @Override
  public String fingerprint() {
    return "a callback";
  }

  private static final class Chunks implements CancellableCallback {
    private final Engine engine;
    private final int length;
    private final ChunkCallback callback;
    private double[] shares = {};

    Chunks(Engine engine, int length, ChunkCallback callback) {
      this.engine = engine;
      this.length = length;
      this.callback = callback;
    }

    @Override
    public double evaluate(double[] x, double[] gradient, Cancellation cancellation) {
      if (shares.length == 0) {
        shares = new double[(x.length - 1) / length + 1];
      }
      engine.parallel(
          shares.length,
          chunk -> {
            int from = chunk * length;
            shares[chunk] =
                callback.evaluate(x, gradient, from, from + Math.min(length, x.length - from));
          });
      double sum = 0;
      for (double share : shares) {
        sum += share;
      }
      return sum;
    }
  }
}
