package dev.conjugo.internal.direction;

import dev.conjugo.internal.checkpoint.Archive;
import dev.conjugo.internal.linesearch.Conditions;
import dev.conjugo.internal.method.CgRule;
import dev.conjugo.internal.method.CgRule.CgCoefficients;
import dev.conjugo.internal.method.MethodSpec;
import dev.conjugo.internal.method.MethodSpec.Family;
import dev.conjugo.internal.method.MethodSpec.Memory;
import dev.conjugo.internal.method.Products;
import dev.conjugo.kernels.internal.engine.Vector;
import dev.conjugo.kernels.internal.workspace.DirectionProducts;
import dev.conjugo.kernels.internal.workspace.Trial;
import dev.conjugo.kernels.internal.workspace.Workspace;
import java.util.List;

/** d = -H g, and for a hybrid also c eta (-theta z + beta d), with z as in conjugate gradients. */
public final class QuasiNewton implements Direction {
  private final Workspace workspace;
  private final MethodSpec recipe;
  private final CgRule.Constants constants;
  private final PreconditionerState preconditioner;
  private final BfgsApproximation bfgs;
  private final LazyVectors spares;

  /** The c of H0 = c I, or c times the inverse of M. */
  private double scale = 1;

  public QuasiNewton(Workspace workspace, MethodSpec recipe, PreconditionerState preconditioner) {
    this.workspace = workspace;
    this.recipe = recipe;
    this.constants = recipe.constants(recipe.search());
    this.preconditioner = preconditioner;
    this.spares = new LazyVectors(workspace);
    this.bfgs =
        recipe.isDense()
            ? new DenseBfgs(workspace, recipe.memory() == Memory.DENSE)
            : new LimitedMemoryBfgs(workspace, preconditioner, recipe.history());
  }

  /** The doubles that it allocates for n variables. */
  public static long doubles(MethodSpec recipe, int n, boolean preconditioned) {
    long vectors = recipe.isDense() ? DenseBfgs.VECTORS + (long) n : 2L * recipe.history();
    return (vectors + (preconditioned ? 3 : 0)) * n;
  }

  @Override
  public SearchDirection restart(Trial at, double move, boolean failed) {
    bfgs.clear();
    if (preconditioner.isActive() && !failed) {
      SearchDirection aim =
          SteepestDescent.preconditioned(workspace, search(), preconditioner, spares.get(0), move);
      if (aim.isDownhill()) {
        scale = aim.step();
        return aim;
      }
      preconditioner.drop();
    }
    SearchDirection aim = SteepestDescent.plain(workspace, search(), at, move);
    scale = move / at.gMax();
    return aim;
  }

  @Override
  public SearchDirection advance(Trial from, SearchDirection along, Trial to) {
    double sy = to.step() * (to.gd() - along.gd());
    boolean curved = sy > 0 && Double.isFinite(sy / to.yy()) && Double.isFinite(to.yy());
    if (curved) {
      bfgs.learn(to.step());
    } else {
      bfgs.skip(to.step());
    }
    preconditioner.update();
    if (preconditioner.isCalibrated() || recipe.memory() == Memory.AS_PRINTED) {
      scale = 1;
    } else {
      // Without curvature to go by, the scale grows until some is met.
      scale = curved ? sy / yy(to) : scale * 2 * Math.max(1, Math.min(to.step(), 2));
    }
    Combination direction = bfgs.descent(scale);
    boolean restarted =
        recipe.family() == Family.HYBRID && addConjugateTerm(direction, from, along, to, curved);
    DirectionProducts heading = direction.aim(workspace, search().first(1, 1));
    double sameLength = to.step() * Math.sqrt(along.dd() / heading.dd());
    return new SearchDirection(heading, search().first(1, sameLength), false, restarted);
  }

  /** y'y in M's preconditioner. */
  private double yy(Trial to) {
    if (!preconditioner.isActive()) {
      return to.yy();
    }
    preconditioner.apply(bfgs.latestY(), spares.get(0));
    return workspace.products(spares.get(0), List.of(bfgs.latestY()))[0];
  }

  /** Tells whether Powell's test left the last direction out. */
  private boolean addConjugateTerm(
      Combination direction, Trial from, SearchDirection along, Trial to, boolean curved) {
    Vector z = workspace.g();
    double gg = to.gg();
    double gy = to.gy();
    if (preconditioner.isActive()) {
      z = spares.get(0);
      preconditioner.apply(workspace.g(), z);
      double[] withZ = workspace.products(z, List.of(workspace.g(), curved ? bfgs.latestY() : z));
      gg = withZ[0];
      gy = curved ? withZ[1] : 0;
    }
    // The hybrids' rules read neither pp, dd nor yy, which are not transformed.
    var p = new Products(to.step(), gg, from.gg(), to.gd(), along.gd(), along.dd(), gy, to.yy());
    boolean restarts = recipe.powell() && p.lostConjugacy();
    CgCoefficients turn = restarts ? CgCoefficients.STEEPEST : recipe.rule().turn(p, constants);
    double weight = scale * recipe.parameters().getOrDefault("eta", 1.0);
    direction.plus(-weight * turn.theta(), z).plus(weight * turn.beta(), workspace.d());
    return restarts;
  }

  @Override
  public Conditions search() {
    return recipe.search();
  }

  @Override
  public void archive(Archive archive) {
    preconditioner.archive(archive);
    scale = archive.number(scale);
    bfgs.archive(archive);
  }

  @Override
  public String remark() {
    return preconditioner.remark();
  }
}
