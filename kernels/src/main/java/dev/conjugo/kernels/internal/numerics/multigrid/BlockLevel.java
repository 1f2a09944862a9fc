package dev.conjugo.kernels.internal.numerics.multigrid;

import dev.conjugo.kernels.internal.data.BlockMatrix;
import dev.conjugo.kernels.internal.engine.Engine;
import dev.conjugo.kernels.internal.engine.Vector;
import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.LoopBuilder;
import java.util.function.BiConsumer;
import java.util.function.IntUnaryOperator;
import java.util.function.Supplier;

/** A symmetric matrix of blocks under Chebyshev steps, coarsened by smoothed aggregation. */
public final class BlockLevel extends Level {
  /**
   * A cycle takes about as long as so many products with the matrix, and a larger factor takes too
   * long to find.
   */
  private static final int PRODUCTS_IN_CYCLE = 12;

  private static final int LARGEST_FACTOR = 500_000;

  final BlockMatrix matrix;
  final BlockDiagonal diagonal;

  private final Modes modes;
  private final Supplier<Aggregates> aggregates;
  private final Chebyshev smoother;
  private final Vector product;

  /**
   * The matrix must not change while the level is in use.
   *
   * @param firstOfNode for each row of blocks, the first of the node that it is part of
   */
  public BlockLevel(
      Engine engine,
      BlockMatrix matrix,
      IntUnaryOperator firstOfNode,
      Modes modes,
      Supplier<Aggregates> aggregates) {
    super(new Resources(engine));
    this.matrix = matrix;
    this.modes = modes;
    this.aggregates = aggregates;
    diagonal = new BlockDiagonal(engine, matrix, firstOfNode);
    product = resources.allocate(size());
    smoother = new Chebyshev(this);
  }

  @Override
  int size() {
    return matrix.rows() * matrix.height();
  }

  @Override
  long entries() {
    return matrix.values().length;
  }

  @Override
  void withProduct(Routine routine, Vector v, BiConsumer<LoopBuilder, Expr> body) {
    withProduct(routine, matrix, routine.slot(v), body);
  }

  /** The same with another matrix of its size, and a slot. */
  void withProduct(
      Routine routine, BlockMatrix factor, int source, BiConsumer<LoopBuilder, Expr> body) {
    routine.multiply(factor, source, routine.slot(product));
    routine.sweep(size(), loop -> body.accept(loop, routine.each(product)));
  }

  @Override
  long roomAlone() {
    return Math.min(LARGEST_FACTOR, PRODUCTS_IN_CYCLE * entries());
  }

  @Override
  Smoother smoother() {
    return smoother;
  }

  @Override
  Coarsening coarsen(long room) {
    if (!Cholesky.fits(matrix, room)) {
      return new SmoothedAggregation(this, aggregates.get(), modes);
    }
    return new Coarsening.Factored(Cholesky.factor(matrix));
  }
}
