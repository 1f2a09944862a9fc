package dev.conjugo.internal.direction;

import dev.conjugo.internal.checkpoint.Archive;
import dev.conjugo.internal.linesearch.Conditions;
import dev.conjugo.kernels.internal.engine.Vector;
import dev.conjugo.kernels.internal.numerics.preconditioner.HessianOperator;
import dev.conjugo.kernels.internal.numerics.workspace.DirectionProducts;
import dev.conjugo.kernels.internal.numerics.workspace.LazyVectors;
import dev.conjugo.kernels.internal.numerics.workspace.Trial;
import dev.conjugo.kernels.internal.numerics.workspace.Workspace;
import java.util.List;
import java.util.Optional;

/**
 * Solves H d = -g roughly, by conjugate gradients on products with the Hessian (Dembo and Steihaug
 * 1983). No direction depends on an earlier one.
 */
public final class TruncatedNewton implements Direction {
  /** The step, the residual, its preconditioned form, the inner direction and its product. */
  static final int VECTORS = 5;

  /**
   * The share of the residual that may be left, in the preconditioner's norm. The tests' {@code
   * FitSet} takes 0.11 s with 0.3 or with this, and 0.15 s with 0.03.
   */
  private static final double FORCING = 0.1;

  /** Rounding or a differenced product may keep the residual from ever getting that small. */
  private static final int MOST_PRODUCTS = 1000;

  /** The tests' {@code FitSet} takes 0.92 of the time with this that it takes with 1. */
  private static final double RATION = 0.25;

  private final Workspace workspace;
  private final HessianOperator hessian;
  private final Conditions search;
  private final PreconditionerState preconditioner;
  private final Allowance allowance;
  private final LazyVectors work;

  /** Of an inner step, besides any evaluation. */
  private final double price;

  private long leastProducts = MOST_PRODUCTS;

  /** Whether a solve was stopped when it had found part of the step. */
  private boolean unfinished;

  TruncatedNewton(
      Workspace workspace,
      HessianOperator hessian,
      Conditions search,
      PreconditionerState preconditioner,
      Allowance allowance,
      double price) {
    this.price = price;
    this.workspace = workspace;
    this.hessian = hessian;
    this.search = search;
    this.preconditioner = preconditioner;
    this.allowance = allowance;
    work = new LazyVectors(workspace);
  }

  @Override
  public SearchDirection restart(Trial at, double move, boolean failed) {
    Optional<SearchDirection> newton = !failed && solve(work.get(0)) ? follow() : Optional.empty();
    return newton.orElseGet(() -> SteepestDescent.plain(workspace, search, at, move));
  }

  @Override
  public Optional<SearchDirection> unfinished() {
    return unfinished ? follow() : Optional.empty();
  }

  private Optional<SearchDirection> follow() {
    unfinished = false;
    double step = search.first(1, 1);
    DirectionProducts measured =
        new Combination().plus(1, work.get(0)).setDirection(workspace, step);
    return Optional.of(new SearchDirection(measured, step, false, false))
        .filter(SearchDirection::isDownhill);
  }

  @Override
  public SearchDirection advance(Trial from, SearchDirection along, Trial to) {
    workspace.move(to.step());
    return SearchDirection.NONE;
  }

  /** Sets p to the Newton step as far as it is worth finding, and tells whether it found any. */
  private boolean solve(Vector p) {
    Vector r = work.get(1);
    Vector v = work.get(2);
    Vector hv = work.get(3);
    hessian.update();
    preconditioner.renew();
    new Combination().plus(-1, workspace.g()).into(workspace, r);
    Vector z = preconditioned(r);
    workspace.copy(z, v);
    double rz = workspace.products(z, List.of(r))[0];
    double enough = FORCING * FORCING * rz;
    long affordable = Math.max(leastProducts, (long) (RATION * allowance.spent() / price));
    long most = Math.min(Math.min(MOST_PRODUCTS, affordable), 2L * workspace.size());
    // A preconditioner's update takes about as long as a product.
    allowance.spend(preconditioner.isActive() ? price : 0);
    int steps = 0;
    while (rz > enough && steps < most) {
      allowance.permitEvaluation();
      hessian.multiply(v, hv);
      allowance.spend(price);
      workspace.zeroActive(hv);
      double curvature = workspace.products(hv, List.of(v))[0];
      // Where f curves downward the step has the length that the curvature's magnitude gives.
      double alpha = rz / Math.abs(curvature);
      if (!(alpha > 0 && Double.isFinite(alpha))) {
        break;
      }
      (steps++ == 0 ? new Combination() : new Combination().plus(1, p))
          .plus(alpha, v)
          .into(workspace, p);
      unfinished = true;
      if (curvature < 0) {
        break;
      }
      new Combination().plus(1, r).plus(-alpha, hv).into(workspace, r);
      z = preconditioned(r);
      double[] withZ = workspace.products(z, List.of(r, hv));
      rz = withZ[0];
      // This form of beta bears a preconditioner that is not quite linear, as multigrid is not.
      new Combination().plus(1, z).plus(-withZ[1] / curvature, v).into(workspace, v);
    }

    return steps > 0;
  }

  public double price() {
    return price;
  }

  /** Beyond so many products, a step then takes at most a quarter of the work so far. */
  public void ration(long products) {
    leastProducts = products;
  }

  private Vector preconditioned(Vector r) {
    if (!preconditioner.isActive()) {
      return r;
    }
    preconditioner.apply(r, work.get(4));
    workspace.zeroActive(work.get(4));
    return work.get(4);
  }

  @Override
  public Conditions search() {
    return search;
  }

  @Override
  public void archive(Archive archive) {
    archive.section("truncated-newton", 1);
  }
}
