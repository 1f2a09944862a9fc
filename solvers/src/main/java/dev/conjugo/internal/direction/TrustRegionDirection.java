package dev.conjugo.internal.direction;

import dev.conjugo.internal.checkpoint.Archive;
import dev.conjugo.internal.linesearch.Conditions;
import dev.conjugo.kernels.internal.numerics.preconditioner.FullHessian;
import dev.conjugo.kernels.internal.numerics.preconditioner.HessianProduct;
import dev.conjugo.kernels.internal.numerics.workspace.DirectionProducts;
import dev.conjugo.kernels.internal.numerics.workspace.LazyVectors;
import dev.conjugo.kernels.internal.numerics.workspace.Trial;
import dev.conjugo.kernels.internal.numerics.workspace.Workspace;
import dev.conjugo.kernels.internal.threads.StopCheck;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * d minimises the quadratic model with the whole Hessian within a trust region, and the search
 * backtracks along it. The region measures each variable against its own size, so the steps do not
 * depend on the variables' units.
 */
public final class TrustRegionDirection implements Direction {
  /** A step of this share of each variable's size changes nothing of interest. */
  private static final double NEGLIGIBLE = 1e-9;

  /** At this ratio of sizes, one variable's curvature is 1e12 times the others'. */
  private static final double OUTGROWN = 1e6;

  /**
   * How the region is laid out.
   *
   * @param firstRadius in sizes of the variables
   * @param reach the share of its size by which any one variable may move
   * @param leastSize a variable's size is |x|, but at least this share of its size at the start
   */
  public record Region(double firstRadius, double reach, double leastSize) {}

  private final Workspace workspace;
  private final Conditions search;
  private final boolean refines;
  private final HessianProduct hessian;
  private final long productSteps;
  private final LazyVectors work;

  private final Region region;
  private final double[] startSizes;

  private double radius;

  /** It grows while f is convex and the model is borne out, as no plateau then lies ahead. */
  private double reach;

  private double startF = Double.NaN;

  /**
   * Of the last direction: f where it began, the model's change along it, and its scaled length.
   */
  private double lastF;

  private double predicted;
  private double length;

  /** The model in units of each variable's size. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  private record Scaled(QuadraticModel model, double[] sizes) {}

  /** Refining means going on within the tolerance, until the step is negligible too. */
  public TrustRegionDirection(
      Workspace workspace, FullHessian hessian, Conditions search, Region region, boolean refines) {
    this.region = region;
    radius = region.firstRadius;
    reach = region.reach;
    this.workspace = workspace;
    this.search = search;
    this.refines = refines;
    this.hessian = hessian.open(workspace);
    productSteps = (long) (hessian.cost().operations() / 10);
    work = new LazyVectors(workspace);
    startSizes = new double[workspace.size()];
  }

  @Override
  public SearchDirection restart(Trial at, double move, boolean failed) {

    adjustRadius(at, failed);

    Scaled scaled = failed ? null : scaledModel(at);
    if (scaled == null) {
      return SteepestDescent.plain(workspace, search, at, move);
    }
    QuadraticModel.Step step = scaled.model.minimiser(radius);
    reach = scaled.model.hasNegativeCurvature() ? region.reach : reach;
    while (step.largest() > reach) {
      step = scaled.model.minimiser(0.95 * step.length() * reach / step.largest());
    }
    lastF = at.f();
    predicted = step.change();
    length = step.length();
    double[] d = step.p();
    Arrays.setAll(d, i -> d[i] * scaled.sizes[i]);
    workspace.write(d, work.get(0));
    double first = search.first(1, 1);
    DirectionProducts measured =
        new Combination().plus(1, work.get(0)).setDirection(workspace, first);
    // From a saddle f falls by its curvature alone, and the search must still see a way down.
    return new SearchDirection(
        Math.min(measured.gd(), predicted), measured.dd(), first, false, false);
  }

  @Override
  public SearchDirection advance(Trial from, SearchDirection along, Trial to) {
    workspace.move(to.step());
    return restart(to, along.move(to.step(), workspace.size()), false);
  }

  @Override
  public void noteStart(Trial at) {
    startF = at.f();
    workspace.read(workspace.x(), startSizes);
    Arrays.setAll(startSizes, i -> Double.isFinite(startSizes[i]) ? Math.abs(startSizes[i]) : 1);
    // Only a start of 0 needs the Hessian for its size.
    if (Arrays.stream(startSizes).anyMatch(size -> size == 0)) {
      scaledModel(at);
    }
  }

  @Override
  public Assessment assess(Trial at) {
    Scaled scaled = scaledModel(at);
    if (scaled == null) {
      return Assessment.UNKNOWN;
    }
    if (scaled.model.hasNegativeCurvature()) {
      return Assessment.GO_ON;
    }
    QuadraticModel.Step step = scaled.model.minimiser(1);
    if (step.length() <= NEGLIGIBLE) {
      return Assessment.MINIMUM;
    }
    // Where f sinks for ever toward a bound, no step is ever short.
    double leastGain = Math.max(Math.ulp(at.f()), startF > at.f() ? 1e-30 * (startF - at.f()) : 0);
    return refines && -step.change() > leastGain ? Assessment.GO_ON : Assessment.UNKNOWN;
  }

  private void adjustRadius(Trial at, boolean failed) {
    if (length > 0) {
      double agreement = (at.f() - lastF) / predicted;
      reach = !failed && at.step() >= 1 && agreement > 0.75 ? 2 * reach : region.reach;
      if (failed || at.step() < 1) {
        radius = length * (failed ? 0.1 : Math.max(0.1, at.step()));
      } else if (agreement > 0.75 || -predicted < 1e3 * Math.ulp(lastF)) {
        radius = Math.max(radius, 2 * length);
      } else if (agreement < 0.25) {
        radius = length / 2;
      }
    }
    length = 0;
  }

  /** Null if the Hessian is not finite. */
  private @Nullable Scaled scaledModel(Trial at) {
    startF = Double.isNaN(startF) ? at.f() : startF;
    int n = workspace.size();
    double[][] h = hessian.dense(work.get(0), work.get(1), this::permitProduct);
    double[] x = new double[n];
    double[] g = new double[n];
    workspace.read(workspace.x(), x);
    workspace.read(workspace.g(), g);
    double[] sizes = sizes(x, g, h);
    double[] free = new double[n];
    Arrays.fill(free, 1);
    workspace.write(free, work.get(0));
    workspace.zeroActive(work.get(0));
    workspace.read(work.get(0), free);
    for (int i = 0; i < n; i++) {
      g[i] *= sizes[i];
      for (int j = 0; j < n; j++) {
        // An active variable is left out of the model.
        h[i][j] = free[i] * free[j] == 0 ? 0 : h[i][j] * sizes[i] * sizes[j];
        if (!Double.isFinite(h[i][j])) {
          return null;
        }
      }
    }
    return new Scaled(new QuadraticModel(g, h), sizes);
  }

  /** Short work is never stopped, and so gives the same result under any limit. */
  private void permitProduct() {
    StopCheck.count(productSteps);
  }

  private double[] sizes(double[] x, double[] g, double[][] h) {
    double[] sizes = new double[x.length];
    for (int i = 0; i < x.length; i++) {
      if (startSizes[i] == 0) {
        // A start of 0 tells nothing of the units, but the variable's own Newton step may.
        double size = x[i] != 0 ? Math.abs(x[i]) : Math.abs(g[i] / h[i][i]) / region.leastSize;
        startSizes[i] = size > 0 && Double.isFinite(size) ? size : 1;
      }
      sizes[i] = Math.max(Math.abs(x[i]), region.leastSize * startSizes[i]);
    }
    double stiffest = 0;
    for (int i = 0; i < x.length; i++) {
      stiffest =
          Math.max(stiffest, sizes[i] == Math.abs(x[i]) ? Math.abs(h[i][i]) * x[i] * x[i] : 0);
    }
    // A variable that has shrunk for good reason would, at its old size, hide all others in
    // rounding.
    for (int i = 0; i < x.length && stiffest > 0; i++) {
      double fitting = Math.sqrt(stiffest / Math.abs(h[i][i]));
      sizes[i] = sizes[i] > OUTGROWN * fitting ? Math.max(Math.abs(x[i]), fitting) : sizes[i];
    }
    return sizes;
  }

  @Override
  public Conditions search() {
    return search;
  }

  @Override
  public void archive(Archive archive) {
    Archive section = archive.section("trust-region", 1);
    radius = section.number("radius", radius);
    reach = section.number("reach", reach);

    startF = section.number("start-f", startF);
    lastF = section.number("last-f", lastF);
    predicted = section.number("predicted", predicted);
    length = section.number("length", length);
    Arrays.setAll(startSizes, i -> section.number("start-size." + i, startSizes[i]));
  }
}
