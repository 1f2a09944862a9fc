package dev.conjugo.internal.direction;

import dev.conjugo.internal.checkpoint.Archive;
import dev.conjugo.internal.linesearch.Conditions;
import dev.conjugo.internal.method.CgRule;
import dev.conjugo.internal.method.CgRule.CgCoefficients;
import dev.conjugo.internal.method.MethodSpec;
import dev.conjugo.internal.method.Products;
import dev.conjugo.kernels.internal.engine.Vector;
import dev.conjugo.kernels.internal.workspace.DirectionProducts;
import dev.conjugo.kernels.internal.workspace.Trial;
import dev.conjugo.kernels.internal.workspace.Workspace;
import java.util.List;

/**
 * d = -theta z + beta d, where z is the gradient. With a preconditioner M, z is its inverse times
 * the gradient, and the rule sees the inner products of the problem that M transforms.
 */
public final class ConjugateGradient implements Direction {
  /** The vectors that a preconditioner adds: z, and the previous gradient. */
  public static final int PRECONDITIONED_VECTORS = 2;

  /** A rule that has not restarted in this many times n iterations is taken to have jammed. */
  private static final long CYCLES = 6;

  private final Workspace workspace;
  private final MethodSpec recipe;
  private final CgRule.Constants constants;
  private final PreconditionerState preconditioner;
  private final LazyVectors spares;

  /** Whether d was made under M; then these are g'z and d'Md. */
  private boolean transformed;

  private double gz;
  private double dMd;
  private long sinceRestart;

  public ConjugateGradient(
      Workspace workspace, MethodSpec recipe, PreconditionerState preconditioner) {
    this.workspace = workspace;
    this.recipe = recipe;
    this.constants = recipe.constants(recipe.search());
    this.preconditioner = preconditioner;
    this.spares = new LazyVectors(workspace);
  }

  @Override
  public SearchDirection restart(Trial at, double move, boolean failed) {
    sinceRestart = 0;
    if (preconditioner.isActive() && !failed) {
      SearchDirection aim =
          SteepestDescent.preconditioned(workspace, search(), preconditioner, spares.get(0), move);
      transformed = true;
      gz = -aim.gd();
      dMd = gz;
      if (aim.isDownhill()) {
        return aim;
      }
      preconditioner.drop();
    }
    transformed = false;
    return SteepestDescent.plain(workspace, search(), at, move);
  }

  @Override
  public SearchDirection advance(Trial from, SearchDirection along, Trial to) {
    if (preconditioner.isActive()) {
      return advanceUnderMetric(along, to);
    }
    var p =
        new Products(
            to.step(), to.gg(), from.gg(), to.gd(), along.gd(), along.dd(), to.gy(), to.yy());
    CgCoefficients turn;
    try {
      turn = transformed ? CgCoefficients.STEEPEST : turn(p);
    } catch (Throwable e) {
      workspace.move(to.step());
      throw e;
    }
    transformed = false;
    double step = firstStep(p, turn);
    DirectionProducts heading = workspace.advance(to.step(), turn.theta(), turn.beta(), step);
    return new SearchDirection(heading, step, true, turn.equals(CgCoefficients.STEEPEST));
  }

  private SearchDirection advanceUnderMetric(SearchDirection along, Trial to) {
    Vector z = spares.get(0);
    Vector previous = spares.get(1);
    new Combination().plus(1, workspace.g()).into(workspace, previous);
    workspace.move(to.step());
    preconditioner.update();
    preconditioner.apply(workspace.g(), z);
    double[] withZ = workspace.products(z, List.of(workspace.g(), previous));
    double gg = withZ[0];
    double yy = Math.max(0, gg - 2 * withZ[1] + gz);
    var p = new Products(to.step(), gg, gz, to.gd(), along.gd(), dMd, gg - withZ[1], yy);
    CgCoefficients turn = transformed ? turn(p) : CgCoefficients.STEEPEST;
    double step =
        !preconditioner.isCalibrated() && transformed
            ? firstStep(p, turn)
            : search().first(-turn.slope(p) / turn.lengthSquared(p), 1);
    transformed = true;
    gz = gg;
    dMd = turn.lengthSquared(p);
    DirectionProducts heading =
        new Combination()
            .plus(-turn.theta(), z)
            .plus(turn.beta(), workspace.d())
            .aim(workspace, step);
    return new SearchDirection(
        heading, step, !preconditioner.isCalibrated(), turn.equals(CgCoefficients.STEEPEST));
  }

  private CgCoefficients turn(Products p) {
    boolean due =
        sinceRestart >= CYCLES * workspace.size() || (recipe.powell() && p.lostConjugacy());
    CgCoefficients turn = due ? CgCoefficients.STEEPEST : recipe.rule().turn(p, constants);
    boolean downhill = turn.slope(p) < 0 && Double.isFinite(turn.lengthSquared(p));
    sinceRestart = due || !downhill || turn.beta() == 0 ? 0 : sinceRestart + 1;
    return downhill ? turn : CgCoefficients.STEEPEST;
  }

  /** A move as long as the last would have been, had its search been exact. */
  private double firstStep(Products p, CgCoefficients turn) {
    double sameLength = p.step() * Math.sqrt(p.dd() / turn.lengthSquared(p));
    double toExact = p.dy() > 0 ? Math.min(10, -p.pd() / p.dy()) : 10;
    return search().first(toExact * sameLength, sameLength);
  }

  @Override
  public Conditions search() {
    return recipe.search();
  }

  @Override
  public void archive(Archive archive) {
    preconditioner.archive(archive);
    transformed = archive.flag(transformed);
    gz = archive.number(gz);
    dMd = archive.number(dMd);
    sinceRestart = archive.count(sinceRestart);
  }

  @Override
  public String remark() {
    return preconditioner.remark();
  }
}
