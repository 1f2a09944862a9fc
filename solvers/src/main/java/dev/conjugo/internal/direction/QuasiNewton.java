package dev.conjugo.internal.direction;

import dev.conjugo.internal.checkpoint.Archive;
import dev.conjugo.internal.linesearch.Conditions;
import dev.conjugo.internal.method.CgCoefficients;
import dev.conjugo.internal.method.MethodSpec;
import dev.conjugo.internal.method.MethodSpec.Family;
import dev.conjugo.internal.method.MethodSpec.Memory;
import dev.conjugo.internal.method.Products;
import dev.conjugo.kernels.internal.engine.Vector;
import dev.conjugo.kernels.internal.numerics.workspace.DirectionProducts;
import dev.conjugo.kernels.internal.numerics.workspace.LazyVectors;
import dev.conjugo.kernels.internal.numerics.workspace.Trial;
import dev.conjugo.kernels.internal.numerics.workspace.Workspace;
import java.util.List;

/** d = -H g, and for a hybrid also c eta (-theta z + beta d), with z as in conjugate gradients. */
final class QuasiNewton implements Direction {
  /**
   * Not tuned: a step has achieved nothing if it changed the gradient by less than a thousandth.
   */
  private static final double JAMMED = 1e-6;

  private final Workspace workspace;
  private final MethodSpec method;

  private final PreconditionerState preconditioner;
  private final BfgsApproximation bfgs;
  private final LazyVectors work;

  /** The c of H0 = c I, or c times the inverse of M. */
  private double scale = 1;

  QuasiNewton(Workspace workspace, MethodSpec method, PreconditionerState preconditioner) {
    this.workspace = workspace;
    this.method = method;

    this.preconditioner = preconditioner;
    this.work = new LazyVectors(workspace);
    this.bfgs =
        method.isDense()
            ? new DenseBfgs(workspace, method.memory() == Memory.DENSE)
            : new LimitedMemoryBfgs(workspace, preconditioner, method.history());
  }

  /** The vectors of length n that it allocates. */
  static long vectors(MethodSpec method, int n, boolean preconditioned) {
    long matrix = method.isDense() ? DenseBfgs.VECTORS + (long) n : 2L * method.history();
    return matrix + (preconditioned ? 3 : 0);
  }

  @Override
  public SearchDirection restart(Trial at, double move, boolean failed) {
    bfgs.clear();
    if (preconditioner.isActive() && !failed) {
      SearchDirection d =
          SteepestDescent.preconditioned(workspace, search(), preconditioner, work.get(0), move);
      if (d.isDownhill()) {
        scale = d.step();
        return d;
      }
      preconditioner.drop();
    }
    SearchDirection d = SteepestDescent.plain(workspace, search(), at, move);
    scale = move / at.gMax();
    return d;
  }

  @Override
  public SearchDirection advance(Trial from, SearchDirection along, Trial to) {
    double sy = workspace.curvature(to, along.gd());
    boolean curved = sy > 0 && Double.isFinite(sy / to.yy()) && Double.isFinite(to.yy());
    if (curved) {
      bfgs.learn(to.step());
    } else {
      bfgs.skip(to.step());
    }
    preconditioner.update();
    if (preconditioner.isCalibrated() || method.memory() == Memory.AS_PRINTED) {
      scale = 1;
    } else {
      // Without curvature to go by, the scale grows until some is met.
      scale = curved ? sy / yy(to) : scale * 2 * Math.max(1, Math.min(to.step(), 2));
    }
    Combination direction = bfgs.descent(scale);
    boolean restarted =
        method.family() == Family.HYBRID && addConjugateTerm(direction, from, along, to, curved);
    DirectionProducts measured = direction.setDirection(workspace, search().first(1, 1));
    double sameLength = to.step() * Math.sqrt(along.dd() / measured.dd());
    return new SearchDirection(measured, search().first(1, sameLength), false, restarted);
  }

  /** y'y under the inverse of M. */
  private double yy(Trial to) {
    if (!preconditioner.isActive()) {
      return to.yy();
    }
    preconditioner.apply(bfgs.latestY(), work.get(0));
    return workspace.products(work.get(0), List.of(bfgs.latestY()))[0];
  }

  /** Tells whether it left the last direction out. */
  private boolean addConjugateTerm(
      Combination direction, Trial from, SearchDirection along, Trial to, boolean curved) {
    Vector z = workspace.g();
    double gg = to.gg();
    double gy = to.gy();
    if (preconditioner.isActive()) {
      z = work.get(0);
      preconditioner.apply(workspace.g(), z);
      double[] withZ = workspace.products(z, List.of(workspace.g(), curved ? bfgs.latestY() : z));
      gg = withZ[0];
      gy = curved ? withZ[1] : 0;
    }
    // The hybrids' rules read neither pp, dd nor yy, which are not transformed.
    var p = new Products(to.step(), gg, from.gg(), to.gd(), along.gd(), along.dd(), gy, to.yy());
    boolean restarts = (method.powell() && p.lostConjugacy()) || isJammed(to);
    CgCoefficients coefficients = restarts ? CgCoefficients.STEEPEST : method.coefficients(p);
    if (!Double.isFinite(coefficients.theta() + coefficients.beta())) {
      // An undefined beta says nothing against the pairs, so -H g stands alone.
      return false;
    }
    double weight = scale * method.parameters().getOrDefault("eta", 1.0);
    direction
        .plus(-weight * coefficients.theta(), z)
        .plus(weight * coefficients.beta(), workspace.d());
    return restarts;
  }

  /**
   * The last direction can swamp the next ones for good. Without constraints that is left as the
   * papers have it.
   */
  private boolean isJammed(Trial to) {
    return !workspace.constraints().isNone() && to.yy() < JAMMED * to.gg();
  }

  @Override
  public double overhead(Prices prices) {
    return prices.vectors(4 * method.history() + (preconditioner.isActive() ? 24 : 12));
  }

  @Override
  public Conditions search() {
    return method.search();
  }

  @Override
  public void archive(Archive archive) {
    Archive section = archive.section("quasi-newton", 1);
    preconditioner.archive(section);
    scale = section.number("scale", scale);
    bfgs.archive(section);
  }

  @Override
  public String describe(String planned) {
    return planned + preconditioner.remark();
  }
}
