package dev.conjugo.internal.auto;

import dev.conjugo.internal.direction.Allowance;
import dev.conjugo.internal.direction.Prices;
import dev.conjugo.kernels.internal.engine.Vector;
import dev.conjugo.kernels.internal.numerics.preconditioner.FullHessian;
import dev.conjugo.kernels.internal.numerics.preconditioner.HessianOperator;
import dev.conjugo.kernels.internal.numerics.preconditioner.HessianPreconditioner;
import dev.conjugo.kernels.internal.numerics.preconditioner.HessianStructure;
import dev.conjugo.kernels.internal.numerics.preconditioner.LaplacianStructure;
import dev.conjugo.kernels.internal.numerics.preconditioner.MultigridPreconditioner;
import dev.conjugo.kernels.internal.numerics.workspace.LazyVectors;
import dev.conjugo.kernels.internal.numerics.workspace.PlannedFormula;
import dev.conjugo.kernels.internal.numerics.workspace.Preconditioner;
import dev.conjugo.kernels.internal.numerics.workspace.Workspace;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;

/**
 * Looks for a direction in which a formula does not curve upward at x. Conjugate gradients on the
 * Hessian, from a random vector, meet one as soon as Lanczos's method would (Royer, O'Neill and
 * Wright 2020).
 */
public final class NegativeCurvature {
  /** Curvature below this share of the largest seen may be none. */
  private static final double FLAT = 1e-9;

  /** The search takes this share of the solve's work, but at least so many plain products. */
  private static final double SHARE = 0.1;

  private static final int LEAST_PRODUCTS = 10;

  /** With fewer, a preconditioner does not make up for the products that it costs. */
  private static final int LEAST_PRECONDITIONED = 4;

  /** Where a saddle is likely: the start was stationary, or a pivot was not positive. */
  private static final int PRODUCTS_ON_SUSPICION = 300;

  /** The residual, the product, and the preconditioned residual or else the smooth gradient. */
  private static final int VECTORS = 3;

  private final PlannedFormula formula;
  private final Workspace workspace;
  private final Allowance allowance;
  private final LazyVectors work;
  private boolean skipped;

  public NegativeCurvature(PlannedFormula formula, Workspace workspace, Allowance allowance) {
    this.formula = formula;
    this.workspace = workspace;
    this.allowance = allowance;
    work = new LazyVectors(workspace);
  }

  /** Whether the last search was left out, for want of memory or of second derivatives. */
  public boolean wasSkipped() {
    return skipped;
  }

  /**
   * Overwrites the workspace's d. If that is then such a direction, gives the curvature that the
   * stiffest direction of the same length would have.
   */
  public OptionalDouble find(long seed, boolean atStart) {
    skipped = false;
    if (formula.plan().formula().isConvex()) {
      return OptionalDouble.empty();
    }
    Optional<HessianPreconditioner> whole =
        HessianStructure.of(formula)
            .filter(structure -> structure.isExact() && fits(structure.bytes()))
            .map(structure -> structure.open(workspace, Tuning.SAFEGUARDS));
    // A band passes for definite even if it is 0, as it may be at a start of zeros.
    if (whole.isPresent() && whole.get().isDefinite() && !atStart) {
      return OptionalDouble.empty();
    }
    FullHessian hessian = FullHessian.of(formula).filter(found -> fits(found.bytes())).orElse(null);
    if (hessian == null) {
      skipped = true;
      return OptionalDouble.empty();
    }
    var prices = new Prices(formula);
    double budget = Math.max(LEAST_PRODUCTS * prices.innerStep(hessian), SHARE * allowance.spent());
    Preconditioner m = null;
    double each = prices.innerStep(hessian);
    if (formula.constraints().isNone()) {
      LaplacianStructure laplacian =
          whole.isPresent() ? null : LaplacianStructure.of(formula).orElse(null);
      m = whole.orElse(null);
      if (laplacian != null
          && (atStart || budget >= LEAST_PRECONDITIONED * (each + prices.cycle(laplacian)))) {
        m = multigrid(laplacian, atStart);
        each += m == null ? 0 : prices.cycle(laplacian);
      }
    }
    long products = atStart || whole.isPresent() ? PRODUCTS_ON_SUSPICION : (long) (budget / each);
    return search(hessian.open(workspace), m, seed, products);
  }

  /** Only a stationary start is worth a set-up. */
  private @Nullable Preconditioner multigrid(LaplacianStructure laplacian, boolean atStart) {
    MultigridPreconditioner multigrid = laplacian.open(workspace, Tuning.SAFEGUARDS);
    if (atStart && !multigrid.isBuilt() && laplacian.isOnGrid() && fits(laplacian.bytes())) {
      multigrid.update();
    }
    return multigrid.isBuilt() ? multigrid : null;
  }

  private OptionalDouble search(
      HessianOperator hessian, @Nullable Preconditioner m, long seed, long products) {
    Vector v = workspace.d();
    Vector r = work.get(0);
    Vector hv = work.get(1);
    if (!formula.constraints().isNone()) {
      workspace.point(0, r);
      workspace.gradientAt(r, work.get(2));
    }
    workspace.randomise(r, seed);
    restrict(r);
    Vector z = preconditioned(m, r);
    workspace.copy(z, v);
    double rz = workspace.products(z, List.of(r))[0];
    // Any one eigenvector has about a share of 1/n in the random vector.
    double enough = 1e-3 * rz / workspace.size();
    double vMv = rz;
    double stiffest = 0;
    for (long step = 0; step < products && rz > enough; step++) {
      allowance.permitWork();
      hessian.multiply(v, hv);
      restrict(hv);
      double curvature = workspace.products(hv, List.of(v))[0];
      stiffest = Math.max(stiffest, Math.abs(curvature) / vMv);
      if (curvature <= FLAT * stiffest * vMv) {
        sharpen(hessian, m);
        return OptionalDouble.of(stiffest * vMv);
      }
      workspace.combine(r, new double[] {1, -rz / curvature}, List.of(r, hv));
      z = preconditioned(m, r);
      double[] withZ = workspace.products(z, List.of(r, hv));
      double beta = -withZ[1] / curvature;
      rz = withZ[0];
      vMv = rz + beta * beta * vMv;
      workspace.combine(v, new double[] {1, beta}, List.of(z, v));
    }
    return OptionalDouble.empty();
  }

  /**
   * The first such direction may only just qualify. A step against its product lowers its
   * curvature.
   */
  private void sharpen(HessianOperator hessian, @Nullable Preconditioner m) {
    Vector w = work.get(0);
    Vector product = work.get(1);
    workspace.copy(preconditioned(m, product), w);
    double slope = workspace.products(w, List.of(product))[0];
    hessian.multiply(w, product);
    double step = slope / Math.abs(workspace.products(w, List.of(product))[0]);
    if (Double.isFinite(step)) {
      workspace.combine(workspace.d(), new double[] {1, -step}, List.of(workspace.d(), w));
    }
  }

  /** Takes out of d the variables that f does not read, as told by its gradient a step away. */
  public void dropUnread(double step) {
    workspace.point(step, work.get(0));
    workspace.gradientAt(work.get(0), work.get(1));
    workspace.zeroWith(workspace.d(), work.get(1));
  }

  private void restrict(Vector vector) {
    if (!formula.constraints().isNone()) {
      workspace.zeroHeld(vector, work.get(2));
    }
  }

  private Vector preconditioned(@Nullable Preconditioner m, Vector r) {
    if (m == null) {
      return r;
    }
    m.apply(r, work.get(2));
    return work.get(2);
  }

  private boolean fits(long bytes) {
    return workspace.engine().fits(bytes + (long) VECTORS * Double.BYTES * workspace.size(), 0);
  }
}
