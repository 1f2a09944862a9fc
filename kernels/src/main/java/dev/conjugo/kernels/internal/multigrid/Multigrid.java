package dev.conjugo.kernels.internal.multigrid;

import dev.conjugo.kernels.internal.engine.Engine;
import dev.conjugo.kernels.internal.engine.Vector;
import dev.conjugo.kernels.internal.ir.Box;
import java.util.Objects;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * A cycle of aggregation multigrid, which nearly solves A z = r: it smooths, corrects on a coarser
 * level, and smooths again. The coarser level is a cycle of its own, down to one that is factored.
 * Figures in brackets are as in {@link PairwiseAggregation}.
 */
public final class Multigrid {
  /** Grids of fewer nodes are matched on the host, since their rows are too short for vectors. */
  private static final int SMALLEST_GRID = 5000;

  /**
   * Each poor block may cost an iteration, but matching costs several times the time: 0 (36.0), 64
   * (37.0).
   */
  private static final int MOST_POOR_BLOCKS = 8;

  /** The least room for a factor, in entries. */
  private static final int SMALL_FACTOR = 100_000;

  /**
   * A level is visited twice as often as the one above if it then takes this share of the work: 0.5
   * (38.3), 1 (37.0).
   */
  private static final double SHRINKAGE = 0.75;

  final Laplacian matrix;
  final Jacobi smoother;
  private final Vector correction;
  private @Nullable Cholesky factor;
  private @Nullable Coarser coarser;
  private @Nullable KrylovSteps outermost;

  /** Takes over the matrix. Call {@link #update} before the first cycle. */
  public Multigrid(Laplacian matrix) {
    this.matrix = matrix;
    smoother = new Jacobi(matrix);
    correction = matrix.resources.allocate(matrix.size());
  }

  public Laplacian matrix() {
    return matrix;
  }

  /** Builds the coarser levels from the matrix's present values. */
  public void update() {
    update((double) matrix.entries(), Math.max(SMALL_FACTOR, matrix.size()));
  }

  /**
   * Takes the entries that one visit of this level is meant to have, and that a factor may have.
   */
  private void update(double work, long room) {
    double[] strengths = smoother.update();
    factor = null;
    if (!aggregatesInBlocks(strengths)) {
      freeCoarser();
      WeightedGraph graph = matrix.graph();
      if (Cholesky.fits(graph, Math.max(room, 1000))) {
        factor = new Cholesky(graph);

        return;
      }
      coarser = new Coarser(new PairwiseAggregation(matrix.resources.engine, graph));
    }
    Coarser next = Objects.requireNonNull(coarser);
    next.visits = 2 * (double) next.cycle.matrix.entries() <= SHRINKAGE * work ? 2 : 1;
    next.cycle.update(SHRINKAGE * work / next.visits, room / next.visits);
  }

  /**
   * Whether an update would now leave it {@link #isRoughGrid}. One is needed before the next cycle.
   */
  public boolean wouldBeRoughGrid() {
    return isLargeGrid() && !aggregatesInBlocks(smoother.update());
  }

  /** Whether the last update had to match a large grid node by node, at several times the cost. */
  public boolean isRoughGrid() {
    return isLargeGrid() && !(coarser != null && coarser.aggregation instanceof BlockAggregation);
  }

  private boolean isLargeGrid() {
    return matrix instanceof StencilLaplacian && matrix.size() >= SMALLEST_GRID;
  }

  /** The two vectors are different. */
  public void cycle(Vector r, Vector z) {
    if (factor != null) {
      Engine engine = matrix.resources.engine;
      factor.solve(engine.fetch(r), engine.stage(z));
      engine.publish(z);
    } else {
      Objects.requireNonNull(coarser).correct(r, z);
    }
  }

  /** Solves A z = r more closely than a cycle does, by two steps of conjugate gradients. */
  public void solve(Vector r, Vector z, BiConsumer<Vector, Vector> copy) {
    if (outermost == null) {
      outermost = new KrylovSteps(this);
    }
    copy.accept(r, outermost.residual);
    outermost.solve(2);
    copy.accept(outermost.solution, z);
  }

  /** Releases what it holds on the engine. */
  public void free() {
    freeCoarser();
    matrix.resources.free();
  }

  boolean isExact() {
    return factor != null;
  }

  private boolean aggregatesInBlocks(double[] strengths) {
    if (!isLargeGrid()) {
      return false;
    }
    var grid = (StencilLaplacian) matrix;
    Box block = BlockAggregation.blockFor(grid.stencil, strengths);
    if (block.size() == 1) {
      return false;
    }
    if (coarser != null
        && coarser.aggregation instanceof BlockAggregation same
        && same.block.equals(block)) {
      return same.update() <= MOST_POOR_BLOCKS;
    }
    freeCoarser();
    var blocks = new BlockAggregation(grid, smoother, block);
    coarser = new Coarser(blocks);
    return blocks.update() <= MOST_POOR_BLOCKS;
  }

  private void freeCoarser() {
    if (coarser != null) {
      coarser.cycle.free();
      coarser = null;
    }
  }

  /** The next level, and the ways to it and back. */
  private final class Coarser {
    final Aggregation aggregation;
    final Multigrid cycle;
    int visits;
    private final KrylovSteps krylov;
    private final Routine down;
    private final Routine up;

    Coarser(Aggregation aggregation) {
      this.aggregation = aggregation;
      Resources resources = aggregation.coarse().resources;
      cycle = new Multigrid(aggregation.coarse());
      krylov = new KrylovSteps(cycle);
      down = resources.routine(smoother::residual);
      aggregation.restrict(down, Routine.OUT, down.slot(krylov.residual));
      up =
          resources.routine(
              steps ->
                  aggregation.prolong(steps, steps.slot(krylov.solution), steps.slot(correction)));
      smoother.finish(up, correction);
    }

    void correct(Vector r, Vector z) {
      down.run(r, z);
      krylov.solve(visits);
      up.run(r, z);
    }
  }
}
