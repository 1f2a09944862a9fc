package dev.conjugo.kernels.internal.compiler.schedule;

import dev.conjugo.kernels.internal.compiler.autodiff.Tape;
import dev.conjugo.kernels.internal.compiler.autodiff.Task;
import dev.conjugo.kernels.internal.ir.Box;
import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.Lists;
import dev.conjugo.kernels.internal.ir.Loop;
import dev.conjugo.kernels.internal.ir.Step;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/** Packs tasks into as few steps as what they read allows. */
public final class StepScheduler implements Task.Round {
  private final List<Task.Swept> swept = new ArrayList<>();
  private final List<Step> further = new ArrayList<>();

  /** Tasks that go through the same matrix share one visit to it. */
  private final Map<List<Object>, List<Loop.Store>> contractions = new LinkedHashMap<>();

  private final Map<List<Object>, List<Task.Multiply>> products = new LinkedHashMap<>();

  /** Puts each task in the first round after those whose results it reads. */
  public static List<Step> steps(Tape tape, List<Task> tasks) {
    var ready = new HashMap<Expr, Integer>();
    var rounds = new TreeMap<Integer, StepScheduler>();
    for (Task task : tasks) {
      Set<Expr> inputs = tape.inputs(task);
      int round = inputs.stream().mapToInt(input -> ready.getOrDefault(input, 0)).max().orElse(0);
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
    Lists.at(contractions, List.of(task.terms().box(), task.address().axes()))
        .add(new Loop.Store(task.target(), task.address(), task.terms().value()));
  }

  @Override
  public void multiply(Task.Multiply task) {
    Lists.at(products, List.of(task.matrix(), task.transposed())).add(task);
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
    for (Map.Entry<List<Object>, List<Loop.Store>> same : contractions.entrySet()) {
      Box box = (Box) same.getKey().get(0);
      steps.add(new Step.Contraction(new Loop(box, same.getValue(), List.of(), List.of())));
    }
    for (List<Task.Multiply> same : products.values()) {
      List<Integer> sources = same.stream().map(Task.Multiply::source).toList();
      List<Integer> targets = same.stream().map(Task::target).toList();
      steps.add(new Step.Product(same.get(0).matrix(), same.get(0).transposed(), sources, targets));
    }
    return steps;
  }
}
