package dev.conjugo.kernels.internal.plan;

import dev.conjugo.kernels.internal.data.Data;
import dev.conjugo.kernels.internal.formula.BoundFormula;
import dev.conjugo.kernels.internal.formula.Formula;
import dev.conjugo.kernels.internal.ir.Address;
import dev.conjugo.kernels.internal.ir.Derivatives;
import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.Graph;
import dev.conjugo.kernels.internal.ir.Loop;
import dev.conjugo.kernels.internal.ir.Op;
import dev.conjugo.kernels.internal.ir.Piece;
import dev.conjugo.kernels.internal.ir.Rewriter;
import dev.conjugo.kernels.internal.ir.Step;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.UnaryOperator;

/**
 * Plans a formula: lowers it, differentiates it, and packs the work into as few sweeps as it can.
 */
public final class Planner {
  /**
   * A pass over a shorter chain is mostly overhead, so a cheaper kind saves nothing. Saved
   * campaigns also recognise a method by the bits of a solve on such a chain.
   */
  private static final int SHORTEST_WITH_SLOPE = 100;

  private final Lowering lowering;
  private final Graph graph;
  private final Storage storage;
  private final StepScheduler schedule;
  private final LoopTuner tuner;

  /** The tasks that do not depend on x, and those that do. */
  private final List<Task> constants = new ArrayList<>();

  private final List<Task> tape = new ArrayList<>();
  private final Adjoints adjoints;

  private Planner(Lowering lowering) {
    this.lowering = lowering;
    graph = lowering.graph;
    storage = lowering.storage;
    schedule = new StepScheduler(lowering);
    tuner = new LoopTuner(lowering);
    for (Task task : lowering.tape()) {
      (task instanceof Task.Reduce || !storage.isConstant(task.target()) ? tape : constants)
          .add(task);
    }
    adjoints = Adjoints.ofGradient(lowering, tape);
  }

  public static Plan plan(
      Formula formula, int n, Map<String, Double> parameters, Map<String, Data> data) {
    return plan(formula.bind(n, parameters, data), new double[0]);
  }

  /** The slopes, if there are any, are those of a linear function that is added. */
  public static Plan plan(BoundFormula formula, double[] slopes) {
    return new Planner(new Lowering(formula, slopes)).plan(formula);
  }

  private Plan plan(BoundFormula formula) {
    Plan.Gradient gradient = gradient(tape, adjoints, List.of());
    Optional<LineProducts> products = LineProducts.of(lowering, tape, schedule);
    Locality locality = Locality.of(gradient, lowering.grid);
    Optional<Plan.Slope> slope = products.map(this::slope).or(() -> slope(gradient, locality));
    Optional<Plan.Line> line = products.map(this::line);
    GradientPattern.describe(lowering, gradient);
    var setup = new ArrayList<>(schedule.steps(constants));
    setup.addAll(tuner.setup());
    return new Plan(
        formula,
        lowering.layout,
        lowering.grid,
        storage,
        setup,
        gradient,
        locality,
        slope,
        line,
        lowering.report.structure(),
        new Hessians(lowering, tape, adjoints));
  }

  private Plan.Line line(LineProducts products) {
    lowering.report.add(
        "line searches: they work on the products with x and with the direction, not on the matrix");
    return new Plan.Line(
        steps(products.tasks), products.step, gradient(products.tape, adjoints, List.of()));
  }

  /** What passes through A x is multiplied by A d, and the rest of the gradient by d. */
  private Plan.Slope slope(LineProducts products) {
    var partial = Adjoints.ofGradient(lowering, products.rest);
    var slopes = new ArrayList<Piece>();
    products.derivatives.forEach(
        (product, derivative) ->
            partial
                .of(product)
                .forEach(
                    piece ->
                        slopes.add(piece.with(piece.value().times(graph.load(derivative, 0))))));
    var slope = new Task.Reduce(storage.register(), slopes);
    return new Plan.Slope(gradient(products.tape, partial, List.of(slope)), slope.target());
  }

  /**
   * A separable plan gets its slope with its direction, and one with a prelude would save too
   * little.
   */
  private Optional<Plan.Slope> slope(Plan.Gradient gradient, Locality locality) {
    boolean isShort = lowering.grid.rank() == 1 && lowering.layout.n() < SHORTEST_WITH_SLOPE;
    if (isShort || locality == Locality.SEPARABLE || !gradient.prelude().isEmpty()) {
      return Optional.empty();
    }
    return Optional.of(
        gradient.fixedIndexGradient().isEmpty()
            ? slopeByTerms()
            : new Plan.Slope(gradient, storage.register()));
  }

  /** Differentiated along the line, each term is visited once and not from each of its nodes. */
  private Plan.Slope slopeByTerms() {
    Expr zero = graph.constant(0);
    UnaryOperator<Expr> direction =
        leaf ->
            Storage.loadsPlane(leaf)
                ? graph.load(Storage.DIRECTION + leaf.slot(), leaf.address())
                : zero;
    var tasks = new ArrayList<Task>();
    var slopes = new ArrayList<Piece>();
    for (Task total : tape) {
      if (total instanceof Task.Reduce) {
        Expr weight = adjoints.uniform.getOrDefault(schedule.result(total), zero);
        tasks.add(total);
        total
            .pieces()
            .forEach(
                piece ->
                    slopes.add(
                        piece.with(Derivatives.along(piece.value(), direction).times(weight))));
      }
    }
    int register = storage.register();
    tasks.add(new Task.Reduce(register, slopes));
    List<Loop> loops =
        LoopFusion.fuse(lowering, tasks, List.of()).stream()
            .map(LikeTerms::collect)
            .map(tuner.invariants::hoist)
            .toList();
    return new Plan.Slope(
        new Plan.Gradient(List.of(), loops, List.of(), lowering.value, lowering.sides), register);
  }

  /** Leaves out the tasks that lead to neither the value, the gradient nor the further sums. */
  private Plan.Gradient gradient(List<Task> forward, Adjoints backward, List<Task> further) {
    var tasks = new ArrayList<>(forward);
    tasks.addAll(backward.tasks);
    var early = new ArrayList<>(further);
    var last = new ArrayList<>(backward.gradient);
    Set<Expr> needed = schedule.inputs(last);
    needed.addAll(schedule.inputs(further));
    for (int k = tasks.size() - 1; k >= 0; k--) {
      Task task = tasks.get(k);
      boolean isNeeded = needed.contains(schedule.result(task));
      if (isNeeded || task instanceof Task.Reduce) {
        Set<Expr> inputs = schedule.inputs(List.of(task));
        (isNeeded || inputs.stream().anyMatch(this::isScratch) ? early : last).add(0, task);
        needed.addAll(inputs);
      }
    }
    needed.addAll(Expr.reachable(List.of(lowering.value, lowering.sides)));
    Set<Integer> fixedRows = new TreeSet<>();
    for (Expr input : needed) {
      if (input.op() == Op.PICK && Storage.isPlane(input.slot())) {
        fixedRows.add(input.offset());
      }
    }
    var body = new ArrayList<Loop>();
    var fixedIndexGradient = new ArrayList<Loop.Store>();
    for (Loop loop : LoopFusion.fuse(lowering, last, fixedRows)) {
      if (loop.stores().isEmpty() || !fixedRows.contains(row(loop))) {
        body.add(tuner.tuned(loop));
        continue;
      }
      fixedIndexGradient.addAll(fixedIndexGradient(loop, backward));
      if (!loop.reductions().isEmpty()) {
        body.add(new Loop(loop.box(), List.of(), loop.reductions(), List.of()));
      }
    }
    return new Plan.Gradient(
        steps(early), body, fixedIndexGradient, lowering.value, lowering.sides);
  }

  private List<Step> steps(List<Task> tasks) {
    return schedule.steps(tasks).stream().map(tuner::tuned).toList();
  }

  private boolean isScratch(Expr input) {
    return input.op() == Op.LOAD && !Storage.isPlane(input.slot()) && storage.changes(input);
  }

  private int row(Loop loop) {
    return (int) lowering.grid.address().at(loop.box().first());
  }

  /** The gradient in a loop of one row, with what the reads at a fixed index add to it. */
  private List<Loop.Store> fixedIndexGradient(Loop loop, Adjoints backward) {
    int row = row(loop);
    Rewriter inRow =
        Rewriter.substituting(
            Arrays.stream(loop.box().first())
                .mapToObj(at -> Address.of(at))
                .toArray(Address[]::new));
    var stores = new ArrayList<Loop.Store>();
    for (Loop.Store store : loop.stores()) {
      Expr fixed = backward.uniform.getOrDefault(graph.pick(store.array(), row), graph.constant(0));
      stores.add(
          new Loop.Store(store.array(), Address.flat(row), inRow.apply(store.value()).plus(fixed)));
    }
    return stores;
  }
}
