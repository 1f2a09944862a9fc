package dev.conjugo.internal.driver;

import dev.conjugo.internal.objective.ConstrainedSpec;
import dev.conjugo.internal.objective.ObjectiveSpec;
import dev.conjugo.kernels.internal.engine.Engine;
import dev.conjugo.kernels.internal.numerics.workspace.BoundsAndPenalty;
import java.util.HashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Solves versions of one objective in turn, and plans again only when it must. */
public final class Solves implements AutoCloseable {
  private final Settings settings;
  private final Counters counters;
  private final boolean prepared;
  private ConstrainedSpec spec;
  private @Nullable Solve solve;

  /** What has changed since the last solve. */
  private final Set<String> names = new HashSet<>();

  private boolean constraintsChanged;

  /** Unless it is prepared there is only one solve, whose numbers are compiled as constants. */
  public Solves(Settings settings, ConstrainedSpec spec, boolean prepared) {
    this.settings = settings;
    this.spec = spec;
    this.prepared = prepared;
    counters = Solve.counters(settings);
  }

  public ConstrainedSpec spec() {
    return spec;
  }

  public void set(String name, ObjectiveSpec withIt) {
    spec = new ConstrainedSpec(withIt, spec.constraints());
    names.add(name);
  }

  public void constrain(BoundsAndPenalty constraints) {
    spec = new ConstrainedSpec(spec.smooth(), constraints);
    constraintsChanged = true;
  }

  public Outcome minimize(double[] start) {
    counters.reset();
    try {
      if (solve != null && !refills(solve)) {
        close();
      }
      if (solve == null) {
        Engine engine = Solve.open(settings, start.length);
        try {
          solve =
              counters.stoppably(
                  () ->
                      new Solve(
                          settings,
                          spec,
                          start.length,
                          Solve.NO_SLOPES,
                          prepared,
                          counters,
                          engine));
        } catch (Stop stop) {
          return new Outcomes(settings, spec, counters)
              .unplanned(engine, stop, spec.constraints(start.length).projected(start.clone()));
        }
      }
      names.clear();
      constraintsChanged = false;
      return new Balancing(settings, spec, solve.objective(), counters)
          .after(solve.from(start), start);
    } catch (RuntimeException | Error failure) {
      // Its vectors may be half written.
      close();
      throw failure;
    }
  }

  private boolean refills(Solve last) {
    try {
      return counters.stoppably(() -> last.refill(spec, names, constraintsChanged));
    } catch (Stop halfDone) {
      return false;
    }
  }

  @Override
  public void close() {
    Solve last = solve;
    solve = null;
    if (last != null) {
      last.close();
    }
  }
}
