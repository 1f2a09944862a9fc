package dev.conjugo.kernels.internal.numerics.multigrid;

import static java.util.Objects.requireNonNull;

import dev.conjugo.kernels.internal.engine.Vector;
import dev.conjugo.kernels.internal.ir.Box;
import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.LoopBuilder;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** A {@link Laplacian} under Jacobi steps, aggregated in blocks of a grid or else by matching. */
public final class LaplacianLevel extends Level {
  /** Grids of fewer nodes are matched on the host, since their rows are too short for vectors. */
  private static final int SMALLEST_GRID = 5000;

  /**
   * Each poor block may cost an iteration, but matching costs several times the time: 0 (36.0), 64
   * (37.0), with figures as in {@link PairwiseAggregation}.
   */
  private static final int MOST_POOR_BLOCKS = 8;

  private final Laplacian matrix;
  private final Jacobi smoother;
  private @Nullable BlockAggregation blocks;

  /** Takes over the matrix. */
  public LaplacianLevel(Laplacian matrix) {
    super(matrix.resources);
    this.matrix = matrix;
    smoother = new Jacobi(matrix);
  }

  public Laplacian matrix() {
    return matrix;
  }

  @Override
  int size() {
    return matrix.size();
  }

  @Override
  long entries() {
    return matrix.entries();
  }

  @Override
  void withProduct(Routine routine, Vector v, BiConsumer<LoopBuilder, Expr> body) {
    matrix.withNeighbours(
        routine,
        at -> routine.load(v, at),
        (loop, neighbours) ->
            body.accept(
                loop,
                smoother.diagonal(routine, Routine.EACH).times(routine.each(v)).minus(neighbours)));
  }

  @Override
  Smoother smoother() {
    return smoother;
  }

  @Override
  Coarsening coarsen(long room) {
    if (aggregatesInBlocks()) {
      return requireNonNull(blocks);
    }
    WeightedGraph graph = matrix.graph();
    return Cholesky.fits(graph, room)
        ? new Coarsening.Factored(Cholesky.factor(graph))
        : new PairwiseAggregation(resources.engine, graph);
  }

  /**
   * Whether an update would now leave it {@link #isRoughGrid}. One is needed before the next cycle.
   */
  public boolean wouldBeRoughGrid() {
    if (isLargeGrid()) {
      smoother.update();
      aggregatesInBlocks();
    }
    return isRoughGrid();
  }

  /** Whether the last update had to match a large grid node by node, at several times the cost. */
  public boolean isRoughGrid() {
    return isLargeGrid() && blocks == null;
  }

  private boolean isLargeGrid() {
    return matrix instanceof StencilLaplacian && size() >= SMALLEST_GRID;
  }

  private boolean aggregatesInBlocks() {
    if (!isLargeGrid()) {
      return false;
    }
    var grid = (StencilLaplacian) matrix;
    Box block = BlockAggregation.blockFor(grid.stencil, smoother.strengths());
    if (blocks != null && !blocks.block.equals(block)) {
      dropBlocks(blocks);
    }
    if (block.size() > 1) {
      blocks = blocks == null ? new BlockAggregation(grid, smoother, block) : blocks;
      if (blocks.update() > MOST_POOR_BLOCKS) {
        dropBlocks(blocks);
      }
    }
    return blocks != null;
  }

  private void dropBlocks(BlockAggregation old) {
    old.coarse().resources.free();
    blocks = null;
  }
}
