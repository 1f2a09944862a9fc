package dev.conjugo.kernels.internal.host.band;

import java.util.Arrays;

/**
 * The rows of a band between two separators. Eliminating them couples each to the separator before;
 * those columns of L D, the spikes, mostly die out within a few rows and are kept only that far.
 */
final class BandChunk {
  private static final int STRIDE = 64;
  private static final double NEGLIGIBLE = 1e-18;

  final int start;

  /** Where the separator after it starts, if it has one. */
  final int stop;

  private final int end;
  private final double[][] a;
  private final int width;
  private final double[][] spikes;
  private int reach;

  /** What the latest factoring found. */
  boolean definite;

  BandChunk(double[][] a, int start, int stop, int end) {
    this.a = a;
    this.start = start;
    this.stop = stop;
    this.end = end;
    width = a.length - 1;
    spikes = new double[start == 0 ? 0 : width][STRIDE + width];
  }

  void factor(double[] floors) {
    definite = Triangle.factor(a, floors, start, stop, end);
    double scale = 0;
    for (int i = 0; i < spikes.length; i++) {
      for (int row = 0; row < width; row++) {
        spikes[i][row] = row <= i ? a[width - i + row][start - width + i] : 0;
        scale += Math.abs(spikes[i][row]);
      }
    }
    for (reach = start; reach < stop && spikeSize() > NEGLIGIBLE * scale; ) {
      int next = Math.min(stop, reach + STRIDE);
      for (int i = 0; i < spikes.length; i++) {
        if (spikes[i].length < next - start + width) {
          spikes[i] = Arrays.copyOf(spikes[i], Math.min(end - start + width, 4 * spikes[i].length));
        }
        Arrays.fill(spikes[i], reach - start + width, next - start + width, 0);
        Triangle.forward(a, spikes[i], start, reach, next, end);
      }
      reach = next;
    }
  }

  /** What eliminating this chunk takes from entry (i, m) of the separator before it. */
  double schur(int i, int m) {
    return weighted(i, spikes[m], start);
  }

  /** The entry that now couples row m of the separator after it to row i of the one before. */
  double bridge(int m, int i) {
    return reach == stop ? spikes[i][stop - start + m] : 0;
  }

  void forward(double[] v, double[] z) {
    System.arraycopy(v, start, z, start, end - start);
    Triangle.forward(a, z, 0, start, stop, end);
  }

  /**
   * What eliminating this chunk takes from row i of the right-hand side in the separator before.
   */
  double load(int i, double[] z) {
    return weighted(i, z, 0);
  }

  /** Finishes the solution, once that of both separators is in z. */
  void backward(double[] z) {
    for (int i = 0; i < spikes.length; i++) {
      double known = z[start - width + i];
      for (int j = start; j < reach; j++) {
        z[j] -= spikes[i][j - start] * known;
      }
    }
    Triangle.backward(a, z, start, stop, end);
  }

  private double weighted(int i, double[] values, int origin) {
    double sum = 0;
    for (int j = start; j < reach; j++) {
      sum += spikes[i][j - start] * a[0][j] * values[j - origin];
    }
    return sum;
  }

  private double spikeSize() {
    double size = 0;
    for (double[] spike : spikes) {
      for (int row = 0; row < width; row++) {
        size += Math.abs(spike[reach - start + row]);
      }
    }
    return size;
  }
}
