package dev.conjugo.kernels.internal.compiler.autodiff;

import dev.conjugo.kernels.internal.compiler.bind.BoundFormula;
import dev.conjugo.kernels.internal.compiler.layout.Grid;
import dev.conjugo.kernels.internal.compiler.layout.Layout;
import dev.conjugo.kernels.internal.compiler.layout.Storage;
import dev.conjugo.kernels.internal.compiler.layout.StructureReport;
import dev.conjugo.kernels.internal.compiler.syntax.Limits;
import dev.conjugo.kernels.internal.ir.Address;
import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.Graph;
import dev.conjugo.kernels.internal.ir.Lists;
import dev.conjugo.kernels.internal.ir.Piece;
import dev.conjugo.kernels.internal.ir.Printer;
import dev.conjugo.kernels.internal.ir.Program;
import java.util.ArrayDeque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * A formula as tasks, each after those whose results it reads.
 *
 * @param constants the tasks that do not depend on x
 * @param sides see {@link BoundFormula#sidesOfPoles}
 * @param copies the arrays that hold the point: as a vector does, then perhaps in the user's order
 * @param transients the task that fills each array that an evaluation does not leave behind
 */
public record Tape(
    BoundFormula formula,
    Layout layout,
    Grid grid,
    Storage storage,
    StructureReport report,
    List<Task> constants,
    List<Task> tasks,
    Expr value,
    Expr sides,
    List<Integer> copies,
    Map<Integer, Task> transients)
    implements Program {
  /** A smaller array stays in the cache anyway. */
  private static final int SHORTEST_TRANSIENT = 1 << 17;

  /** The additions that take about as long as writing an entry to memory and reading it back. */
  private static final int MOST_REPEATED = 200;

  /** For work that only some solves need, whose arrays must not become the plan's. */
  public Tape fork() {
    return new Tape(
        formula,
        layout,
        grid,
        storage.fork(),
        report,
        constants,
        tasks,
        value,
        sides,
        copies,
        new HashMap<>(transients));
  }

  /** For some further tasks on the same arrays, which have no value of their own. */
  public Tape withTasks(List<Task> others) {
    return new Tape(
        formula,
        layout,
        grid,
        storage,
        report,
        List.of(),
        others,
        value.constant(0),
        value.constant(0),
        copies,
        transients);
  }

  public boolean has(Class<? extends Task> kind) {
    return tasks.stream().anyMatch(kind::isInstance);
  }

  public Graph graph() {
    return value.graph();
  }

  public Limits limits() {
    return formula.context().limits;
  }

  /** Whether a task fills a matrix that is better worked out again, block by block, than stored. */
  public boolean isCheaperToRepeat(Task task) {
    if (!(task instanceof Task.Addressed filling)
        || Integer.bitCount(filling.address().axes()) < 2
        || storage.isConstant(task.target())) {
      return false;
    }
    int length = storage.length(task.target());
    return length >= SHORTEST_TRANSIENT
        && (costOfEntry(task) <= MOST_REPEATED || storage.isHuge(length));
  }

  /** The additions that take as long as working out one entry of a task's array. */
  public double costOfEntry(Task task) {
    int length = storage.length(task.target());
    double operations = 0;
    for (Piece piece : task.pieces()) {
      double terms = (double) piece.box().size() / length;
      operations +=
          terms
              * piece.value().nodes(Expr::varies).stream().mapToInt(node -> node.op().cost()).sum()
              / (task.isProduct() ? 2 : 1);
    }
    return operations;
  }

  /** Pieces that cover a plane with zeros. */
  public List<Piece> zeros(int plane) {
    return grid.cover(0, layout.rows(plane), value.constant(0));
  }

  /** Fills an array from an entry on with the pieces of one plane, or else zeros. */
  public Task.Fill fill(int array, int first, int plane, Map<Integer, List<Piece>> planes) {
    List<Piece> pieces = Lists.concat(zeros(plane), planes.getOrDefault(plane, List.of()));
    return new Task.Fill(array, grid.address().plus(first), pieces);
  }

  public List<Expr> operands(List<Task> some) {
    return Lists.flatMap(some, task -> task.operands(graph()));
  }

  /** The registers, picks and arrays that values read; an array stands as its load at offset 0. */
  public Set<Expr> inputs(List<Expr> values) {
    var inputs = new HashSet<Expr>();
    List<Expr> nodes = Expr.reachable(values);
    limits().work(nodes.size());
    for (Expr node : nodes) {
      switch (node.op()) {
        case REGISTER, PICK -> inputs.add(node);
        case LOAD, GATHER -> inputs.add(graph().load(node.slot(), 0));
        default -> {}
      }
    }
    return inputs;
  }

  public Set<Expr> inputs(Task task) {
    return inputs(task.operands(graph()));
  }

  /** Those of some tasks that lead to these values. */
  public List<Task> leadingTo(List<Expr> values, List<Task> candidates) {
    Set<Expr> needed = inputs(values);
    var kept = new ArrayDeque<Task>();
    for (int k = candidates.size() - 1; k >= 0; k--) {
      if (needed.contains(candidates.get(k).result(graph()))) {
        kept.push(candidates.get(k));
        needed.addAll(inputs(candidates.get(k)));
      }
    }
    return List.copyOf(kept);
  }

  @Override
  public void print(Printer out) {
    out.withArrays(storage::name);
    out.section("once", constants);
    tasks.forEach(task -> task.print(out));
    out.assign("f", value);
  }

  /** A task that puts these values in an array of their own. */
  public Task.Fill store(Piece values) {
    int array = storage.scratch((int) values.box().size());
    return new Task.Fill(
        array, Address.forVectors(values.box(), values.value().axes()), List.of(values));
  }
}
