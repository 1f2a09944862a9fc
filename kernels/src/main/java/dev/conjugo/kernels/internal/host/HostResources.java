package dev.conjugo.kernels.internal.host;

import dev.conjugo.kernels.internal.engine.SparseMatrices;
import dev.conjugo.kernels.internal.threads.Workers;
import org.jspecify.annotations.Nullable;

/** What the passes of one host engine share. */
final class HostResources {
  final Workers workers;
  final LoopCompiler compiler;
  final SparseMatrices matrices = new SparseMatrices();

  private final @Nullable Scratch[] scratch;
  private double[] temporary = {};

  HostResources(Workers workers, LoopCompiler compiler) {
    this.workers = workers;
    this.compiler = compiler;
    scratch = new Scratch[workers.threads()];
  }

  /** The working memory of this worker. */
  Scratch scratch(int worker) {
    Scratch own = scratch[worker];
    if (own == null) {
      own = new Scratch();
      scratch[worker] = own;
    }
    return own;
  }

  /** An array of at least this length that all threads share until the step ends. */
  double[] temporary(int length) {
    if (temporary.length < length) {
      temporary = Heap.allocate(length);
    }
    return temporary;
  }
}
