package dev.conjugo.kernels.internal.compiler.hessian;

import dev.conjugo.kernels.internal.compiler.autodiff.Tape;
import dev.conjugo.kernels.internal.compiler.autodiff.Task;
import dev.conjugo.kernels.internal.data.SparseMatrix;
import dev.conjugo.kernels.internal.ir.Box;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * Finds the nodes whose components a formula couples. If it couples none, each variable is a node
 * of its own.
 *
 * @param addends those that read x itself
 */
record NodeFinder(Tape tape, List<Addend> addends) {
  /** Entries cancel if they add up to less than this share of their sizes. */
  private static final double CANCELLED = 0.1;

  private static final int SAMPLED_ROWS = 500;

  /** The numbers of a few points of a box: neighbours, and others far apart. */
  static IntStream sample(Box box) {
    return DoubleStream.of(0, 0.382, 0.618)
        .mapToInt(share -> (int) (share * (double) box.size()))
        .flatMap(first -> IntStream.of(first, (int) Math.min(first + 1, box.size() - 1)));
  }

  Nodes find() {
    List<Nodes> candidates = Nodes.candidates(tape);
    boolean declared = candidates.size() == 1;
    long largest =
        addends.stream().mapToLong(addend -> addend.term().piece.box().size()).max().orElse(0);
    List<Addend> many =
        addends.stream().filter(addend -> 2 * addend.term().piece.box().size() > largest).toList();
    for (Nodes nodes : candidates) {
      boolean couples =
          declared
              ? addends.stream().anyMatch(addend -> mixesComponents(addend, nodes))
              : many.stream().anyMatch(addend -> readsWholeNodes(addend, nodes));
      if (couples || tape.tasks().stream().anyMatch(task -> couples(task, nodes, declared))) {
        return nodes;
      }
    }
    return Nodes.single(tape);
  }

  private int[] places(Addend addend, Nodes nodes, int point) {
    return addend.inputs().stream()
        .mapToInt(input -> nodes.place(Read.of(input, tape).at(addend.term().piece.box(), point)))
        .toArray();
  }

  private boolean mixesComponents(Addend addend, Nodes nodes) {
    return sample(addend.term().piece.box())
        .anyMatch(
            point ->
                Arrays.stream(places(addend, nodes, point))
                        .map(place -> place % nodes.size)
                        .distinct()
                        .count()
                    > 1);
  }

  /** Whether each input keeps to one component, and each component is read at two nodes or more. */
  private boolean readsWholeNodes(Addend addend, Nodes nodes) {
    if (addend.inputs().size() < 2 * nodes.size) {
      return false;
    }
    int[] first = places(addend, nodes, 0);
    return Arrays.stream(first).map(place -> place % nodes.size).distinct().count() == nodes.size
        && sample(addend.term().piece.box())
            .mapToObj(point -> places(addend, nodes, point))
            .allMatch(
                places ->
                    IntStream.range(0, first.length)
                            .allMatch(k -> (places[k] - first[k]) % nodes.size == 0)
                        && Arrays.stream(places).map(place -> place / nodes.size).distinct().count()
                            < first.length);
  }

  /**
   * Whether a matrix that multiplies x has entries for several components in a row. Shifting one
   * component as a whole costs little, so unless the nodes are declared, the entries of each must
   * cancel.
   */
  private boolean couples(Task task, Nodes nodes, boolean declared) {
    if (!(task instanceof Task.Multiply product
        && product.width() == 1
        && product.matrix().columns() == tape.layout().n())) {
      return false;
    }
    SparseMatrix matrix = product.matrix();
    double sizes = 0;
    double others = 0;
    double left = 0;
    // No size of a block divides the step, so the sample has rows of every component.
    for (int row = 0; row < matrix.rows(); row += 1 + 60 * (matrix.rows() / 60 / SAMPLED_ROWS)) {
      double[] sums = new double[nodes.size];
      double[] own = new double[nodes.size];
      for (int entry = matrix.starts()[row]; entry < matrix.starts()[row + 1]; entry++) {
        int component = nodes.place(matrix.indices()[entry]) % nodes.size;
        sums[component] += matrix.value(entry);
        own[component] += Math.abs(matrix.value(entry));
      }
      sizes += Arrays.stream(own).sum();
      others += Arrays.stream(own).sum() - Arrays.stream(own).max().orElse(0);
      left +=
          Arrays.stream(sums).map(Math::abs).sum()
              - Arrays.stream(sums).map(Math::abs).max().orElse(0);
    }
    return others > CANCELLED * CANCELLED * sizes && (declared || left < CANCELLED * others);
  }
}
