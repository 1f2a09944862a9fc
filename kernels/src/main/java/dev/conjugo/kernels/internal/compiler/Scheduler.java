package dev.conjugo.kernels.internal.compiler;

import dev.conjugo.kernels.internal.compiler.autodiff.Adjoints;
import dev.conjugo.kernels.internal.compiler.autodiff.Differentiated;
import dev.conjugo.kernels.internal.compiler.autodiff.Tape;
import dev.conjugo.kernels.internal.compiler.autodiff.Task;
import dev.conjugo.kernels.internal.compiler.hessian.Hessians;
import dev.conjugo.kernels.internal.compiler.layout.Storage;
import dev.conjugo.kernels.internal.compiler.schedule.LoopFusion;
import dev.conjugo.kernels.internal.compiler.schedule.StepScheduler;
import dev.conjugo.kernels.internal.ir.Address;
import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.Loop;
import dev.conjugo.kernels.internal.ir.Op;
import dev.conjugo.kernels.internal.ir.Rewriter;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;

/** Turns differentiated tasks into the steps of a plan, with as few sweeps as it can. */
final class Scheduler {
  private final Tape tape;
  private final Adjoints adjoints;

  private Scheduler(Differentiated program) {
    tape = program.tape();
    adjoints = program.adjoints();
  }

  static Plan plan(Differentiated program) {
    var scheduler = new Scheduler(program);
    Tape tape = program.tape();
    Plan.Gradient gradient = scheduler.gradient(tape.tasks());
    Locality locality = Locality.of(gradient, tape.grid());
    // A separable plan gets its slope with its direction, and one with a prelude would save too
    // little.
    boolean slopePays =
        program.line().isPresent()
            || (locality != Locality.SEPARABLE && gradient.prelude().isEmpty());
    return new Plan(
        tape,
        StepScheduler.steps(tape, tape.constants()),
        gradient,
        locality,
        program
            .slope()
            .filter(unused -> slopePays)
            .map(slope -> new Plan.Slope(StepScheduler.steps(tape, slope.tasks()), slope.value())),
        program
            .line()
            .map(
                line ->
                    new Plan.Line(
                        StepScheduler.steps(tape, line.images()),
                        line.step(),
                        scheduler.gradient(line.tasks()))),
        new Hessians(tape, program.adjoints()));
  }

  /** Sums that the gradient does not wait for share its sweep, unless they read an array. */
  private Plan.Gradient gradient(List<Task> forward) {
    var tasks = new ArrayList<>(forward);
    tasks.addAll(adjoints.tasks);
    var early = new ArrayDeque<Task>();
    var last = new ArrayDeque<Task.Swept>(adjoints.gradient);
    var needed = new HashSet<Expr>();
    last.forEach(plane -> needed.addAll(tape.inputs(plane)));
    for (int k = tasks.size() - 1; k >= 0; k--) {
      Task task = tasks.get(k);
      boolean isNeeded = needed.contains(task.result(tape.graph()));
      if (isNeeded || task instanceof Task.Reduce) {
        Set<Expr> inputs = tape.inputs(task);
        needed.addAll(inputs);
        if (isNeeded || inputs.stream().anyMatch(this::isScratch)) {
          early.push(task);
        } else {
          last.push((Task.Reduce) task);
        }
      }
    }
    needed.addAll(tape.inputs(List.of(tape.value(), tape.sides())));
    needed.removeIf(input -> input.op() != Op.PICK || !Storage.isPlane(input.slot()));
    Set<Integer> fixedRows =
        needed.stream().map(Expr::offset).collect(Collectors.toCollection(TreeSet::new));

    var body = new ArrayList<Loop>();
    var fixedIndexGradient = new ArrayList<Loop.Store>();
    for (Loop loop : LoopFusion.fuse(tape, List.copyOf(last), fixedRows)) {
      if (loop.stores().isEmpty() || !fixedRows.contains(row(loop))) {
        body.add(loop);
        continue;
      }
      fixedIndexGradient.addAll(fixedIndexGradient(loop));
      if (!loop.reductions().isEmpty()) {
        body.add(new Loop(loop.box(), List.of(), loop.reductions(), List.of()));
      }
    }
    return new Plan.Gradient(
        StepScheduler.steps(tape, List.copyOf(early)), body, fixedIndexGradient);
  }

  private boolean isScratch(Expr input) {
    return input.op() == Op.LOAD && !Storage.isPlane(input.slot()) && tape.storage().changes(input);
  }

  private int row(Loop loop) {
    return (int) tape.grid().address().at(loop.box().first());
  }

  /** The gradient in a loop of one row, with what the reads at a fixed index add to it. */
  private List<Loop.Store> fixedIndexGradient(Loop loop) {
    int row = row(loop);
    Rewriter inRow =
        Rewriter.substituting(
            Arrays.stream(loop.box().first())
                .mapToObj(at -> Address.of(at))
                .toArray(Address[]::new));
    var stores = new ArrayList<Loop.Store>();
    for (Loop.Store store : loop.stores()) {
      Expr fixed =
          adjoints.uniform.getOrDefault(
              tape.graph().pick(store.array(), row), tape.graph().constant(0));
      stores.add(
          new Loop.Store(store.array(), Address.flat(row), inRow.apply(store.value()).plus(fixed)));
    }
    return stores;
  }
}
