package dev.conjugo.cpu.internal;

import dev.conjugo.kernels.internal.host.Arguments;
import dev.conjugo.kernels.internal.host.Kernel;
import dev.conjugo.kernels.internal.host.Scratch;

/** A body as vector code. It runs multiples of {@link Scratch#LANES} only. */
final class VectorKernel implements Kernel {
  private static final int EMPTY_CALLS = 4096;

  private final Stage[] stages;
  private final int blockLength;

  VectorKernel(Stage[] stages, int slots) {
    this.stages = stages;
    this.blockLength = Stage.start(slots);
  }

  @Override
  public void run(Arguments in, int from, int to, Scratch scratch) {
    double[] block = scratch.block(blockLength);
    int tile = stages.length == 1 ? to - from : Stage.TILE;
    for (int k = from; k < to; ) {
      int end = k + Math.min(tile, to - k);
      for (Stage stage : stages) {
        stage.run(in.arrays, in.offsets, in.uniforms, scratch.lanes, block, k, end);
      }
      k = end;
    }
  }

  /** Calls each stage over no elements: the JIT counts calls, and these cost next to nothing. */
  void heat(Arguments in) {
    for (Stage stage : stages) {
      for (int call = 0; call < EMPTY_CALLS; call++) {
        stage.run(in.arrays, in.offsets, in.uniforms, in.uniforms, in.uniforms, 0, 0);
      }
    }
  }

  /** Runs the generated stages once on zeros, which loads and links all that they call. */
  void rehearse(Arguments like, int reductions) {
    int lanes = Scratch.LANES;
    double[][] arrays = new double[like.arrays.length][lanes];
    int[] offsets = new int[like.offsets.length];
    double[] uniforms = new double[like.uniforms.length];
    double[] folds = new double[reductions * lanes];
    double[] block = new double[blockLength];
    for (Stage stage : stages) {
      if (!(stage instanceof GatherStage)) {
        stage.run(arrays, offsets, uniforms, folds, block, 0, lanes);
      }
    }
  }
}
