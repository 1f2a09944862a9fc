package dev.conjugo.kernels.internal.numerics.preconditioner;

import static java.util.Objects.requireNonNull;

import dev.conjugo.kernels.internal.compiler.hessian.HessianEntries;
import dev.conjugo.kernels.internal.compiler.hessian.Nodes;
import dev.conjugo.kernels.internal.data.BlockMatrix;
import dev.conjugo.kernels.internal.engine.Engine;
import dev.conjugo.kernels.internal.engine.Ranges;
import dev.conjugo.kernels.internal.engine.Vector;
import dev.conjugo.kernels.internal.numerics.elements.Assembler;
import dev.conjugo.kernels.internal.numerics.elements.ModeFinder;
import dev.conjugo.kernels.internal.numerics.multigrid.Aggregates;
import dev.conjugo.kernels.internal.numerics.multigrid.BlockLevel;
import dev.conjugo.kernels.internal.numerics.multigrid.Laplacian;
import dev.conjugo.kernels.internal.numerics.multigrid.Modes;
import dev.conjugo.kernels.internal.numerics.multigrid.Multigrid;
import dev.conjugo.kernels.internal.numerics.multigrid.Reordered;
import dev.conjugo.kernels.internal.numerics.workspace.FormulaWorkspace;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Smoothed aggregation on the Hessian itself, in blocks of whole nodes. The finest aggregates, and
 * any null vectors that were continued, date from the first time that it was built.
 */
final class BlockHierarchy implements Hierarchy {
  /**
   * The diagonal grows by this share over n, which keeps a free body from having an infinite
   * inverse.
   */
  private static final double SHIFT = 1e-7;

  private static final int SAMPLED_ROWS = 4096;

  private final Engine engine;
  private final Assembler assembler;
  private final Nodes nodes;
  private final boolean constant;
  private final boolean hasMass;
  private final boolean projects;
  private final Optional<Reordered> order;

  /** The Hessian's own diagonal, by places. */
  private final double[] own;

  private final ModeFinder finder;
  private @Nullable BlockMatrix matrix;
  private @Nullable Aggregates aggregates;
  private @Nullable Modes modes;
  private @Nullable Multigrid multigrid;
  private Vector point;
  private double least;
  private double empty;

  BlockHierarchy(FormulaWorkspace workspace, Assembler assembler, HessianEntries.Sparse entries) {

    this.assembler = assembler;
    engine = workspace.engine();
    nodes = entries.nodes();
    constant = entries.constant();
    hasMass = entries.hasMass();
    projects = !constant && !workspace.plan().formula().isConvex();
    own = new double[nodes.count * nodes.size];
    boolean inOrder =
        IntStream.range(0, own.length).allMatch(place -> assembler.position(place) == place);
    order =
        inOrder
            ? Optional.empty()
            : Optional.of(new Reordered(engine, workspace.size(), own.length, nodes::place));
    finder = new ModeFinder(workspace, assembler, constant);
    point = workspace.x();
  }

  @Override
  public Laplacian.Condition assemble(Vector at, double leastEntry, double emptyEntry) {
    point = at;
    least = leastEntry;
    empty = emptyEntry;
    Optional.ofNullable(multigrid).ifPresent(Multigrid::free);
    multigrid = null;
    if (matrix == null || !constant) {
      BlockMatrix hessian = assembler.assemble(point, projects);
      Ranges.forEach(
          engine,
          own.length,
          30L * own.length,
          place -> own[place] = hessian.values()[hessian.entry(place, place)]);
      matrix = hessian;
      modes = null;
    }
    double condition = hasMass ? condition(matrix) : Double.POSITIVE_INFINITY;
    return new Laplacian.Condition(condition, condition);
  }

  @Override
  public boolean keepsAggregates() {
    return true;
  }

  @Override
  public void restart() {
    matrix = null;
    finder.restart();
  }

  /**
   * As for a Laplacian: the mean of twice each diagonal entry over its row's sum in the same
   * component.
   */
  private double condition(BlockMatrix hessian) {
    int b = nodes.size;
    return new SplittableRandom(1)
        .ints(SAMPLED_ROWS, 0, own.length)
        .mapToDouble(
            place -> {
              double mass = 0;
              for (int block = hessian.starts()[place / b];
                  block < hessian.starts()[place / b + 1];
                  block++) {
                mass +=
                    hessian.indices()[block] == place / b
                        ? own[place]
                        : hessian.values()[block * b * b + place % b * (b + 1)];
              }
              double size = Math.abs(own[place]);
              return size == 0 ? 1 : 2 * size / Math.max(Math.abs(mass), SHIFT / own.length * size);
            })
        .average()
        .orElseThrow();
  }

  private double raised(int place) {
    double entry =
        Math.max(Math.abs(own[place]) * (1 + Math.max(1e-14, SHIFT / own.length)), least);
    return entry > 0 ? entry : empty;
  }

  @Override
  public void diagonal(Vector target) {
    double[] entries = engine.stage(target);
    Ranges.forEach(
        engine,
        target.length(),
        10L * own.length,
        position -> entries[position] = raised(nodes.place(position)));
    engine.publish(target);
  }

  @Override
  public void build(Optional<Vector> added) {
    BlockMatrix hessian = requireNonNull(matrix);
    Aggregates groups = aggregates == null ? Aggregates.of(engine, hessian) : aggregates;
    aggregates = groups;
    modes = modes == null ? finder.find(point, hessian) : modes;
    Modes faded = hold(hessian, modes, added.map(engine::fetch).orElse(null));
    multigrid = new Multigrid(new BlockLevel(engine, hessian, nodes::first, faded, () -> groups));
    multigrid.update();
  }

  /**
   * Sets the diagonal, and gives the modes. One fades at a variable as far as it is held, so one
   * that is fixed has no part in the coarse levels.
   */
  private Modes hold(BlockMatrix hessian, Modes whole, double @Nullable [] added) {
    double[] faded = new double[whole.values().length];
    Ranges.forEach(
        engine,
        own.length,
        30L * own.length,
        place -> {
          int position = assembler.position(place);
          double more =
              added == null || position < 0 || !(added[position] > 0)
                  ? 0
                  : Math.min(added[position], 1e300);
          double entry = position < 0 ? 0 : raised(place) + more;
          hessian.values()[hessian.entry(place, place)] = entry;
          double share = entry > 0 ? Math.abs(own[place]) / entry : 0;
          for (int k = place * whole.count(); k < (place + 1) * whole.count(); k++) {
            faded[k] = share * whole.values()[k];
          }
        });
    return new Modes(whole.count(), faded);
  }

  @Override
  public void cycle(Vector r, Vector z) {
    run(requireNonNull(multigrid)::cycle, r, z);
  }

  @Override
  public void solve(Vector r, Vector z) {
    run((from, to) -> requireNonNull(multigrid).solve(from, to, engine::copy), r, z);
  }

  private void run(BiConsumer<Vector, Vector> solve, Vector r, Vector z) {
    order.ifPresentOrElse(other -> other.run(solve, r, z), () -> solve.accept(r, z));
  }
}
