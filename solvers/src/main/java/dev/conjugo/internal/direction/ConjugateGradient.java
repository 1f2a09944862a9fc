package dev.conjugo.internal.direction;

import dev.conjugo.internal.checkpoint.Archive;
import dev.conjugo.internal.linesearch.Conditions;
import dev.conjugo.internal.method.CgCoefficients;
import dev.conjugo.internal.method.MethodSpec;
import dev.conjugo.internal.method.Products;
import dev.conjugo.kernels.internal.engine.Vector;
import dev.conjugo.kernels.internal.numerics.workspace.DirectionProducts;
import dev.conjugo.kernels.internal.numerics.workspace.LazyVectors;
import dev.conjugo.kernels.internal.numerics.workspace.Trial;
import dev.conjugo.kernels.internal.numerics.workspace.Workspace;
import java.util.List;

/**
 * d = -theta z + beta d, where z is the gradient. With a preconditioner M, z is its inverse times
 * the gradient, and the rule sees the inner products of the problem that M transforms.
 */
final class ConjugateGradient implements Direction {

  /** A rule that has not restarted in this many times n iterations is taken to have jammed. */
  private static final long CYCLES = 6;

  private final Workspace workspace;
  private final MethodSpec method;

  private final PreconditionerState preconditioner;
  private final LazyVectors work;

  /** Whether d was made under M; then these are g'z and d'Md. */
  private boolean transformed;

  private double gz;
  private double dMd;
  private long sinceRestart;

  ConjugateGradient(Workspace workspace, MethodSpec method, PreconditionerState preconditioner) {
    this.workspace = workspace;
    this.method = method;

    this.preconditioner = preconditioner;
    this.work = new LazyVectors(workspace);
  }

  /** The vectors that it allocates: under a preconditioner, z and the previous gradient. */
  static int vectors(boolean preconditioned) {
    return preconditioned ? 2 : 0;
  }

  @Override
  public SearchDirection restart(Trial at, double move, boolean failed) {
    sinceRestart = 0;
    if (preconditioner.isActive() && !failed) {
      SearchDirection d =
          SteepestDescent.preconditioned(workspace, search(), preconditioner, work.get(0), move);
      transformed = true;
      gz = -d.gd();
      dMd = gz;
      if (d.isDownhill()) {
        return d;
      }
      preconditioner.drop();
    }
    transformed = false;
    return SteepestDescent.plain(workspace, search(), at, move);
  }

  @Override
  public SearchDirection advance(Trial from, SearchDirection along, Trial to) {
    if (preconditioner.isActive()) {
      return advancePreconditioned(along, to);
    }
    var p =
        new Products(
            to.step(), to.gg(), from.gg(), to.gd(), along.gd(), along.dd(), to.gy(), to.yy());
    CgCoefficients coefficients;
    try {
      coefficients = transformed ? CgCoefficients.STEEPEST : coefficients(p);
    } catch (Throwable e) {
      workspace.move(to.step());
      throw e;
    }
    transformed = false;
    double step = firstStep(p, coefficients);
    DirectionProducts measured =
        workspace.advance(to.step(), coefficients.theta(), coefficients.beta(), step);
    return new SearchDirection(measured, step, true, coefficients.equals(CgCoefficients.STEEPEST));
  }

  private SearchDirection advancePreconditioned(SearchDirection along, Trial to) {
    Vector z = work.get(0);
    Vector previous = work.get(1);
    workspace.copy(workspace.g(), previous);
    workspace.move(to.step());
    preconditioner.update();
    preconditioner.apply(workspace.g(), z);
    double[] withZ = workspace.products(z, List.of(workspace.g(), previous));
    double gg = withZ[0];
    double yy = Math.max(0, gg - 2 * withZ[1] + gz);
    var p = new Products(to.step(), gg, gz, to.gd(), along.gd(), dMd, gg - withZ[1], yy);
    CgCoefficients coefficients = transformed ? coefficients(p) : CgCoefficients.STEEPEST;
    double step =
        !preconditioner.isCalibrated() && transformed
            ? firstStep(p, coefficients)
            : search().first(-coefficients.slope(p) / coefficients.lengthSquared(p), 1);
    transformed = true;
    gz = gg;
    dMd = coefficients.lengthSquared(p);
    DirectionProducts measured =
        new Combination()
            .plus(-coefficients.theta(), z)
            .plus(coefficients.beta(), workspace.d())
            .setDirection(workspace, step);
    return new SearchDirection(
        measured,
        step,
        !preconditioner.isCalibrated(),
        coefficients.equals(CgCoefficients.STEEPEST));
  }

  private CgCoefficients coefficients(Products p) {
    boolean due =
        sinceRestart >= CYCLES * workspace.size() || (method.powell() && p.lostConjugacy());
    CgCoefficients coefficients = due ? CgCoefficients.STEEPEST : method.coefficients(p);
    boolean downhill = coefficients.slope(p) < 0 && Double.isFinite(coefficients.lengthSquared(p));
    sinceRestart = due || !downhill || coefficients.beta() == 0 ? 0 : sinceRestart + 1;
    return downhill ? coefficients : CgCoefficients.STEEPEST;
  }

  /** A move as long as the last would have been, had its search been exact. */
  private double firstStep(Products p, CgCoefficients coefficients) {
    double sameLength = p.step() * Math.sqrt(p.dd() / coefficients.lengthSquared(p));
    double toExact = p.dy() > 0 ? Math.min(10, -p.pd() / p.dy()) : 10;
    return search().first(toExact * sameLength, sameLength);
  }

  @Override
  public double overhead(Prices prices) {
    return prices.vectors(preconditioner.isActive() ? 18 : 6);
  }

  @Override
  public Conditions search() {
    return method.search();
  }

  @Override
  public void archive(Archive archive) {
    Archive section = archive.section("conjugate-gradient", 1);
    preconditioner.archive(section);
    transformed = section.flag("transformed", transformed);
    gz = section.number("gz", gz);
    dMd = section.number("dMd", dMd);
    sinceRestart = section.count("since-restart", sinceRestart);
  }

  @Override
  public String describe(String planned) {
    return planned + preconditioner.remark();
  }
}
