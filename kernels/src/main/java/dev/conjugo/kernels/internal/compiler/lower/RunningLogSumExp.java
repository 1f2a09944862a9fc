package dev.conjugo.kernels.internal.compiler.lower;

import dev.conjugo.kernels.internal.compiler.autodiff.Task;
import dev.conjugo.kernels.internal.compiler.bind.Evaluator;
import dev.conjugo.kernels.internal.compiler.bind.Reductions;
import dev.conjugo.kernels.internal.compiler.bind.Table;
import dev.conjugo.kernels.internal.compiler.layout.Structure;
import dev.conjugo.kernels.internal.ir.Box;
import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.Graph;
import dev.conjugo.kernels.internal.ir.Lists;
import dev.conjugo.kernels.internal.ir.Loop;
import dev.conjugo.kernels.internal.ir.Op;
import dev.conjugo.kernels.internal.ir.Piece;
import dev.conjugo.kernels.internal.ir.Step;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalInt;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/**
 * Lowers the logsumexp of many ranges of the same terms to scans. Each running sum is relative to
 * the largest term so far, and is scaled down when a larger one comes, as in the online softmax
 * (Milakov and Gimelshein 2018). So no range depends on a term outside it.
 */
final class RunningLogSumExp {
  /** The exponential of the shift, times the sum. */
  private record Part(Expr shift, Expr sum) {}

  private final DomainLowering outer;
  private final Lowering lowering;
  private final Graph graph;
  private final Expr node;

  RunningLogSumExp(DomainLowering outer, Expr node) {
    this.outer = outer;
    this.node = node;
    lowering = outer.lowering;
    graph = node.graph();
  }

  /** The value at each point of the outer domain. */
  Expr lower() {
    double[] firsts = lowering.tables.values(node.first(), outer.domain);
    double[] lasts = lowering.tables.values(node.last(), outer.domain);
    Tabulator.Extent extent = Tabulator.extent(firsts, lasts);
    if (extent.terms() == 0) {
      return graph.constant(Double.NEGATIVE_INFINITY);
    }
    lowering.report.add(
        Structure.Path.GENERAL,
        "running logsumexp: scans give it for all ranges, each at a scale of its own");
    int length = lowering.tables.reserve(extent.width(), Double.BYTES, 0);
    int[] starts = new int[firsts.length];
    int[] ends = new int[firsts.length];
    Arrays.setAll(starts, range -> (int) (Math.floor(firsts[range]) - extent.least()));
    Arrays.setAll(
        ends, range -> starts[range] + (int) Evaluator.count(firsts[range], lasts[range]));
    var cuts = new RangeCuts(length, starts, ends);
    var line =
        IterationDomain.of(new IterationDomain.Range(node.variable(), extent.least(), length));
    var terms =
        new Piece(
            line.box(), graph.load(lowering.over(line).array(node.term(), line.address()), 0));
    List<Part> parts = new ArrayList<>();
    for (boolean backward : new boolean[] {true, false}) {
      if (Arrays.stream(backward ? cuts.tails : cuts.heads)
          .anyMatch(place -> place != RangeCuts.NONE)) {
        parts.add(scanned(terms, cuts, backward));
      }
    }
    Expr shift =
        parts.stream().map(Part::shift).reduce((a, b) -> a.apply(Op.FROZEN_MAX, b)).orElseThrow();
    Function<Part, Expr> rescaled =
        part ->
            parts.size() == 1 ? part.sum : part.sum.times(part.shift.minus(shift).apply(Op.EXP));
    return shift.plus(parts.stream().map(rescaled).reduce(Expr::plus).orElseThrow().apply(Op.LOG));
  }

  /** A last entry, which is linked to no other, is the sum of no terms. */
  private Part scanned(Piece terms, RangeCuts cuts, boolean backward) {
    int count = terms.box().count(0);
    int length = lowering.tables.reserve((double) count * cuts.copies, Double.BYTES, 0);
    double[] links = new double[length];
    Arrays.setAll(links, k -> k + 1 == length || cuts.cuts.get(k + 1) ? 0 : 1);
    int linked = lowering.storage.table(new Table(links));
    List<Piece> copies =
        IntStream.range(0, cuts.copies).mapToObj(copy -> terms.moved(copy * count)).toList();
    Box none = Box.of(length, length + 1);

    int largest = lowering.newArray(length + 1, node);
    List<Piece> shifts =
        each(copies, Reductions::finite, new Piece(none, graph.constant(-Double.MAX_VALUE)));
    lowering.emit(
        new Task.Scan(
            shifts,
            new Step.Scan(largest, length + 1, backward, Loop.Fold.MAX, OptionalInt.of(linked))));

    Expr shift = Reductions.frozen(graph.load(largest, 0));
    Expr rise = shift.minus(Reductions.frozen(graph.load(largest, 1))).apply(Op.ABS);
    Expr decay =
        rise.negate().apply(Op.EXP).where(graph.constant(0).apply(Op.LESS, graph.load(linked, 0)));
    int decays = lowering.fill(length, node, new Piece(Box.of(0, length), decay));
    int sums = lowering.newArray(length + 1, node);
    List<Piece> shifted =
        each(copies, term -> term.minus(shift).apply(Op.EXP), new Piece(none, graph.constant(0)));
    lowering.emit(
        new Task.Scan(
            shifted,
            new Step.Scan(sums, length + 1, backward, Loop.Fold.SUM, OptionalInt.of(decays))));

    int[] places =
        Arrays.stream(backward ? cuts.tails : cuts.heads)
            .map(place -> place == RangeCuts.NONE ? length : place)
            .toArray();
    return new Part(Reductions.frozen(outer.entries(largest, places)), outer.entries(sums, places));
  }

  private static List<Piece> each(List<Piece> pieces, UnaryOperator<Expr> change, Piece last) {
    return Lists.concat(
        pieces.stream().map(piece -> piece.with(change.apply(piece.value()))).toList(),
        List.of(last));
  }
}
