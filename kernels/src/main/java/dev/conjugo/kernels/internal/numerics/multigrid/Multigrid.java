package dev.conjugo.kernels.internal.numerics.multigrid;

import dev.conjugo.kernels.internal.engine.Call;
import dev.conjugo.kernels.internal.engine.Sequence;
import dev.conjugo.kernels.internal.engine.Vector;
import dev.conjugo.kernels.internal.ir.Step;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.BiConsumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A cycle of aggregation multigrid, which nearly solves A z = r: it smooths, corrects on a coarser
 * level, and smooths again. The coarser level is a cycle of its own, down to one that is factored.
 * Figures in brackets are as in {@link PairwiseAggregation}.
 */
public final class Multigrid {

  /** The least room for a factor, in entries. */
  private static final int SMALL_FACTOR = 100_000;

  /**
   * A level is visited twice as often as the one above if it then takes this share of the work: 0.5
   * (38.3), 1 (37.0).
   */
  private static final double SHRINKAGE = 0.75;

  final Level level;
  private final Vector correction;
  private @Nullable Coarser coarser;
  private @Nullable KrylovSteps outermost;

  /** On the last level, the solve with its factor. */
  private @Nullable Routine substitution;

  /** On the first level, all that happens below it in a cycle, and all of {@link #solve}. */
  private @Nullable Sequence below;

  private @Nullable Sequence twoSteps;

  /** Takes over the level. Call {@link #update} before the first cycle. */
  public Multigrid(Level level) {
    this.level = level;
    correction = level.resources.allocate(level.size());
  }

  /** Builds the coarser levels from the matrix's present values. */
  public void update() {
    level.smoother().update();
    long room = Math.max(SMALL_FACTOR, level.size());
    update((double) level.entries(), room, Math.max(room, level.roomAlone()));
  }

  /**
   * Takes the entries that one visit of this level is meant to have, and that a factor may have: of
   * any level, and of this one. The smoother is up to date.
   */
  private void update(double work, long room, long ownRoom) {
    freeSolves();
    Coarsening coarsening = level.coarsen(Math.max(ownRoom, 1000));
    if (coarser != null && !coarser.aggregation.equals(coarsening)) {
      freeCoarser();
    }
    if (coarsening instanceof Coarsening.Factored last) {
      substitution = new Routine(level.resources.engine);
      substitution.add(new Step.Substitution(last.factor(), Routine.IN, Routine.OUT));
      return;
    }
    coarser = coarser == null ? new Coarser((Aggregation) coarsening) : coarser;
    coarser.visits = 2 * (double) coarser.cycle.level.entries() <= SHRINKAGE * work ? 2 : 1;
    coarser.cycle.update(
        SHRINKAGE * work / coarser.visits, room / coarser.visits, room / coarser.visits);
  }

  /** The two vectors are different. The host waits for nothing. */
  public void cycle(Vector r, Vector z) {
    if (substitution != null) {
      substitution.run(r, z);
      return;
    }
    Coarser next = Objects.requireNonNull(coarser);
    if (below == null) {
      below = sequence(next.krylov, next.visits);
    }
    next.down.run(r, z);
    below.run();
    next.up.run(r, z);
  }

  /** Adds the calls of a cycle on vectors that stay the same. */
  void cycle(Vector r, Vector z, List<Call> calls) {
    if (substitution != null) {
      calls.add(substitution.call(r, z));
      return;
    }
    Coarser next = Objects.requireNonNull(coarser);
    calls.add(next.down.call(r, z));
    next.krylov.solve(next.visits, calls);
    calls.add(next.up.call(r, z));
  }

  /** Solves A z = r more closely than a cycle does, by two steps of conjugate gradients. */
  public void solve(Vector r, Vector z, BiConsumer<Vector, Vector> copy) {
    if (outermost == null) {
      outermost = new KrylovSteps(this);
    }
    if (twoSteps == null) {
      twoSteps = sequence(outermost, 2);
    }
    copy.accept(r, outermost.residual);
    twoSteps.run();
    copy.accept(outermost.solution, z);
  }

  /** Releases what it holds on the engine. */
  public void free() {
    freeSolves();
    freeCoarser();
    level.resources.free();
  }

  boolean isExact() {
    return substitution != null;
  }

  private Sequence sequence(KrylovSteps krylov, int steps) {
    var calls = new ArrayList<Call>();
    krylov.solve(steps, calls);
    return level.resources.engine.sequence(calls);
  }

  /** Releases what holds only until the next update. */
  private void freeSolves() {
    Stream.of(below, twoSteps).filter(Objects::nonNull).forEach(Sequence::free);
    below = null;
    twoSteps = null;
    if (substitution != null) {
      substitution.free();
      substitution = null;
    }
  }

  private void freeCoarser() {
    if (coarser != null) {
      coarser.cycle.free();
      coarser = null;
    }
  }

  /** The next level, and the ways to it and back. */
  private final class Coarser {
    final Aggregation aggregation;
    final Multigrid cycle;
    int visits;
    final KrylovSteps krylov;
    final Routine down;
    final Routine up;

    Coarser(Aggregation aggregation) {
      this.aggregation = aggregation;
      Resources resources = aggregation.coarse().resources;
      cycle = new Multigrid(aggregation.coarse());
      krylov = new KrylovSteps(cycle);
      down = resources.routine(level.smoother()::residual);
      aggregation.restrict(down, Routine.OUT, down.slot(krylov.residual));
      up =
          resources.routine(
              steps ->
                  aggregation.prolong(steps, steps.slot(krylov.solution), steps.slot(correction)));
      level.smoother().finish(up, correction);
    }
  }
}
