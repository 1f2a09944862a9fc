package dev.conjugo.kernels.internal.compiler.schedule;

import dev.conjugo.kernels.internal.compiler.autodiff.Tape;
import dev.conjugo.kernels.internal.compiler.autodiff.Task;
import dev.conjugo.kernels.internal.compiler.layout.Storage;
import dev.conjugo.kernels.internal.engine.Cost;
import dev.conjugo.kernels.internal.ir.Lists;
import dev.conjugo.kernels.internal.ir.Loop;
import dev.conjugo.kernels.internal.ir.Step;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;

/**
 * Steps that follow an evaluation of a plan, and read the arrays and registers that it leaves. Like
 * the plan they are a template, in which a plane's slot stands for the point.
 *
 * @param storage the plan's arrays and registers, and then their own
 * @param atPoint come first, and need run only once at a point
 * @param cost of the others
 */
public record DerivedSteps(
    Storage storage, List<Step> atPoint, List<Step> steps, Supplier<Cost> cost) {

  public DerivedSteps(Storage storage, List<Step> atPoint, List<Step> steps) {
    this(storage, atPoint, steps, new Lazy<>(() -> Cost.of(steps)));
  }

  /** Schedules tasks on a fork of the plan's tape, and tunes them as the plan's were. */
  public static DerivedSteps of(Tape fork, List<Task> tasks) {
    var invariants = new Invariants(fork);
    List<Step> steps = tuned(fork, tasks, invariants);
    return new DerivedSteps(fork.storage(), List.of(), Lists.concat(invariants.setup(), steps));
  }

  /** The same for tasks that run with many directions at one point. */
  public static DerivedSteps repeated(Tape fork, List<Task> tasks) {
    var invariants = new Invariants(fork);
    var values = new PointValues(fork, tasks);
    List<Step> atPoint = tuned(fork, values.fills, invariants);
    List<Step> steps = tuned(fork, values.tasks, invariants);
    return new DerivedSteps(fork.storage(), Lists.concat(invariants.setup(), atPoint), steps);
  }

  private static List<Step> tuned(Tape fork, List<Task> tasks, Invariants invariants) {
    return StepScheduler.steps(fork, tasks, Set.of()).stream()
        .map(
            step ->
                SharedTermFinder.share(step.map(LikeTerms::collect), fork.grid(), fork.storage()))
        .map(step -> step.map(invariants::hoist))
        .toList();
  }

  public DerivedSteps map(UnaryOperator<Loop> change) {
    return new DerivedSteps(storage, Step.map(atPoint, change), Step.map(steps, change));
  }
}
