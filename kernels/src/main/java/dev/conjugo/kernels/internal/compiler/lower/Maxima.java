package dev.conjugo.kernels.internal.compiler.lower;

import dev.conjugo.kernels.internal.compiler.autodiff.Task;
import dev.conjugo.kernels.internal.compiler.rewrite.SumNodes;
import dev.conjugo.kernels.internal.ir.Address;
import dev.conjugo.kernels.internal.ir.Box;
import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.Graph;
import dev.conjugo.kernels.internal.ir.Op;
import dev.conjugo.kernels.internal.ir.Piece;
import dev.conjugo.kernels.internal.ir.Rewriter;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/**
 * Lowers the largest term of a range to a tournament: in each round, every entry of a new array is
 * the largest of a few of the last. Taking a term twice does no harm, so no group is cut short.
 */
final class Maxima {
  private static final int GROUP = 8;

  private final Lowering lowering;
  private final Graph graph;
  private final Expr largest;

  Maxima(Lowering lowering, Expr largest) {
    this.lowering = lowering;
    this.largest = largest;
    graph = lowering.graph;
  }

  /** Its value at each point of the domain around it, which may have no axis. */
  Expr within(IterationDomain outer) {
    if (!SumNodes.hasFixedBounds(largest)) {
      return graph.load(ofRuns(lowering.tables.runs(largest, outer)), outer.address());
    }
    IterationDomain all =
        outer.within(
            new IterationDomain.Range(
                SumNodes.variable(largest),
                SumNodes.first(largest).value(),
                (int) SumNodes.count(largest)));
    if (all.size() == 0) {
      return graph.constant(Double.NEGATIVE_INFINITY);
    }
    Piece terms = lowering.over(all).piece(SumNodes.term(largest));
    do {
      terms = round(terms);
    } while (terms.box().count(0) > 1);
    int array = terms.value().slot();
    if (!outer.axes().isEmpty()) {
      return graph.load(array, outer.address());
    }
    int register = lowering.storage.register();
    lowering.emit(new Task.Reduce(register, List.of(new Piece(terms.box(), graph.load(array, 0)))));
    return graph.register(register);
  }

  /** Shortens the first axis. */
  private Piece round(Piece terms) {
    int count = terms.box().count(0);
    Box winners = terms.box().with(0, 0, groups(count));
    Expr value =
        ofGroup(
            k ->
                Rewriter.shifting(Arrays.copyOf(new int[] {member(k, count)}, winners.rank()))
                    .apply(terms.value()));
    int array = array(winners.size());
    Address address = Address.dense(winners, Box.ALL_AXES);
    lowering.emit(new Task.Fill(array, address, List.of(new Piece(winners, value))));
    return new Piece(winners, graph.load(array, address));
  }

  /** The array with the largest of each run. That of an empty run is arbitrary. */
  private int ofRuns(IterationDomain.Runs runs) {
    int[] starts = runs.starts();
    int array =
        fill(
            runs.size() + 1, lowering.over(IterationDomain.of(runs)).piece(SumNodes.term(largest)));
    do {
      int[] next = new int[starts.length];
      for (int run = 0; run + 1 < next.length; run++) {
        next[run + 1] = next[run] + groups(starts[run + 1] - starts[run]);
      }
      int source = array;
      int[] from = starts;
      int length = next[next.length - 1];
      Expr value =
          ofGroup(
              k -> graph.gather(source, graph.position(members(k, from, next), Address.flat(0))));
      array = fill(length, new Piece(Box.of(0, length), value));
      starts = next;
    } while (starts[starts.length - 1] >= starts.length);
    return array;
  }

  /** Where member k of each group is. */
  private int[] members(int k, int[] starts, int[] groupStarts) {
    int[] positions =
        new int[lowering.tables.reserve(groupStarts[groupStarts.length - 1], Integer.BYTES, 0)];
    for (int run = 0; run + 1 < starts.length; run++) {
      int first = starts[run] + member(k, starts[run + 1] - starts[run]);
      for (int group = groupStarts[run]; group < groupStarts[run + 1]; group++) {
        positions[group] = first++;
      }
    }
    lowering.storage.count(positions);
    return positions;
  }

  private static int groups(int terms) {
    return (Math.max(1, terms) - 1) / GROUP + 1;
  }

  /** How far member k of a group lies from its first. */
  private static int member(int k, int terms) {
    return Math.max(0, Math.min(k * groups(terms), terms - groups(terms)));
  }

  private static Expr ofGroup(IntFunction<Expr> member) {
    return IntStream.range(0, GROUP)
        .mapToObj(member)
        .distinct()
        .reduce((a, b) -> a.apply(Op.MAX, b))
        .orElseThrow();
  }

  private int fill(int length, Piece values) {
    int array = array(length);
    lowering.emit(Task.Fill.flat(array, List.of(values)));
    return array;
  }

  private int array(long length) {
    lowering.context.limits.foresee((double) length);
    return lowering.storage.array((int) length, !lowering.context.readsX(largest));
  }
}
