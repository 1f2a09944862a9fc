package dev.conjugo.kernels.internal.numerics.preconditioner;

import static dev.conjugo.kernels.internal.numerics.workspace.Slots.OPERAND;

import dev.conjugo.kernels.internal.compiler.hessian.BandPlusLowRank;
import dev.conjugo.kernels.internal.engine.BandMatrix;
import dev.conjugo.kernels.internal.engine.Vector;
import dev.conjugo.kernels.internal.ir.Step;
import dev.conjugo.kernels.internal.numerics.workspace.DerivedPass;
import dev.conjugo.kernels.internal.numerics.workspace.DirectionProducts;
import dev.conjugo.kernels.internal.numerics.workspace.FormulaWorkspace;
import dev.conjugo.kernels.internal.numerics.workspace.PassBuilder;
import dev.conjugo.kernels.internal.numerics.workspace.PassRunner;
import dev.conjugo.kernels.internal.numerics.workspace.Preconditioner;
import dev.conjugo.kernels.internal.numerics.workspace.Reusable;
import dev.conjugo.kernels.internal.numerics.workspace.Slots;
import dev.conjugo.kernels.internal.numerics.workspace.Slots.Scalar;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A formula's own Hessian, made positive definite. It takes its vectors on first use. */
public final class HessianPreconditioner implements Preconditioner, Reusable {
  private final FormulaWorkspace workspace;
  private final BandPlusLowRank curvature;
  private final Safeguards safeguards;
  private final PassRunner runner;
  private final List<Vector> diagonals = new ArrayList<>();

  /** The inverse of B times each column of V. */
  private final List<Vector> solved = new ArrayList<>();

  private @Nullable BandMatrix band;
  private @Nullable Vector scratch;
  private LowRank.Correction correction = new LowRank.Correction(new double[0][], true);
  private @Nullable DerivedPass others;
  private boolean built;
  private boolean shifted;

  HessianPreconditioner(
      FormulaWorkspace workspace, BandPlusLowRank curvature, Safeguards safeguards) {
    this.workspace = workspace;
    this.curvature = curvature;
    this.safeguards = safeguards;
    runner = workspace.runner();
  }

  @Override
  public void update() {
    if (built && curvature.constant() && workspace.constraints().isNone()) {
      return;
    }
    built = true;
    workspace.restoreSums();
    curvature
        .diagonal()
        .ifPresent(
            diagonal -> {
              others = others == null ? new DerivedPass(workspace, diagonal.steps()) : others;
              others.run(workspace.x());
              runner.bind(Slots.DIAGONAL, others.array(diagonal.array()));
            });
    if (!curvature.sums().isEmpty()) {
      run("curvature sums", 0, CurvaturePasses::sums);
    }
    if (curvature.width() > 0) {
      factorBand();
    }
    if (!curvature.columns().isEmpty()) {
      solveColumns();
    }
  }

  @Override
  public void restart() {
    built = false;
  }

  @Override
  public void apply(Vector v, Vector z) {
    solve(v, z);
    if (!solved.isEmpty()) {
      workspace.combine(z, weights(v, 1), terms(z));
    }
  }

  /** Rebuilds M, and sets d to minus its inverse times g. */
  public DirectionProducts setDirection(double nextStep) {
    update();
    solve(workspace.g(), workspace.d());
    return workspace.setDirection(weights(workspace.g(), -1), terms(workspace.d()), nextStep);
  }

  /** Commits the step, then sets d likewise. */
  public DirectionProducts advance(double step, double nextStep) {
    if (!workspace.isSeparable()) {
      workspace.move(step);
      return setDirection(nextStep);
    }
    runner.set(Scalar.STEP, step);
    return workspace.turnAndProbe("newton", 0, nextStep, pass -> passes(pass).newton());
  }

  /** Rebuilds M, and gives the squared cosine between g and the inverse of M times g. */
  public double alignment() {
    update();
    Vector g = workspace.g();
    apply(g, scratch());
    double[] products = workspace.products(scratch(), List.of(g, scratch()));
    return products[0] / products[1] * products[0] / workspace.products(g, List.of(g))[0];
  }

  /** Rebuilds M, and tells whether its band had to be shifted, as it does where f is not convex. */
  public boolean isShifted() {
    if (curvature.width() > 0) {
      update();
    }
    return shifted;
  }

  /** Rebuilds M, and tells whether it was positive definite as it came. */
  public boolean isDefinite() {
    update();
    if (curvature.width() > 0 || !correction.definite()) {
      return !shifted && correction.definite();
    }
    run("doubtful blocks", 0, CurvaturePasses::countDoubtfulBlocks);
    return runner.listed(0) == 0;
  }

  private void factorBand() {
    if (band == null) {
      allocate(diagonals, curvature.width() + 1);
      band = workspace.engine().band(List.copyOf(diagonals));
    }
    runner.bindList(diagonals);
    runner.bind(OPERAND, scratch());
    run("band", 0, passes -> passes.band(false));
    shifted = !band.factor(scratch());
    if (shifted) {
      // Flipping pivots alone lets the factor's inverse grow exponentially along the band.
      run("shifted band", 0, passes -> passes.band(true));
      band.factor(scratch());
    }
  }

  private void solveColumns() {
    int count = curvature.columns().size();
    allocate(solved, count);
    double[][] gram = new double[count][];
    for (int j = 0; j < count; j++) {
      int column = j;
      runner.bind(OPERAND, scratch());
      run("column", column, passes -> passes.column(column));
      solve(scratch(), solved.get(j));
      gram[j] = workspace.products(scratch(), solved.subList(0, j + 1));
    }
    double[][] c = new double[count][count];
    for (BandPlusLowRank.Coupling coupling : curvature.couplings()) {
      c[coupling.row()][coupling.column()] = runner.register(coupling.register());
      c[coupling.column()][coupling.row()] = runner.register(coupling.register());
    }
    correction = LowRank.correction(gram, c);
  }

  /** Sets z to the inverse of B times v. */
  private void solve(Vector v, Vector z) {
    if (band != null) {
      band.solve(v, z);
    } else {
      runner.bindList(List.of(v));
      runner.bind(OPERAND, z);
      run("blocks", 0, CurvaturePasses::solveBlocks);
    }
  }

  /** The weights of {@link #terms} in the whole inverse times v, each times a sign. */
  private double[] weights(Vector v, int sign) {
    double[] products = workspace.products(v, solved);
    double[] weights = new double[1 + products.length];
    weights[0] = sign;
    for (int i = 0; i < products.length; i++) {
      for (int j = 0; j < products.length; j++) {
        weights[1 + i] += sign * correction.weights()[i][j] * products[j];
      }
    }
    return weights;
  }

  private List<Vector> terms(Vector first) {
    var terms = new ArrayList<>(List.of(first));
    terms.addAll(solved);
    return terms;
  }

  private void allocate(List<Vector> vectors, int count) {
    while (vectors.size() < count) {
      vectors.add(workspace.engine().allocate(workspace.size()));
    }
  }

  private Vector scratch() {
    if (scratch == null) {
      scratch = workspace.engine().allocate(workspace.size());
    }
    return scratch;
  }

  private void run(String name, int variant, Function<CurvaturePasses, List<Step>> steps) {
    workspace.run(name, variant, pass -> steps.apply(passes(pass)));
  }

  private CurvaturePasses passes(PassBuilder pass) {
    return new CurvaturePasses(curvature, safeguards, pass);
  }
}
