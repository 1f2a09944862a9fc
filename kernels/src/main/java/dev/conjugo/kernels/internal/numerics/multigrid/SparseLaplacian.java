package dev.conjugo.kernels.internal.numerics.multigrid;

import dev.conjugo.kernels.internal.data.BlockMatrix;
import dev.conjugo.kernels.internal.data.SparseMatrix;
import dev.conjugo.kernels.internal.engine.Engine;
import dev.conjugo.kernels.internal.engine.Ranges;
import dev.conjugo.kernels.internal.engine.Vector;
import dev.conjugo.kernels.internal.ir.Address;
import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.LoopBuilder;
import dev.conjugo.kernels.internal.ir.Op;
import java.util.Arrays;
import java.util.function.BiConsumer;
import java.util.function.Function;

/** A Laplacian on any graph. */
public final class SparseLaplacian extends Laplacian {
  private final SparseMatrix links;
  private final Vector source;
  private final Vector product;

  /** Takes over the masses, and a symmetric matrix of weights with no diagonal. */
  public SparseLaplacian(Engine engine, double[] mass, SparseMatrix links) {
    this(new Resources(engine), mass, links);
  }

  private SparseLaplacian(Resources resources, double[] mass, SparseMatrix links) {
    super(resources, resources.adopt(mass));
    this.links = links;
    source = resources.allocate(size());
    product = resources.allocate(size());
  }

  /** The one with the row sums and the negative entries of a symmetric matrix of single entries. */
  public static SparseLaplacian nearest(Engine engine, BlockMatrix matrix) {
    int[] starts = new int[matrix.rows() + 1];
    double[] mass = new double[matrix.rows()];
    Ranges.forEach(
        engine,
        mass.length,
        4L * matrix.blocks(),
        row -> {
          for (int entry = matrix.starts()[row]; entry < matrix.starts()[row + 1]; entry++) {
            mass[row] += matrix.values()[entry];
            starts[row + 1] += isLink(matrix, row, entry) ? 1 : 0;
          }
        });
    Arrays.setAll(starts, row -> row == 0 ? 0 : starts[row - 1] + starts[row]);
    int[] neighbours = new int[starts[mass.length]];
    double[] weights = new double[neighbours.length];
    Ranges.forEach(
        engine,
        mass.length,
        4L * matrix.blocks(),
        row -> {
          for (int entry = matrix.starts()[row], link = starts[row];
              entry < matrix.starts()[row + 1];
              entry++) {
            if (isLink(matrix, row, entry)) {
              neighbours[link] = matrix.indices()[entry];
              weights[link++] = -matrix.values()[entry];
            }
          }
        });
    return new SparseLaplacian(
        engine, mass, new SparseMatrix(mass.length, starts, neighbours, weights));
  }

  private static boolean isLink(BlockMatrix matrix, int row, int entry) {
    return matrix.values()[entry] < 0 && matrix.indices()[entry] != row;
  }

  @Override
  long entries() {
    return (long) size() + links.entries();
  }

  @Override
  void withNeighbours(
      Routine routine, Function<Address, Expr> vector, BiConsumer<LoopBuilder, Expr> body) {
    Expr value = vector.apply(Routine.EACH);
    int slot = value.op() == Op.LOAD ? value.slot() : routine.slot(source);
    if (value.op() != Op.LOAD) {
      routine.sweep(size(), loop -> loop.store(slot, 0, value));
    }
    routine.multiply(links, slot, routine.slot(product));
    routine.sweep(size(), loop -> body.accept(loop, routine.each(product)));
  }

  @Override
  WeightedGraph graph() {
    return new WeightedGraph.Rows(resources.engine.fetch(mass), links);
  }
}
