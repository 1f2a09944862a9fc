package dev.conjugo.internal.direction;

import dev.conjugo.internal.checkpoint.Archive;
import dev.conjugo.internal.checkpoint.Archived;
import dev.conjugo.kernels.internal.engine.Vector;
import dev.conjugo.kernels.internal.numerics.preconditioner.DiagonalPreconditioner;
import dev.conjugo.kernels.internal.numerics.workspace.LazyVectors;
import dev.conjugo.kernels.internal.numerics.workspace.Preconditioner;
import dev.conjugo.kernels.internal.numerics.workspace.Workspace;

/**
 * The largest that each entry of the Hessian's diagonal has been, at iterations 1, 2, 4 and so on.
 * It is a scale and not a Newton step. Where f is not convex an entry may pass through 0, and its
 * variable would then be thrown far. The tests' {@code PickedRowsSet} has the evidence.
 */
public final class LargestDiagonal implements Preconditioner, Archived {
  private final DiagonalPreconditioner diagonal;
  private final LazyVectors pivots;
  private long age;

  public LargestDiagonal(Workspace workspace, DiagonalPreconditioner diagonal) {
    this.diagonal = diagonal;
    pivots = new LazyVectors(workspace);
  }

  @Override
  public void update() {
    if (Long.bitCount(++age) == 1) {
      diagonal.raise(pivots.get(0));
    }
  }

  @Override
  public void apply(Vector v, Vector z) {
    diagonal.divide(v, pivots.get(0), z);
  }

  @Override
  public void archive(Archive archive) {
    Archive section = archive.section("largest-diagonal", 1);
    age = section.count("age", age);
    section.vector("pivots", pivots.get(0));
  }
}
