package dev.conjugo.kernels.internal.plan;

import dev.conjugo.kernels.internal.ir.Step;
import java.util.List;
import java.util.stream.Stream;

/**
 * Steps that follow an evaluation of a plan, and read the arrays and registers that it leaves. Like
 * the plan they are a template, in which a plane's slot stands for the point.
 *
 * @param storage the plan's arrays and registers, and then their own
 */
public record DerivedSteps(Storage storage, List<Step> steps) {
  /** Takes a fork of the plan's lowering. */
  static DerivedSteps of(Lowering fork, List<Step> steps) {
    var tuner = new LoopTuner(fork);
    List<Step> tuned = steps.stream().map(tuner::tuned).toList();
    return new DerivedSteps(
        fork.storage, Stream.concat(tuner.setup().stream(), tuned.stream()).toList());
  }
}
