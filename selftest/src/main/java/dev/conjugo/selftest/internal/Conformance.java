package dev.conjugo.selftest.internal;

import dev.conjugo.kernels.internal.engine.Engine;
import dev.conjugo.kernels.internal.host.ScalarBackend;
import java.util.ArrayList;
import java.util.List;

/**
 * The suite that every backend passes, in the build and in {@code conjugo selftest}. Single steps
 * are held to their definition, which the scalar backend must meet too; whole objectives are held
 * to the scalar backend.
 */
public final class Conformance {
  private Conformance() {}

  /** The checks, simplest first. */
  public static List<Check> checks() {
    var checks = new ArrayList<Check>();
    checks.addAll(EngineChecks.all());
    checks.addAll(OperationChecks.all());
    checks.addAll(StepChecks.all());
    checks.addAll(GridChecks.all());
    checks.addAll(SparseChecks.all());
    checks.addAll(ProductChecks.all());
    checks.addAll(SequenceChecks.all());
    checks.addAll(RecurrenceChecks.all());
    checks.addAll(BandChecks.all());
    checks.addAll(ObjectiveChecks.all());
    return List.copyOf(checks);
  }

  /** Further checks, at sizes that fill the largest GPU twice over. */
  public static List<Check> largeChecks() {
    return LargeChecks.all();
  }

  static Engine scalar() {
    return new ScalarBackend().open(1);
  }
}
