package dev.conjugo.kernels.internal.compiler.schedule;

import dev.conjugo.kernels.internal.compiler.autodiff.Tape;
import dev.conjugo.kernels.internal.compiler.autodiff.Task;
import dev.conjugo.kernels.internal.ir.Box;
import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.Loop;
import dev.conjugo.kernels.internal.ir.Step;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Packs tasks into as few steps as what they read allows. */
public final class StepScheduler implements Task.Round {
  private final List<Task.Swept> swept = new ArrayList<>();
  private final List<Step> further = new ArrayList<>();

  /** Tasks that go through the same matrix share one visit to it. */
  private final Map<List<Object>, List<Loop.Store>> contractions = new LinkedHashMap<>();

  private final Map<List<Object>, Step.Product> products = new LinkedHashMap<>();

  /** Puts each task in the first round after those whose results it reads. */
  public static List<Step> steps(Tape tape, List<Task> tasks) {
    var ready = new HashMap<Expr, Integer>();
    var rounds = new TreeMap<Integer, StepScheduler>();
    for (Task task : tasks) {
      int round =
          tape.inputs(task).stream()
              .mapToInt(input -> ready.getOrDefault(input, 0))
              .max()
              .orElse(0);
      task.schedule(rounds.computeIfAbsent(round, unused -> new StepScheduler()));
      ready.put(task.result(tape.graph()), round + 1);
    }
    return rounds.values().stream().flatMap(round -> round.steps(tape).stream()).toList();
  }

  @Override
  public void sweep(Task.Swept task) {
    swept.add(task);
  }

  @Override
  public void contract(Task.Contract task) {
    contractions
        .computeIfAbsent(
            List.of(task.terms().box(), task.address().axes()), unused -> new ArrayList<>())
        .add(new Loop.Store(task.target(), task.address(), task.terms().value()));
  }

  @Override
  public void multiply(Task.Multiply task) {
    Step.Product product =
        products.computeIfAbsent(
            List.of(task.matrix(), task.transposed()),
            unused ->
                new Step.Product(
                    task.matrix(), task.transposed(), new ArrayList<>(), new ArrayList<>()));
    product.sources().add(task.source());
    product.targets().add(task.target());
  }

  @Override
  public void then(Step step) {
    further.add(step);
  }

  private List<Step> steps(Tape tape) {
    var steps = new ArrayList<Step>();
    List<Loop> loops = LoopFusion.fuse(tape, swept, List.of());
    if (!loops.isEmpty()) {
      steps.add(new Step.Sweep(loops));
    }
    steps.addAll(further);
    contractions.forEach(
        (key, stores) ->
            steps.add(
                new Step.Contraction(new Loop((Box) key.get(0), stores, List.of(), List.of()))));
    steps.addAll(products.values());
    return steps;
  }
}
