package dev.conjugo.kernels.internal.numerics.preconditioner;

import static java.util.Objects.requireNonNull;

import dev.conjugo.kernels.internal.compiler.hessian.HessianEntries;
import dev.conjugo.kernels.internal.engine.Engine;
import dev.conjugo.kernels.internal.engine.Vector;
import dev.conjugo.kernels.internal.numerics.elements.Assembler;
import dev.conjugo.kernels.internal.numerics.multigrid.Laplacian;
import dev.conjugo.kernels.internal.numerics.workspace.Barrier;
import dev.conjugo.kernels.internal.numerics.workspace.FormulaWorkspace;
import dev.conjugo.kernels.internal.numerics.workspace.Preconditioner;
import dev.conjugo.kernels.internal.numerics.workspace.Reusable;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A cycle of multigrid on a positive definite matrix that is near a formula's Hessian. It lasts
 * until the next update, and takes its vectors on first use.
 */
public final class MultigridPreconditioner implements Preconditioner, Reusable {
  /**
   * The condition numbers above which multigrid repays its cost.
   *
   * @param scaled whether the method that it competes with scales by the diagonal
   */
  public record Threshold(double usually, double onRoughGrid, boolean scaled) {}

  /**
   * Is told of each assembly, each building of the levels and each cycle, but not of a {@link
   * #build}.
   *
   * @param levels is told whether they were matched node by node
   */
  public record Meter(Runnable assembly, Consumer<Boolean> levels, Runnable cycle) {
    public static final Meter NONE = new Meter(() -> {}, matched -> {}, () -> {});
  }

  /**
   * An active variable's diagonal entry grows by this share. A firmer hold would keep it from being
   * freed. With 0.03, 0.25, 1 and 4, lbfgs takes 116, 77, 83 and 104 evaluations on the tests'
   * {@code MeshSet} in its boxed form.
   */
  private static final double HOLD = 0.25;

  private final FormulaWorkspace workspace;
  private final HessianEntries entries;
  private final Safeguards safeguards;

  private final List<Vector> work = new ArrayList<>();
  private @Nullable Hierarchy hierarchy;

  private @Nullable Vector origin;
  private double floor;
  private boolean built;

  /** Whether what is known of the matrix dates from an earlier solve. */
  private boolean inherited;

  private Meter meter = Meter.NONE;

  MultigridPreconditioner(
      FormulaWorkspace workspace, HessianEntries entries, Safeguards safeguards) {
    this.workspace = workspace;
    this.entries = entries;
    this.safeguards = safeguards;
  }

  @Override
  public void update() {
    if (!isFinal()) {
      assemble(anchorHere());
      finish(this::holdActive);
    }
  }

  @Override
  public void restart() {
    inherited = hierarchy != null;
    Optional.ofNullable(hierarchy).ifPresent(Hierarchy::restart);
  }

  /** Whether an earlier solve built it, or found it not worth building. */
  public boolean isInherited() {
    return inherited;
  }

  public void reportTo(Meter other) {
    meter = other;
  }

  private boolean isFinal() {
    return built && !inherited && entries.constant() && !holdsChange();
  }

  /** Unlike equal bounds, which hold the same variables throughout. */
  private boolean holdsChange() {
    return workspace.constraints().hasInequalities() || workspace.constraints().hasPenalty();
  }

  /**
   * Solves with the matrix at another point, plus a diagonal. It then needs an update.
   *
   * @param added is given the matrix's own diagonal, and sets a vector to what is added
   * @return that own diagonal
   */
  public Vector solveWith(Vector point, BiConsumer<Vector, Vector> added, Vector r, Vector z) {
    if (!entries.constant()) {
      workspace.copy(point, anchor());
    }
    // The barrier keeps the steps within the bounds, so only an empty row needs a floor.
    assemble(Barrier.EMPTY_ROW);
    finish(added);
    requireNonNull(hierarchy).solve(r, z);
    meter.cycle.run();
    meter.cycle.run();
    built = false;
    return diagonal();
  }

  private void holdActive(Vector diagonal, Vector added) {
    workspace.copy(diagonal, added);
    workspace.zeroActive(added);
    workspace.combine(added, new double[] {HOLD, -HOLD}, List.of(diagonal, added));
    workspace.scaleFixed(added, Barrier.RIGID);
  }

  private void finish(BiConsumer<Vector, Vector> added) {
    Hierarchy levels = requireNonNull(hierarchy);
    if (isConstrained()) {
      levels.diagonal(diagonal());
      added.accept(diagonal(), held());
    }
    levels.build(isConstrained() ? Optional.of(held()) : Optional.empty());
    meter.levels.accept(levels.isMatched());
    if (origin == null && levels.keepsAggregates() && !entries.constant()) {
      workspace.copy(anchor(), origin());
    }
    built = true;
  }

  public boolean isConstrained() {
    return !workspace.constraints().isNone();
  }

  /**
   * Under constraints, what the last update added to the diagonal so as to hold the active
   * variables.
   */
  public Vector held() {
    return work(1);
  }

  private Vector diagonal() {
    return work(0);
  }

  /** An update, unless plain methods would do better. Tells whether it made one. */
  public boolean updateIfWorth(Threshold threshold) {
    if (isFinal()) {
      return true;
    }
    Laplacian.Condition estimate = assemble(anchorHere());
    double condition = threshold.scaled ? estimate.scaled() : estimate.plain();
    Hierarchy levels = requireNonNull(hierarchy);
    if (condition > threshold.onRoughGrid
        || (condition > threshold.usually && !levels.wouldBeRoughGrid())) {
      finish(this::holdActive);
    }
    return built;
  }

  /** Gives the floor there. */
  private double anchorHere() {
    Engine engine = workspace.engine();
    if (!entries.constant()) {
      workspace.point(0, anchor());
    }
    double reach = safeguards.reach() * (1 + engine.normInf(workspace.x()));
    return engine.normInf(workspace.g()) / reach;
  }

  @Override
  public void apply(Vector v, Vector z) {
    meter.cycle.run();
    requireNonNull(hierarchy).cycle(v, z);
  }

  public boolean isBuilt() {
    return built;
  }

  /** Whether M is the same at every x, and so has no anchor. */
  public boolean isConstant() {
    return entries.constant();
  }

  public boolean hasOrigin() {
    return origin != null;
  }

  /** The point at which aggregates that outlast an update were made. */
  public Vector origin() {
    origin = origin == null ? workspace.engine().allocate(workspace.size()) : origin;
    return origin;
  }

  /** Makes them again. It then needs an update. */
  public void buildAtOrigin() {
    workspace.copy(origin(), anchor());
    build(1);
    built = false;
  }

  /**
   * The point of the last update. M depends only on this, the floor, the origin and {@link #held}.
   */
  public Vector anchor() {
    return work(isConstrained() ? 2 : 0);
  }

  private Vector work(int number) {
    while (work.size() <= number) {
      work.add(workspace.engine().allocate(workspace.size()));
    }
    return work.get(number);
  }

  /** The least diagonal entry under which no single variable would step out of reach. */
  public double floor() {
    return floor;
  }

  /** Builds M at the anchor, with this floor. */
  public void build(double newFloor) {
    Meter own = meter;
    meter = Meter.NONE;
    assemble(newFloor);
    finish((diagonal, kept) -> {});
    meter = own;
  }

  /** Fills the finest level, and no other. */
  private Laplacian.Condition assemble(double newFloor) {
    built = false;
    inherited = false;
    floor = newFloor;
    meter.assembly.run();
    hierarchy = hierarchy == null ? newHierarchy() : hierarchy;
    // A quadratic's model holds at any distance.
    return entries.constant()
        ? hierarchy.assemble(workspace.x(), 0, floor)
        : hierarchy.assemble(anchor(), floor, floor);
  }

  private Hierarchy newHierarchy() {
    if (entries instanceof HessianEntries.OnStencil stencil) {
      return new LaplacianHierarchy(workspace, stencil, safeguards.tempering());
    }
    var sparse = (HessianEntries.Sparse) entries;
    var assembler = new Assembler(workspace, sparse, safeguards.tempering());
    return sparse.hasModes()
        ? new BlockHierarchy(workspace, assembler, sparse)
        : new LaplacianHierarchy(workspace, assembler);
  }
}
