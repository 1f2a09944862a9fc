package dev.conjugo.kernels.internal.compiler.lower;

import dev.conjugo.kernels.internal.compiler.bind.SumForms;
import dev.conjugo.kernels.internal.compiler.layout.Structure;
import dev.conjugo.kernels.internal.ir.Address;
import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.Graph;
import dev.conjugo.kernels.internal.ir.Rewriter;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * Lowers reads such as {@code U[user[e], k]} in a domain of two axes. A table says where each row
 * starts, and the other axis runs along the row.
 */
record PickedRows(Lowering lowering, IterationDomain domain) {
  /** The entries of an array at an index that counts from 1, if it is of this form. */
  Optional<Expr> of(int array, Expr index) {
    for (int axis = 0; domain.axes().size() == 2 && axis < 2; axis++) {
      if (domain.axes().get(axis) instanceof IterationDomain.Range row) {
        int stride = new SumForms(lowering.context).strideAlong(index, row.variable());
        long room = lowering.storage.length(array) - (long) stride * (row.size() - 1);
        if (stride > 0 && room > 0 && row.size() > 1) {
          Expr start = Rewriter.replacing(row.variable(), index.constant(row.first())).apply(index);
          return gather(array, start, (int) room, Address.along(axis, stride, 0), 1 - axis);
        }
      }
    }
    return Optional.empty();
  }

  private Optional<Expr> gather(int array, Expr start, int room, Address inRow, int axis) {
    int span = lowering.storage.length(array) - room;
    int[] starts =
        lowering.tables.positions(
            start.plus(span + 1.0),
            Math.addExact(room, 2 * (span + 1)),
            IterationDomain.of(domain.axes().get(axis)));
    for (int row = 0; row < starts.length; row++) {
      int first = starts[row] - span - 1;
      starts[row] = Math.max(0, Math.min(room - 1, first));
      // A row that is only partly in the array has entries that count, and cannot be moved inside.
      if (first != starts[row] && Math.abs(first - starts[row]) <= span) {
        return Optional.empty();
      }
    }
    if (!lowering.storage.isConstant(array)
        && overlap(starts, inRow, domain.box().count(1 - axis))) {
      return Optional.empty();
    }
    lowering.report.add(
        Structure.Path.GENERAL,
        "picked rows: a table gives the start of each, and the row is read as a whole");
    lowering.storage.countRows(starts);
    Graph graph = lowering.graph;
    return Optional.of(
        graph.gather(array, graph.position(starts, Address.along(axis, 1, 0)), inRow));
  }

  /** Threads could not sum the gradients of such rows apart. */
  private static boolean overlap(int[] starts, Address inRow, int width) {
    int stride = inRow.stride(inRow.axesByStride()[0]);
    var distinct = new BitSet();
    Arrays.stream(starts).forEach(distinct::set);
    var covered = new BitSet();
    distinct.stream()
        .forEach(start -> IntStream.range(0, width).forEach(j -> covered.set(start + j * stride)));
    return covered.cardinality() < (long) distinct.cardinality() * width;
  }
}
