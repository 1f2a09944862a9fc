package dev.conjugo.kernels.internal.plan;

import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.Loop;
import dev.conjugo.kernels.internal.ir.Step;
import java.util.List;

/** Makes loops cheaper without changing what they work out. */
final class LoopTuner {
  final Invariants invariants;
  private final Lowering lowering;

  LoopTuner(Lowering lowering) {
    this.lowering = lowering;
    invariants = new Invariants(lowering.storage, lowering.layout.n());
  }

  Step tuned(Step step) {
    return step instanceof Step.Sweep ? step.map(this::tuned) : step.map(invariants::hoist);
  }

  Loop tuned(Loop loop) {
    boolean onGrid =
        loop.box().rank() > 1
            && Expr.reachable(loop.outputs(), Expr::varies).stream().anyMatch(Storage::loadsPlane);
    return invariants.hoist(
        onGrid
            ? SharedTermFinder.share(LikeTerms.collect(loop), lowering.grid, lowering.storage)
            : loop);
  }

  /** Fills the tables that the tuned loops read. */
  List<Step> setup() {
    return invariants.setup.isEmpty() ? List.of() : List.of(new Step.Sweep(invariants.setup));
  }
}
