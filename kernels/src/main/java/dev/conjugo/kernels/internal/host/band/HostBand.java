package dev.conjugo.kernels.internal.host.band;

import dev.conjugo.kernels.internal.engine.BandMatrix;
import dev.conjugo.kernels.internal.engine.Engine;
import dev.conjugo.kernels.internal.engine.Vector;
import java.util.Arrays;
import java.util.List;

/**
 * A {@link BandMatrix} for engines whose vectors are Java arrays.
 *
 * <p>The rows are cut into chunks, the last taking the remainder too. The final w rows of each
 * chunk but the last separate it from the next. The other rows are eliminated first, each chunk by
 * itself and in order; that leaves a small band matrix on the separators, eliminated in order. So
 * chunks run in parallel, and yet nothing is dropped.
 */
public final class HostBand implements BandMatrix {
  public static final int CHUNK = 4096;

  private final Engine engine;
  private final double[][] a;
  private final int width;
  private final BandChunk[] chunks;

  /** The band on the separators, which is 2w - 1 wide, and a vector of its size. */
  private final double[][] reduced;

  private final double[] small;

  public HostBand(Engine engine, List<Vector> diagonals) {
    this.engine = engine;
    a = diagonals.stream().map(engine::fetch).toArray(double[][]::new);
    width = a.length - 1;
    int n = a[0].length;
    chunks = new BandChunk[Math.max(1, n / CHUNK)];
    for (int c = 0; c < chunks.length; c++) {
      int end = c + 1 < chunks.length ? (c + 1) * CHUNK : n;
      chunks[c] = new BandChunk(a, c * CHUNK, end < n ? end - width : n, end);
    }
    small = new double[(chunks.length - 1) * width];
    reduced = new double[2 * width][small.length];
  }

  @Override
  public boolean factor(Vector floors) {
    double[] least = engine.fetch(floors);
    for (double[] diagonal : reduced) {
      Arrays.fill(diagonal, 0);
    }
    engine.parallel(chunks.length, c -> factorChunk(c, least));
    for (int row = 0; row < small.length; row++) {
      for (int distance = 0; row % width + distance < width; distance++) {
        reduced[distance][row] += a[distance][position(row)];
      }
      small[row] = least[position(row)];
    }
    return Triangle.factor(reduced, small, 0, small.length, small.length)
        && Arrays.stream(chunks).allMatch(chunk -> chunk.definite);
  }

  private void factorChunk(int c, double[] floors) {
    chunks[c].factor(floors);
    for (int i = 0; c > 0 && i < width; i++) {
      int row = (c - 1) * width + i;
      for (int m = 0; m < width; m++) {
        if (m >= i) {
          reduced[m - i][row] = -chunks[c].schur(i, m);
        }
        if (c + 1 < chunks.length) {
          reduced[width + m - i][row] = chunks[c].bridge(m, i);
        }
      }
    }
  }

  @Override
  public void solve(Vector v, Vector z) {
    double[] given = engine.fetch(v);
    double[] solution = engine.fetch(z);
    engine.parallel(
        chunks.length,
        c -> {
          chunks[c].forward(given, solution);
          for (int i = 0; c > 0 && i < width; i++) {
            small[(c - 1) * width + i] = -chunks[c].load(i, solution);
          }
        });
    for (int row = 0; row < small.length; row++) {
      small[row] += solution[position(row)];
    }
    Triangle.forward(reduced, small, 0, 0, small.length, small.length);
    Triangle.backward(reduced, small, 0, small.length, small.length);
    for (int row = 0; row < small.length; row++) {
      solution[position(row)] = small[row];
    }
    engine.parallel(chunks.length, c -> chunks[c].backward(solution));
  }

  /** Where a row of the separators lies in the whole band. */
  private int position(int row) {
    return chunks[row / width].stop + row % width;
  }
}
