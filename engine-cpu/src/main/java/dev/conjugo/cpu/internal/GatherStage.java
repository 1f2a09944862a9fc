package dev.conjugo.cpu.internal;

/** A GATHER from a slot of the block to a slot, one element at a time. */
record GatherStage(int array, int positions, int out) implements Stage {
  @Override
  public void run(
      double[][] arrays,
      int[] offsets,
      double[] uniforms,
      double[] lanes,
      double[] block,
      int from,
      int to) {
    double[] source = arrays[array];
    int position = Stage.start(positions);
    int result = Stage.start(out);
    for (int j = 0; j < to - from; j++) {
      block[result + j] = source[(int) block[position + j]];
    }
  }
}
