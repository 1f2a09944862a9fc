package dev.conjugo.kernels.internal.numerics.multigrid;

import dev.conjugo.kernels.internal.data.BlockMatrix;
import dev.conjugo.kernels.internal.data.SparseMatrix;
import dev.conjugo.kernels.internal.engine.Engine;
import dev.conjugo.kernels.internal.engine.Ranges;
import dev.conjugo.kernels.internal.threads.StopCheck;
import java.util.Arrays;

/**
 * Groups of nodes, each a root with its strong neighbours and some of theirs (Vanek, Mandel and
 * Brezina 1996). Nodes are taken in their order, so the thread count plays no part.
 *
 * @param of each node's group, or {@link #LEFT_OUT}
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record Aggregates(int count, int[] of) {
  static final int LEFT_OUT = -1;
  private static final int FREE = -2;

  /**
   * A link is strong if it has this share of the mean of the strongest links of its two nodes. The
   * linear problems of the tests' {@code SolidSet} take 1.4 times as long with 0.1, and 1.2 times
   * with 0.4.
   */
  private static final double STRONG = 0.25;

  /** The smoother needs no help with a node whose links are all this weak beside the diagonal. */
  private static final double NEGLIGIBLE = 1e-3;

  /**
   * A node with this many times the mean number of links, such as a camera, would make every level
   * dense.
   */
  private static final int HUB = 16;

  /** Of a symmetric matrix. */
  public static Aggregates of(Engine engine, BlockMatrix matrix) {
    float[] strengths = strengths(engine, matrix);
    int[] starts = matrix.starts();
    int[] neighbours = matrix.indices();
    int[] groups = new int[matrix.rows()];
    Arrays.fill(groups, FREE);
    int count = 0;
    for (int node = 0; node < groups.length; node++) {
      StopCheck.inRound(node);
      count += groups[node] == FREE && gathers(matrix, strengths, node, groups, count) ? 1 : 0;
    }
    int[] joined = groups.clone();
    Ranges.forEach(
        engine,
        groups.length,
        2L * strengths.length,
        node -> {
          joined[node] = Math.max(LEFT_OUT, groups[node]);
          float strongest = 0;
          for (int link = starts[node]; groups[node] == FREE && link < starts[node + 1]; link++) {
            if (groups[neighbours[link]] != FREE && strengths[link] > strongest) {
              strongest = strengths[link];
              joined[node] = groups[neighbours[link]];
            }
          }
        });
    return new Aggregates(Math.max(1, count), joined);
  }

  /** Makes a group of a node and its strong neighbours, if it has some and all are free. */
  private static boolean gathers(
      BlockMatrix matrix, float[] strengths, int node, int[] groups, int group) {
    boolean linked = false;
    for (int link = matrix.starts()[node]; link != matrix.starts()[node + 1]; link++) {
      if (strengths[link] > 0 && groups[matrix.indices()[link]] != FREE) {
        return false;
      }
      linked |= strengths[link] > 0;
    }
    for (int link = matrix.starts()[node]; linked && link != matrix.starts()[node + 1]; link++) {
      if (strengths[link] > 0 || matrix.indices()[link] == node) {
        groups[matrix.indices()[link]] = group;
      }
    }
    return linked;
  }

  /** Each block's norm beside those of its two diagonal blocks, or 0 if it is not strong. */
  private static float[] strengths(Engine engine, BlockMatrix matrix) {
    int[] starts = matrix.starts();
    int[] neighbours = matrix.indices();
    long longest = (long) HUB * (1 + matrix.blocks() / matrix.rows());
    double[] scales = new double[matrix.rows()];
    Ranges.forEach(
        engine,
        scales.length,
        matrix.blocks(),
        node -> {
          for (int link = starts[node];
              link < starts[node + 1] && starts[node + 1] - starts[node] <= longest;
              link++) {
            double norm = neighbours[link] == node ? norm(matrix, link) : 0;
            scales[node] += norm > 0 ? 1 / Math.sqrt(norm) : 0;
          }
        });
    float[] strengths = new float[matrix.blocks()];
    float[] strongest = new float[scales.length];
    Ranges.forEach(
        engine,
        scales.length,
        2L * matrix.values().length,
        node -> {
          for (int link = starts[node]; link < starts[node + 1]; link++) {
            strengths[link] =
                neighbours[link] == node
                    ? 0
                    : (float) (norm(matrix, link) * scales[node] * scales[neighbours[link]]);
            strongest[node] = Math.max(strongest[node], strengths[link]);
          }
        });
    Ranges.forEach(
        engine,
        scales.length,
        4L * strengths.length,
        node -> {
          for (int link = starts[node]; link < starts[node + 1]; link++) {
            double least = STRONG * Math.sqrt(strongest[node] * strongest[neighbours[link]]);
            strengths[link] = strengths[link] >= Math.max(least, NEGLIGIBLE) ? strengths[link] : 0;
          }
        });
    return strengths;
  }

  private static double norm(BlockMatrix matrix, int block) {
    double sum = 0;
    for (int k = block * matrix.area(), end = k + matrix.area(); k < end; k++) {
      sum += matrix.values()[k] * matrix.values()[k];
    }
    return Math.sqrt(sum);
  }

  /** A row of one entry for each node that is in a group. */
  SparseMatrix matrix() {
    int[] starts = new int[of.length + 1];
    int[] columns = new int[of.length];
    for (int node = 0; node < of.length; node++) {
      columns[starts[node]] = of[node];
      starts[node + 1] = starts[node] + (of[node] == LEFT_OUT ? 0 : 1);
    }
    return new SparseMatrix(count, starts, columns, null);
  }
}
