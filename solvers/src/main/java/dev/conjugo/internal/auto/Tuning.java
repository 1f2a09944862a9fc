package dev.conjugo.internal.auto;

import dev.conjugo.internal.direction.LaggedMultigrid;
import dev.conjugo.internal.direction.TrustRegionDirection;
import dev.conjugo.kernels.internal.numerics.preconditioner.Safeguards;
import java.util.List;

/**
 * The constants of {@code auto}. A figure in brackets is the geometric mean of the evaluations on
 * the tests' {@code TuningSet} with that value alone changed, to be held against 35.2.
 */
final class Tuning {
  /**
   * From here on a history no longer fits the cache, and time counts for more than evaluations. On
   * that set pkt takes 0.78, 0.69, 0.67 and 0.51 of the time of lbfgs at n = 2^11, 2^13, 2^15 and
   * 2^17, both plain and on two threads.
   */
  static final int LARGE = 1 << 15;

  /**
   * Of the tests' 600 {@code SmallFits}, these solve 555 in 16.3 evaluations. First radius: 0.1
   * (556 in 17.8), 2 (555 in 16.2). Reach: 0.25 (557 in 19.6), 2 (544 in 16.8). Least size: 0.01
   * (558 in 16.3), 1 (543 in 17.3).
   */
  static final TrustRegionDirection.Region REGION = new TrustRegionDirection.Region(0.5, 0.5, 0.1);

  /** The most variables for a full Hessian, whose reduction then takes about 10^7 operations. */
  static final int SMALL = 200;

  /**
   * Up to here the full Hessian costs as little as a band. On that set the trust region takes about
   * as long as Newton steps on a band at n = 24, and 16 times as long at n = 192.
   */
  static final int TINY = 16;

  /**
   * For a small callback. At n = 60, lbfgs takes 142, 117, 99, 80 with 5, 20, 50, 100; bfgs 104.
   */
  static final int SMALL_HISTORY = 100;

  /**
   * Not tuned: above {@link #TINY}, the most additions for forming it, about a tenth of a second.
   */
  static final double FULL_HESSIAN_COST = 1e9;

  /**
   * From so many additions in an evaluation on, a small fit of a recurrence starts with plain
   * steps. On ARMA, Holt, EGARCH, GJR, SIR and Poisson series of 200,000 steps, a warm solve then
   * takes 0.5 to 1.3 of the time of Newton's steps alone, and 0.72 in the geometric mean.
   */
  static final double LONG_RECURRENCE = 3e6;

  /** Those took up to 49 plain iterations. A fit that needs more is ill-conditioned. */
  static final long PLAIN_ON_RECURRENCE = 60;

  /** Not tuned: the rest is left to the garbage collector and to the application. */
  static final double USABLE_MEMORY = 0.7;

  /**
   * For slow objectives. On that set lbfgs takes 164, 153, 150 and 149 with 5, 10, 20, 40 pairs.
   */
  static final List<Integer> LONG_HISTORIES = List.of(20, 10);

  /**
   * Above this squared cosine between g and its preconditioned form, M is a mere scale: 0.5 (35.2),
   * 0.95 (35.1).
   */
  static final double MERE_SCALE = 0.8;

  /**
   * Reach: 0.1 (36.6), 0.25 (32.3), 1 (46.7); 0.25 slows every solve that has far to go, which the
   * set lacks. Dominance: 1.001 (35.7), 1.5 (36.2). Tempering: the three problems of {@code
   * MeshSet} that have a root take 42.6 evaluations with 0, and 38.0 with this.
   */
  static final Safeguards SAFEGUARDS = new Safeguards(0.5, 1.05, 0.75);

  /** Not tuned: the iterations in which Newton steps or a plain method can show their worth. */
  static final int TRIAL = 12;

  /** Likewise under multigrid, and the products of truncated Newton's first step. */
  static final int MULTIGRID_TRIAL = 6;

  static final int FIRST_PRODUCTS = 10;

  /**
   * Unless f is convex and has no root, the plain method gets this many times that step's work
   * first. The tests' {@code FitSet} takes as long with 1.5 as with 4, within 2%. A later trial
   * spares a short solve its cost.
   */
  static final double OPENING = 3;

  /**
   * A convex formula with up to so many contributions for each node gets multigrid without an
   * opening. That covers the meshes of the tests' {@code MeshSet}, on all of which multigrid wins.
   */
  static final int FEW_LINKS = 32;

  /**
   * The shortest lead, in set-ups and trials, and the trials within which the preconditioned method
   * counts as finishing soon. 8 and 8 take 2% more work on {@code TuningSet}, and the same on
   * {@code MeshSet}.
   */
  static final int LEAD = 4;

  static final int PATIENCE = 16;

  /**
   * By this factor the plain method must be ahead, since the gain of the moment is all that is
   * seen. With 2 and half the patience, {@code MeshSet} takes 3% more evaluations. Truncated Newton
   * gets none: {@code FitSet} then takes 0.9 to 1.0 of the time.
   */
  static final int HANDICAP = 4;

  /** Not tuned: that ends after so many of the shortest leads. */
  static final int LONG_SOLVE = 8;

  /**
   * A trial takes at least one part in this many of the work so far. With 8, {@code MeshSet} takes
   * 3% more evaluations.
   */
  static final int TRIAL_SHARE = 32;

  /** Not tuned: a long turn is judged over windows of at least one part in this many. */
  static final int MOST_WINDOWS = 8;

  /** The gradient's fall is judged over this many iterations: 2 (35.0), 8 (36.0). */
  static final int WINDOW = 4;

  /**
   * Under multigrid, the tests' {@code MeshSet} takes 51.9, 37.0, 40.9 and 36.4 evaluations with 1,
   * 2, 3 and 5.
   */
  static final int MULTIGRID_HISTORY = 2;

  /**
   * On that set, a window of 3 takes 36.2 and one of 10 takes 38.8. A fall of 4 takes 37.1 and one
   * of 30 takes 36.8. An update costs about 2 iterations on a grid.
   */
  static final LaggedMultigrid.Lag GRID_LAG = new LaggedMultigrid.Lag(5, 8, 1);

  /** On a mesh it costs about 8, and a single window would only bring the set to 36.8. */
  static final LaggedMultigrid.Lag MESH_LAG = new LaggedMultigrid.Lag(5, 8, 2);

  /**
   * The condition number from which multigrid is used. At 1600 and 4800, that set's "screened"
   * takes 0.55 and 0.29 of the time of pkt with it. But "outlines" takes 3 to 4 times as long at 80
   * and 240.
   */
  static final double ILL_CONDITIONED = 2000;

  /**
   * The same for a prepared solver, whose levels and code outlast a solve. On a heat equation of
   * 300 x 300 with varying conductivity, it takes 1.0 and 0.65 of the time of pkt at 100 and 300.
   */
  static final double ILL_CONDITIONED_IF_PREPARED = 100;

  /**
   * The same where blocks do not suit a grid. There "outlines" still takes 12 times as long at
   * 8000.
   */
  static final double ILL_CONDITIONED_IF_ROUGH = 1e5;

  private Tuning() {}

  /**
   * The most iterations after the gradient is first small: about 10^9 operations, up to a thousand.
   */
  static long finishingIterations(long n) {
    return Math.min(1000, 400_000_000 / (n * n * n));
  }

  /**
   * The nonlinear problems of the tests' {@code SolidSet} take 28 evaluations with this, and 37
   * with two windows.
   */
  static final LaggedMultigrid.Lag SOLID_LAG = new LaggedMultigrid.Lag(5, 8, 1);

  /**
   * A solid with up to so many entries in a row gets it without an opening too. Trilinear cubes
   * have 81.
   */
  static final int FEW_ENTRIES = 128;

  /**
   * To cut the gradient by 1e6, smoothed aggregation takes up to about so many cycles on the tests'
   * {@code SolidSet}, and conjugate gradients about so many steps for each unit of the root of the
   * condition number.
   */
  static final int CYCLES = 30;

  static final double PLAIN_STEPS = 7;
}
