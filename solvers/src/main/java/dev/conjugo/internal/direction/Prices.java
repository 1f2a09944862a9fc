package dev.conjugo.internal.direction;

import dev.conjugo.kernels.internal.engine.Cost;
import dev.conjugo.kernels.internal.numerics.preconditioner.FullHessian;
import dev.conjugo.kernels.internal.numerics.preconditioner.HessianStructure;
import dev.conjugo.kernels.internal.numerics.preconditioner.LaplacianStructure;
import dev.conjugo.kernels.internal.numerics.preconditioner.MultigridPreconditioner;
import dev.conjugo.kernels.internal.numerics.workspace.BoundObjective;
import dev.conjugo.kernels.internal.numerics.workspace.PlannedFormula;

/**
 * What the parts of a formula's solve cost, in evaluations that would take as long. They come from
 * counts of operations and bytes, and so are the same on every machine and in every run. On the
 * tests' {@code MeshSet} and {@code FitSet}, timings lie within a factor of 4 of them.
 */
public final class Prices {
  /** In additions: a byte of memory, and starting a loop. */
  private static final double BYTE = 2;

  private static final double LOOP = 10_000;

  /** A cycle of multigrid, for each node and each link of the finest level. */
  private static final double CYCLE_ON_GRID = 200;

  private static final double CYCLE_ON_MESH = 500;

  /** And building its levels: in blocks on the engine, or by matching on one thread. */
  private static final double BLOCKS = 600;

  private static final double MATCHING = 3000;

  /**
   * Under smoothed aggregation: a cycle for each entry and each row of the finest level, and the
   * levels for each entry.
   */
  private static final double SMOOTHED_CYCLE = 120;

  private static final double SMOOTHED_ROW = 2500;

  private static final double SMOOTHED_LEVELS = 2000;

  /**
   * Adding up a contribution to a sparse matrix: of an element, and by the chain rule on one
   * thread.
   */
  private static final double ASSEMBLY = 600;

  private static final double CHAINING = 2400;

  private final BoundObjective objective;
  private final int n;

  /** In additions; 0 until it is needed. */
  private double evaluation;

  public Prices(BoundObjective objective) {
    this.objective = objective;
    n = objective.size();
  }

  /** Reading or writing so many vectors. */
  public double vectors(double count) {
    return (count * vectorAdditions() + LOOP) / evaluation();
  }

  /** A step of conjugate gradients on the Hessian. */
  public double innerStep(FullHessian hessian) {
    return additions(hessian.cost()) / evaluation() + vectors(16);
  }

  public double cycle(LaplacianStructure laplacian) {
    double each =
        laplacian.isOnGrid()
            ? CYCLE_ON_GRID
            : laplacian.hasModes() ? SMOOTHED_CYCLE : CYCLE_ON_MESH;
    return (each * laplacian.entries() + (laplacian.hasModes() ? SMOOTHED_ROW * n : 0))
        / evaluation();
  }

  /** Of the finest level alone. */
  public double assembly(LaplacianStructure laplacian) {
    double summing =
        laplacian.isOnGrid()
            ? 0
            : ASSEMBLY * (double) laplacian.links() + CHAINING * (double) laplacian.chainedLinks();
    return (additions(laplacian.cost()) + summing) / evaluation();
  }

  public double levels(LaplacianStructure laplacian, boolean matched) {
    return (laplacian.hasModes() ? SMOOTHED_LEVELS : matched ? MATCHING : BLOCKS)
        * laplacian.entries()
        / evaluation();
  }

  /** Building and applying blocks or a band, in the passes over vectors that they take. */
  public double newtonStep(HessianStructure hessian) {
    double solve = hessian.bandwidth() == 0 ? 0.3 : hessian.bandwidth();
    return vectors(6)
        + (hessian.isSeparable()
            ? 0
            : vectors(12 * (1.5 * solve + hessian.rank() * (0.5 + solve))));
  }

  /** Nothing is known of a callback's. */
  private double evaluation() {
    if (evaluation == 0) {
      evaluation =
          2 * vectorAdditions()
              + (objective instanceof PlannedFormula formula ? additions(formula.cost()) : 0);
    }
    return evaluation;
  }

  /** Counts the work of a multigrid as it is done. */
  public MultigridPreconditioner.Meter meter(LaplacianStructure laplacian, Allowance allowance) {
    double assembly = assembly(laplacian);
    return new MultigridPreconditioner.Meter(
        () -> allowance.spend(assembly),
        matched -> allowance.spend(levels(laplacian, matched)),
        () -> allowance.spend(cycle(laplacian)));
  }

  private double vectorAdditions() {
    return BYTE * Double.BYTES * n;
  }

  private static double additions(Cost cost) {
    return cost.operations() + BYTE * cost.bytes() + LOOP * cost.launches();
  }
}
