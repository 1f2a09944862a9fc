package dev.conjugo.kernels.internal.compiler.lower;

import dev.conjugo.kernels.BackendException;
import dev.conjugo.kernels.internal.compiler.bind.Context;
import dev.conjugo.kernels.internal.compiler.bind.Evaluator;
import dev.conjugo.kernels.internal.compiler.bind.Table;
import dev.conjugo.kernels.internal.compiler.layout.Storage;
import dev.conjugo.kernels.internal.ir.Expr;
import java.nio.DoubleBuffer;
import java.util.DoubleSummaryStatistics;
import java.util.stream.IntStream;

/** Works out, before the solve, what does not read x at each term of a domain. */
record Tabulator(Context context, Storage storage) {

  /** A table that follows the inputs. */
  Table table(Expr expression, IterationDomain domain) {
    return context.table(expression, () -> values(expression, domain));
  }

  double[] values(Expr expression, IterationDomain domain) {
    var evaluator = new Evaluator(expression, context);
    var values =
        DoubleBuffer.allocate(reserve((double) domain.size(), Double.BYTES, evaluator.size()));
    Evaluator.Sink sink = (part, length) -> values.put(part, 0, length);
    domain.visit(context, (cell, first, count) -> evaluator.run(cell, first, count, sink));
    return values.array();
  }

  /**
   * Positions in an array, from an index that counts from 1. One out of range is never used, or
   * stands for an empty sum, and becomes the nearest in range.
   */
  int[] positions(Expr index, int length, IterationDomain domain) {
    var evaluator = new Evaluator(index, context);
    int[] positions = new int[reserve((double) domain.size(), Integer.BYTES, evaluator.size())];
    int[] next = {0};
    Evaluator.Sink sink =
        (part, count) -> {
          for (int k = 0, at = next[0]; k < count; k++) {
            positions[at + k] = Math.max(1, Math.min(length, (int) part[k])) - 1;
          }
          next[0] += count;
        };
    domain.visit(context, (cell, first, count) -> evaluator.run(cell, first, count, sink));
    return positions;
  }

  /** The terms of a sum whose bounds change with the terms of a domain. */
  IterationDomain.Runs runs(Expr sum, IterationDomain parent) {
    double[] firsts = values(sum.first(), parent);
    double[] lasts = values(sum.last(), parent);
    int[] starts = new int[firsts.length + 1];
    double terms = 0;
    for (int run = 0; run < firsts.length; run++) {
      terms += Evaluator.count(firsts[run], lasts[run]);
      starts[run + 1] = (int) terms;
    }
    context.limits.foresee(terms);
    return new IterationDomain.Runs(sum.variable(), parent, starts, firsts);
  }

  /** The least and the greatest value of a sum's variable, and the number of its terms in all. */
  record Extent(double least, double most, double terms) {
    double width() {
      return Evaluator.count(least, most);
    }
  }

  Extent extent(Expr sum, IterationDomain domain) {
    return extent(values(sum.first(), domain), values(sum.last(), domain));
  }

  static Extent extent(double[] firsts, double[] lasts) {
    var ends = new DoubleSummaryStatistics();
    double terms = 0;
    for (int k = 0; k < firsts.length; k++) {
      double count = Evaluator.count(firsts[k], lasts[k]);
      if (count > 0) {
        // A bound that is not whole is in a branch not taken.
        ends.accept(Math.floor(firsts[k]));
        ends.accept(Math.floor(firsts[k]) + count - 1);
        terms += count;
      }
    }
    return new Extent(ends.getMin(), ends.getMax(), terms);
  }

  /** Refuses, before any is listed, more entries than time or the heap allow. */
  int reserve(double entries, int bytesEach, int operationsEach) {
    context.limits.foresee(entries);
    context.limits.spend(entries / 4, operationsEach);
    long megabytes = (long) ((storage.givenBytes() + entries * bytesEach) / 1e6);
    long heap = Runtime.getRuntime().maxMemory() / 1_000_000;
    if (megabytes > heap) {
      String need =
          "The formula's index tables need about %s MB, but the Java heap is limited to %s MB.";
      String remedy = " Raise it with -Xmx (in JAVA_OPTS for the conjugo command).";
      throw new BackendException(need.formatted(megabytes, heap) + remedy);
    }
    return (int) entries;
  }

  /** Whether the first few positions along a domain's one axis count up. */
  boolean mayCountUp(Expr index, int length, IterationDomain domain) {
    if (!(domain.axes().get(0) instanceof IterationDomain.Range range)) {
      return true;
    }
    var few =
        new IterationDomain.Range(range.variable(), range.first(), Math.min(range.size(), 64));
    return countUp(positions(index, length, IterationDomain.of(few)));
  }

  static boolean countUp(int[] positions) {
    return IntStream.range(0, positions.length).allMatch(k -> positions[k] == positions[0] + k);
  }
}
