package dev.conjugo.kernels.internal.compiler.rewrite;

import dev.conjugo.kernels.internal.compiler.bind.Context;
import dev.conjugo.kernels.internal.compiler.layout.Grid;
import dev.conjugo.kernels.internal.ir.Address;
import dev.conjugo.kernels.internal.ir.Box;
import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.Piece;
import java.util.Arrays;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * Terms of a {@link Lattice} in which the reads of x all move in step. The coordinates are the loop
 * variables.
 *
 * @param step how far in x the reads move along each axis; no axis if none moves
 */
public record Cell(Piece terms, Address step) {
  /** A sum over i = 0..p has one term more than a row holds; a row twice over is no grid. */
  private static final int MOST_OVERLAP = 2;

  /** The cell of these terms, if their reads of x are affine and agree. */
  static Optional<Cell> of(Piece terms) {
    Address step = Address.NONE;
    for (Expr read : readsOfX(terms.value())) {
      Address index = Address.of(read.operand(0)).orElse(null);
      if (index == null) {
        return Optional.empty();
      }
      Address moving = index.within(terms.box());
      if (step.axes() == 0) {
        step = moving;
      } else if (moving.axes() != 0 && !moving.hasStridesOf(step)) {
        return Optional.empty();
      }
    }
    return Optional.of(new Cell(terms, step));
  }

  /** Those outside any sum. */
  public static List<Expr> readsOfX(Expr term) {
    List<Expr> reads = SumNodes.outside(term);
    reads.removeIf(node -> !Context.isX(node));
    return reads;
  }

  public Box box() {
    return terms.box();
  }

  /** The number of axes along which its reads move. */
  public int rank() {
    return Integer.bitCount(step.axes());
  }

  int distance(int axis) {
    return Math.abs(step.stride(axis));
  }

  /** Whether it reads parts of x that lie further apart than the reads travel. */
  public boolean joinsFields() {
    LongSummaryStatistics starts =
        readsOfX(terms.value()).stream()
            .map(read -> Address.of(read.operand(0)).orElseThrow())
            .filter(index -> index.within(box()).axes() != 0)
            .mapToLong(index -> index.least(box()))
            .summaryStatistics();
    return rank() == 1 && starts.getMax() - starts.getMin() > step.most(box()) - step.least(box());
  }

  /** Whether the reads, if they move at all, go row by row through a grid. */
  boolean isRegular() {
    int[] axes = step.axesByStride();
    boolean regular = axes.length == 0 || step.axes() == box().movingAxes();
    for (int k = 1; k < axes.length; k++) {
      long shorter = distance(axes[k - 1]);
      long longer = distance(axes[k]);
      regular &=
          shorter < longer
              && longer % shorter == 0
              && shorter * box().count(axes[k - 1]) <= MOST_OVERLAP * longer;
    }
    return regular;
  }

  /** How many steps along an axis lead back to the same plane, of this many that take turns. */
  public int phases(int axis, int period) {
    int phases = 1;
    while ((long) phases * distance(axis) % period != 0) {
      phases++;
    }
    return phases;
  }

  /** How many rows those steps lead on. */
  public int rowStride(int axis, int period) {
    return (int) ((long) distance(axis) * phases(axis, period) / period);
  }

  public int[] rowStrides(int period) {
    int[] strides = step.axesByStride();
    Arrays.setAll(strides, k -> rowStride(strides[k], period));
    return strides;
  }

  /** Whether each of its axes is another axis of the grid. */
  boolean fits(Grid grid, int period) {
    int[] axes = Arrays.stream(rowStrides(period)).map(grid::axisOf).toArray();
    return IntStream.range(0, axes.length).allMatch(k -> axes[k] > (k == 0 ? -1 : axes[k - 1]));
  }
}
