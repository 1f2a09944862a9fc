package dev.conjugo.kernels.internal.host;

/** What the {@link Interpreter} does to one tile for an instruction, a reduction or a store. */
interface TileAction {
  /** Acts for {@code count} elements from k on. */
  void run(Arguments in, int k, int count, double[][] tiles, double[] folds);

  private static int start(Arguments in, int k, int offset) {
    return offset == Body.NONE ? k : k + in.offsets[offset];
  }

  /** The loop's u is the uniform of that number or, if there is none, k. */
  record Compute(TileLoop loop, int out, int a, int b, int c, int uniform) implements TileAction {
    @Override
    public void run(Arguments in, int k, int count, double[][] tiles, double[] folds) {
      double u = uniform == Body.NONE ? k : in.uniforms[uniform];
      loop.run(tiles[out], tiles[a], tiles[b], tiles[c], u, count);
    }
  }

  record Load(int out, int array, int offset) implements TileAction {
    @Override
    public void run(Arguments in, int k, int count, double[][] tiles, double[] folds) {
      System.arraycopy(in.arrays[array], start(in, k, offset), tiles[out], 0, count);
    }
  }

  record Store(int a, int array, int offset) implements TileAction {
    @Override
    public void run(Arguments in, int k, int count, double[][] tiles, double[] folds) {
      System.arraycopy(tiles[a], 0, in.arrays[array], start(in, k, offset), count);
    }
  }

  record Gather(int out, int array, int a) implements TileAction {
    @Override
    public void run(Arguments in, int k, int count, double[][] tiles, double[] folds) {
      double[] source = in.arrays[array];
      double[] positions = tiles[a];
      double[] result = tiles[out];
      for (int j = 0; j < count; j++) {
        result[j] = source[(int) positions[j]];
      }
    }
  }

  /** Adds a tile into the lanes from {@code first} on, four lanes at a time. */
  record Sum(int a, int first) implements TileAction {
    @Override
    public void run(Arguments in, int k, int count, double[][] tiles, double[] folds) {
      double[] values = tiles[a];
      int whole = count & -Scratch.LANES;
      for (int lane = 0; lane < Scratch.LANES; lane += 4) {
        double p = folds[first + lane];
        double q = folds[first + lane + 1];
        double r = folds[first + lane + 2];
        double s = folds[first + lane + 3];
        for (int j = lane; j < whole; j += Scratch.LANES) {
          p += values[j];
          q += values[j + 1];
          r += values[j + 2];
          s += values[j + 3];
        }
        folds[first + lane] = p;
        folds[first + lane + 1] = q;
        folds[first + lane + 2] = r;
        folds[first + lane + 3] = s;
      }
      for (int j = whole; j < count; j++) {
        folds[first + j - whole] += values[j];
      }
    }
  }

  /** A maximum is the same in any order, so one lane will do. */
  record Max(int a, int lane) implements TileAction {
    @Override
    public void run(Arguments in, int k, int count, double[][] tiles, double[] folds) {
      double[] values = tiles[a];
      double largest = folds[lane];
      for (int j = 0; j < count; j++) {
        if (!(values[j] <= largest)) {
          largest = Math.max(largest, values[j]);
        }
      }
      folds[lane] = largest;
    }
  }
}
