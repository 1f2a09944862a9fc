package dev.conjugo.kernels.internal.numerics.elements;

import dev.conjugo.kernels.internal.data.BlockMatrix;
import dev.conjugo.kernels.internal.data.EnvelopeFactor;
import dev.conjugo.kernels.internal.engine.Ranges;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * Continues the null vectors of one element's Hessian over a mesh, which gives a solid's rotations
 * without its coordinates. Each element takes the values on a face from one neighbour, and gives
 * its other nodes those of least energy. Along a tree of faces, rounding errors add up and do not
 * multiply.
 */
final class NullVectors {
  /** Beside the trace of a Hessian, less counts as 0. */
  private static final double NOISE = 1e-9;

  /**
   * A row whose sum is this share of its diagonal entry has a neighbour that the formula clamps.
   */
  private static final double CLAMPED = 1e-3;

  private static final int SAMPLE = 8;
  private static final double[] NONE = {};

  private final Assembler assembler;
  private final ElementHessians kind;
  private final int b;
  private final int count;
  private final double[] hessians;
  private final int[] open;
  private double[][] system = {};

  private NullVectors(Assembler assembler, ElementHessians kind, int count) {
    this.assembler = assembler;
    this.kind = kind;
    this.count = count;
    b = assembler.nodes.size;
    hessians = assembler.buffers.hessians;
    open = new int[kind.order];
  }

  /** Empty unless the commonest elements have just so many null vectors besides the shifts. */
  static List<double[]> continued(Assembler assembler, BlockMatrix sum, int count) {
    return assembler.kinds.stream()
        .filter(kind -> kind.nodes > assembler.nodes.size)
        .max(Comparator.comparingInt(kind -> kind.size))
        .map(kind -> new NullVectors(assembler, kind, count))
        .filter(NullVectors::suitsSample)
        .map(vectors -> vectors.find(sum))
        .orElse(List.of());
  }

  private boolean suitsSample() {
    int[] sample =
        new SplittableRandom(1).ints(Math.min(SAMPLE, kind.capacity), 0, kind.size).toArray();
    kind.evaluate(sample, sample.length, false, assembler.buffers);
    return IntStream.range(0, sample.length)
        .anyMatch(k -> ofRoot(k * kind.order * kind.order).length > 0);
  }

  private List<double[]> find(BlockMatrix sum) {
    boolean[] free = new boolean[sum.rows()];
    Ranges.forEach(
        assembler.engine,
        free.length,
        sum.values().length,
        node -> {
          free[node] = isFree(sum, node);
        });
    var tree = new FaceTree(kind, sum, element -> hasNodeIn(free, element));
    int[] lastChildren = new int[tree.elements.length];
    for (int k = 0; k < lastChildren.length; k++) {
      lastChildren[tree.parents[k] == FaceTree.ROOT ? k : tree.parents[k]] = k;
    }
    double[][] vectors = new double[count][sum.rows() * b];
    double[][] onElements = new double[tree.elements.length][];
    for (int k = 0; k < onElements.length; k++) {
      if (k % kind.capacity == 0) {
        int[] some =
            Arrays.copyOfRange(tree.elements, k, Math.min(onElements.length, k + kind.capacity));
        kind.evaluate(some, some.length, false, assembler.buffers);
      }
      int at = k % kind.capacity * kind.order * kind.order;
      int parent = tree.parents[k];
      double[] own =
          parent == FaceTree.ROOT
              ? ofRoot(at)
              : extended(onElements[parent], tree.elements[parent], tree.elements[k], at);
      if (own.length == 0) {
        return List.of();
      }
      store(own, tree.elements[k], vectors);
      onElements[k] = lastChildren[k] > k ? own : NONE;
      if (parent != FaceTree.ROOT && lastChildren[parent] == k) {
        onElements[parent] = NONE;
      }
    }

    return onElements.length == 0 ? List.of() : List.of(vectors);
  }

  private boolean isFree(BlockMatrix sum, int node) {
    boolean free = true;
    for (int c = 0, own = sum.find(node, node); c < b; c++) {
      double total = 0;
      for (int block = sum.starts()[node]; block < sum.starts()[node + 1]; block++) {
        total += sum.values()[block * b * b + c * (b + 1)];
      }
      free &= Math.abs(total) < CLAMPED * sum.values()[own * b * b + c * (b + 1)];
    }
    return free;
  }

  private boolean hasNodeIn(boolean[] nodes, int element) {
    boolean has = false;
    for (int k = element * kind.nodes; k < (element + 1) * kind.nodes; k++) {
      has |= nodes[kind.blocks[k]];
    }
    return has;
  }

  private void store(double[] own, int element, double[][] vectors) {
    for (int k = 0; k < count; k++) {
      for (int node = 0; node < kind.nodes; node++) {
        System.arraycopy(
            own,
            k * kind.order + node * b,
            vectors[k],
            kind.blocks[element * kind.nodes + node] * b,
            b);
      }
    }
  }

  private double noise(int at) {
    double trace = 0;
    for (int i = 0; i < kind.order; i++) {
      trace += hessians[at + i * (kind.order + 1)];
    }
    return NOISE * trace;
  }

  /** Those that leave its first node in place, one after another. */
  private double[] ofRoot(int at) {
    double[][] others = new double[kind.order - b][];
    Arrays.setAll(
        others,
        i ->
            Arrays.copyOfRange(
                hessians, at + (b + i) * kind.order + b, at + (b + i + 1) * kind.order));
    double noise = noise(at);
    double[] vectors =
        SmallMatrices.eigenpairs(others).stream()
            .filter(pair -> Math.abs(pair.value()) < noise)
            .flatMapToDouble(
                pair ->
                    DoubleStream.concat(Arrays.stream(new double[b]), Arrays.stream(pair.vector())))
            .toArray();
    return vectors.length == count * kind.order ? vectors : NONE;
  }

  /** Empty if the face does not settle the other nodes. */
  private double[] extended(double[] known, int parent, int element, int at) {
    int order = kind.order;
    double[] own = new double[count * order];
    int unknown = 0;
    for (int node = 0; node < kind.nodes; node++) {
      int same = kind.nodes - 1;
      while (same >= 0
          && kind.blocks[parent * kind.nodes + same] != kind.blocks[element * kind.nodes + node]) {
        same--;
      }
      for (int k = 0; same >= 0 && k < count; k++) {
        System.arraycopy(known, k * order + same * b, own, k * order + node * b, b);
      }
      for (int c = 0; same < 0 && c < b; c++) {
        open[unknown++] = node * b + c;
      }
    }
    system = system.length == unknown ? system : new double[unknown][unknown + count];
    for (int i = 0; i < unknown; i++) {
      for (int j = 0; j < unknown; j++) {
        system[i][j] = hessians[at + open[i] * order + open[j]];
      }
      for (int k = 0; k < count; k++) {
        system[i][unknown + k] =
            -EnvelopeFactor.dot(hessians, at + open[i] * order, own, k * order, order);
      }
    }
    if (!SmallMatrices.eliminate(system, unknown, noise(at))) {
      return NONE;
    }
    for (int i = 0; i < unknown; i++) {
      for (int k = 0; k < count; k++) {
        own[k * order + open[i]] = system[i][unknown + k];
      }
    }
    return own;
  }
}
