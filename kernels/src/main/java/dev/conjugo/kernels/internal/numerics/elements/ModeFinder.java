package dev.conjugo.kernels.internal.numerics.elements;

import dev.conjugo.kernels.internal.compiler.hessian.Nodes;
import dev.conjugo.kernels.internal.data.BlockMatrix;
import dev.conjugo.kernels.internal.data.Data;
import dev.conjugo.kernels.internal.data.DenseData;
import dev.conjugo.kernels.internal.engine.Ranges;
import dev.conjugo.kernels.internal.engine.Vector;
import dev.conjugo.kernels.internal.numerics.multigrid.Modes;
import dev.conjugo.kernels.internal.numerics.workspace.FormulaWorkspace;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/**
 * Finds the modes of low energy: the shift of each component, and such others as the rotations of a
 * solid or the tilts of a plate. The candidates are each coordinate in each component, where a
 * coordinate is whatever the formula has a few numbers of at each node. The method of Rayleigh and
 * Ritz, on a sample of the elements, combines them. If that gives too few, the elements' own null
 * vectors are continued over the mesh.
 */
public final class ModeFinder {
  private static final int SAMPLE = 200;

  /**
   * A kind with this many times fewer elements than another lies on a boundary, which may hold the
   * modes.
   */
  private static final int FEW = 4;

  /** A mode has at most this energy, where the stretching of a solid has about 1. */
  private static final double LOW = 0.1;

  /** A combination of candidates with this share of the largest variation is none. */
  private static final double DEPENDENT = 1e-10;

  private static final int MOST_ARRAYS = 2;

  /** A vector, by the block and the component of each entry. */
  private interface Candidate {
    double at(int block, int component);
  }

  private final FormulaWorkspace workspace;
  private final Assembler assembler;
  private final Nodes nodes;
  private final boolean constant;
  private List<double[]> continued = List.of();
  private boolean mayContinue = true;

  public ModeFinder(FormulaWorkspace workspace, Assembler assembler, boolean constant) {
    this.workspace = workspace;
    this.assembler = assembler;
    this.constant = constant;
    nodes = assembler.nodes;
  }

  /** At the point that was last assembled. Null vectors are continued only at the first. */
  public Modes find(Vector point, BlockMatrix hessian) {
    int b = nodes.size;
    int wanted = b == 1 ? nodes.shape.size() : Math.min(3, b * (b - 1) / 2);
    List<Candidate> candidates = candidates(point);
    List<double[]> lowest = lowest(candidates, wanted);
    boolean continues = mayContinue && b > 1 && (lowest.size() < wanted || !continued.isEmpty());
    mayContinue = false;
    if (continues) {
      // Under stress there are none, and the last ones still serve.
      List<double[]> vectors = NullVectors.continued(assembler, hessian, wanted);
      continued = vectors.isEmpty() ? continued : vectors;
      return find(point, hessian);
    }

    int count = b + lowest.size();
    double[] values = new double[nodes.count * b * count];
    double[][] weights = lowest.toArray(new double[0][]);
    Candidate[] all = candidates.toArray(new Candidate[0]);
    Ranges.forEach(
        workspace.engine(),
        nodes.count * b,
        4L * values.length * all.length,
        place -> {
          values[place * count + place % b] = 1;
          for (int k = 0; k < all.length; k++) {
            double value = all[k].at(place / b, place % b);
            for (int mode = 0; value != 0 && mode != weights.length; mode++) {
              values[place * count + b + mode] += weights[mode][k] * value;
            }
          }
        });
    return new Modes(count, values);
  }

  /** For data that may have changed: lets null vectors be continued once more. */
  public void restart() {
    mayContinue = true;
  }

  private List<Candidate> candidates(Vector point) {
    int b = nodes.size;
    int count = nodes.shape.stream().reduce(1, Math::multiplyExact);
    var coordinates = new ArrayList<IntToDoubleFunction>();
    int stride = count;
    for (int side : nodes.shape.size() > 1 ? nodes.shape : List.<Integer>of()) {
      int step = stride /= side;
      coordinates.add(node -> node / step % side);
    }
    workspace.plan().formula().context().namedData().stream()
        .filter(data -> mayHoldPoints(data, count))
        .sorted(Comparator.comparing(data -> data.rows() != count))
        .limit(MOST_ARRAYS)
        .forEach(
            data -> {
              int width = (int) (data.length() / count);
              IntStream.range(0, width)
                  .forEach(c -> coordinates.add(node -> data.get((long) node * width + c)));
            });
    if (!constant && b > 1) {
      double[] x = workspace.engine().fetch(point);
      IntStream.range(0, Math.min(3, b))
          .forEach(c -> coordinates.add(node -> x[assembler.positions[node * b + c]]));
    }
    var candidates = new ArrayList<Candidate>();
    for (IntToDoubleFunction coordinate : coordinates) {
      IntStream.range(0, b)
          .forEach(
              own ->
                  candidates.add(
                      (block, c) ->
                          c == own && block < count ? finite(coordinate.applyAsDouble(block)) : 0));
    }
    continued.forEach(vector -> candidates.add((block, c) -> vector[block * b + c]));
    return candidates;
  }

  /** Whether it has two or three numbers for each node, in rows or one after another. */
  private static boolean mayHoldPoints(Data data, int nodes) {
    return data instanceof DenseData
        && (data.rows() == nodes || data.columns() == 1)
        && (data.length() == 2L * nodes || data.length() == 3L * nodes);
  }

  private static double finite(double value) {
    return Double.isFinite(value) ? value : 0;
  }

  /**
   * The weights of at most so many combinations that have little energy beside their variation
   * within elements.
   */
  private List<double[]> lowest(List<Candidate> candidates, int most) {
    int count = candidates.size();
    double[][] energy = new double[count][count];
    double[][] variation = new double[count][count];
    int commonest =
        assembler.kinds.stream()
            .filter(kind -> kind.nodes > 1)
            .mapToInt(kind -> kind.size)
            .max()
            .orElse(0);
    List<ElementHessians> kinds =
        assembler.kinds.stream()
            .filter(kind -> kind.nodes > 1 && count > 0 && kind.size > commonest / FEW)
            .toList();
    double elements = kinds.stream().mapToDouble(kind -> kind.size).sum();
    for (ElementHessians kind : kinds) {
      int[] numbers =
          new SplittableRandom(1)
              .ints(
                  Math.min(kind.capacity, Math.round(SAMPLE * (kind.size / elements))),
                  0,
                  kind.size)
              .toArray();
      if (numbers.length > 0) {
        kind.evaluate(numbers, numbers.length, false, assembler.buffers);
      }
      for (int k = 0; k < numbers.length; k++) {
        add(kind, numbers[k], k * kind.order * kind.order, candidates, energy, variation);
      }
    }
    List<double[]> basis = orthonormal(variation);
    return SmallMatrices.eigenpairs(SmallMatrices.projected(energy, basis)).stream()
        .filter(pair -> Math.abs(pair.value()) <= LOW)
        .limit(most)
        .map(pair -> SmallMatrices.combination(pair.vector(), basis))
        .toList();
  }

  /** Under a semidefinite form, whose rows may differ in scale. */
  private static List<double[]> orthonormal(double[][] form) {
    var units = new ArrayList<double[]>();
    for (int k = 0; k < form.length; k++) {
      if (form[k][k] > 0) {
        units.add(new double[form.length]);
        units.get(units.size() - 1)[k] = 1 / Math.sqrt(form[k][k]);
      }
    }
    return SmallMatrices.eigenpairs(SmallMatrices.projected(form, units)).stream()
        .filter(pair -> pair.value() > DEPENDENT)
        .map(
            pair ->
                SmallMatrices.combination(
                    Arrays.stream(pair.vector())
                        .map(entry -> entry / Math.sqrt(pair.value()))
                        .toArray(),
                    units))
        .toList();
  }

  /**
   * Adds one element's two forms. In each, a candidate may be shifted as a whole to where it has
   * the least.
   */
  private void add(
      ElementHessians kind,
      int element,
      int at,
      List<Candidate> candidates,
      double[][] energy,
      double[][] variation) {
    int b = nodes.size;
    int order = kind.order;
    double[][] hessian = new double[order][];
    Arrays.setAll(
        hessian,
        i -> Arrays.copyOfRange(assembler.buffers.hessians, at + i * order, at + (i + 1) * order));
    double[][] weights = new double[order][order];
    for (int i = 0; i < order; i++) {
      for (int c = i - i % b; c < i - i % b + b; c++) {
        weights[i][i] += Math.abs(hessian[c][c]) / b;
      }
    }
    // A node that the formula clamps holds them too.
    if (IntStream.range(0, order).anyMatch(i -> weights[i][i] == 0)) {
      return;
    }
    var vectors = new ArrayList<double[]>();
    IntStream.range(0, b)
        .forEach(
            c ->
                vectors.add(
                    IntStream.range(0, order).mapToDouble(i -> i % b == c ? 1 : 0).toArray()));
    int first = element * kind.nodes;

    for (Candidate candidate : candidates) {
      double[] own = new double[order];
      Arrays.setAll(
          own,
          i ->
              candidate.at(kind.blocks[first + i / b], i % b)
                  - candidate.at(kind.blocks[first], i % b));
      vectors.add(own);
    }
    double noise = DEPENDENT * IntStream.range(0, order).mapToDouble(i -> weights[i][i]).sum();
    addUnshifted(SmallMatrices.projected(hessian, vectors), noise, energy);
    addUnshifted(SmallMatrices.projected(weights, vectors), noise, variation);
  }

  private void addUnshifted(double[][] form, double noise, double[][] sum) {
    int b = nodes.size;
    SmallMatrices.eliminate(form, b, noise);
    for (int i = 0; i < sum.length; i++) {
      for (int j = 0; j < sum.length; j++) {
        sum[i][j] += form[b + i][b + j];
      }
    }
  }
}
