package dev.conjugo.kernels.internal.compiler.schedule;

import dev.conjugo.kernels.internal.compiler.autodiff.Recursion;
import dev.conjugo.kernels.internal.compiler.autodiff.Tape;
import dev.conjugo.kernels.internal.compiler.autodiff.Task;
import dev.conjugo.kernels.internal.compiler.schedule.BlockFusion.Group;
import dev.conjugo.kernels.internal.ir.Blocks;
import dev.conjugo.kernels.internal.ir.Box;
import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.Lists;
import dev.conjugo.kernels.internal.ir.Loop;
import dev.conjugo.kernels.internal.ir.MatrixProduct;
import dev.conjugo.kernels.internal.ir.Op;
import dev.conjugo.kernels.internal.ir.Step;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/** Packs tasks into as few steps as what they read allows. */
public final class StepScheduler implements Task.Round {
  /** By the axes along which they move, so that a row's value cuts no loop over whole rows. */
  private final Map<Integer, List<Task.Swept>> swept = new TreeMap<>();

  private final List<Step> further = new ArrayList<>();
  private final List<Recursion> recursions = new ArrayList<>();

  /** Tasks that go through the same matrix share one visit to it. */
  private final Map<List<Object>, List<Loop.Store>> contractions = new LinkedHashMap<>();

  private final Map<List<Object>, List<Task.Multiply>> products = new LinkedHashMap<>();

  /**
   * The steps of some tasks, and of those that fill the transient arrays that they read.
   *
   * @param readLater what steps after these read
   */
  public static List<Step> steps(Tape tape, List<Task> given, Set<Expr> readLater) {
    List<Task> tasks = withTransients(tape, given);
    List<Group> groups =
        BlockFusion.groups(
            tape, CommonValues.share(tape, BilinearForms.rewrite(tape, tasks)), readLater);
    for (Group group : groups) {
      group.tasks().stream()
          .filter(task -> !(task instanceof Task.Reduce))
          .forEach(
              task ->
                  tape.storage()
                      .keep(task.target(), !group.transients().containsKey(task.target())));
    }
    tasks.stream()
        .filter(
            task -> task instanceof Task.Addressed && !tape.storage().isKeptWhole(task.target()))
        .forEach(task -> tape.transients().put(task.target(), task));
    return inRounds(tape, groups);
  }

  private static List<Task> withTransients(Tape tape, List<Task> tasks) {
    if (tape.transients().isEmpty()) {
      return tasks;
    }
    var all = new LinkedHashMap<Expr, List<Task>>();
    tasks.forEach(task -> addWithTransients(tape, task, all));
    return Lists.flatMap(all.values(), same -> same);
  }

  private static void addWithTransients(Tape tape, Task task, Map<Expr, List<Task>> all) {
    for (Expr input :
        tape.inputs(task).stream().sorted(Comparator.comparingInt(Expr::id)).toList()) {
      Task producer = input.op() == Op.LOAD ? tape.transients().get(input.slot()) : null;
      if (producer != null && !all.containsKey(input)) {
        addWithTransients(tape, producer, all);
      }
    }
    Lists.at(all, task.result(tape.graph())).add(task);
  }

  /** Puts each group in the first round after those whose results it reads. */
  private static List<Step> inRounds(Tape tape, List<Group> groups) {
    var ready = new HashMap<Expr, Integer>();
    var rounds = new TreeMap<Integer, StepScheduler>();
    for (Group group : groups) {
      Set<Expr> inputs = tape.inputs(tape.operands(group.tasks()));
      int number = inputs.stream().mapToInt(input -> ready.getOrDefault(input, 0)).max().orElse(0);
      StepScheduler round = rounds.computeIfAbsent(number, unused -> new StepScheduler());
      if (group.rows().isPresent()) {
        List<Step> steps = inRounds(tape, group.tasks().stream().map(Group::alone).toList());
        round.then(new Blocks(steps, group.rows().get(), group.transients()));
      } else {
        group.tasks().forEach(task -> task.schedule(round));
      }
      group.tasks().forEach(task -> ready.put(task.result(tape.graph()), number + 1));
    }
    return rounds.values().stream().flatMap(round -> round.steps(tape).stream()).toList();
  }

  @Override
  public void sweep(Task.Swept task) {
    int axes =
        task.pieces().stream()
            .mapToInt(piece -> piece.box().movingAxes())
            .reduce(0, (a, b) -> a | b);
    boolean flat = task.pieces().stream().allMatch(piece -> piece.box().rank() == 1);
    Lists.at(swept, flat ? 1 : axes).add(task);
  }

  @Override
  public void contract(Task.Contract task) {
    List<MatrixProduct> matrices = BilinearForms.products(task);
    further.addAll(matrices);
    if (matrices.isEmpty()) {
      Lists.at(contractions, List.of(task.terms().box(), task.fold(), task.address().axes()))
          .add(new Loop.Store(task.target(), task.address(), task.terms().value()));
    }
  }

  @Override
  public void multiply(Task.Multiply task) {
    Lists.at(products, List.of(task.matrix(), task.transposed(), task.width())).add(task);
  }

  @Override
  public void then(Step step) {
    further.add(step);
  }

  @Override
  public void repeat(Recursion task) {
    recursions.add(task);
  }

  private List<Step> steps(Tape tape) {
    var steps = new ArrayList<Step>();
    List<Loop> loops =
        Lists.flatMap(swept.values(), same -> LoopFusion.fuse(tape, same, List.of()));
    if (!loops.isEmpty()) {
      steps.add(new Step.Sweep(loops));
    }
    steps.addAll(further);
    recursions.forEach(task -> steps.addAll(RoundScheduler.steps(tape, task)));
    for (Map.Entry<List<Object>, List<Loop.Store>> same : contractions.entrySet()) {
      Box box = (Box) same.getKey().get(0);
      steps.add(
          new Step.Contraction(
              new Loop(box, same.getValue(), List.of(), List.of()),
              (Loop.Fold) same.getKey().get(1)));
    }
    for (List<Task.Multiply> same : products.values()) {
      List<Integer> sources = same.stream().map(Task.Multiply::source).toList();
      List<Integer> targets = same.stream().map(Task::target).toList();
      Task.Multiply first = same.get(0);
      steps.add(
          new Step.Product(first.matrix(), first.transposed(), sources, targets, first.width()));
    }
    return steps;
  }
}
