package dev.conjugo.kernels.internal.plan;

import static java.util.Objects.requireNonNull;

import dev.conjugo.kernels.internal.ir.Box;
import dev.conjugo.kernels.internal.ir.Derivatives;
import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.Graph;
import dev.conjugo.kernels.internal.ir.Piece;
import dev.conjugo.kernels.internal.ir.Rewriter;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;

/**
 * The products with a matrix that are affine in x, such as A x. Along a line they need not be
 * worked out again: each is its value at x, plus the step times its derivative along the line.
 */
final class LineProducts {
  /** Works out each such product at x, and its derivative along the direction. */
  final List<Task> tasks = new ArrayList<>();

  /** The tape with each product replaced by its value at the step. */
  final List<Task> tape = new ArrayList<>();

  /** The tape without the products. */
  final List<Task> rest = new ArrayList<>();

  /** The array of each product's derivative, by the array of the product. */
  final Map<Integer, Integer> derivatives = new LinkedHashMap<>();

  final int step;

  private final Graph graph;
  private final Storage storage;

  /** For each array that is affine in x, those of its value at x and of its derivative. */
  private final Map<Integer, Integer> values = new HashMap<>(Map.of(0, 0));

  private final Map<Integer, Integer> tangents = new HashMap<>(Map.of(0, Storage.DIRECTION));

  private LineProducts(Lowering lowering, List<Task> original, Set<Task> affine) {
    graph = lowering.graph;
    storage = lowering.storage;
    step = storage.register();
    for (Task task : original) {
      if (affine.contains(task)) {
        follow(task);
      }
      if (affine.contains(task) && task.isProduct()) {
        tape.add(atStep(task.target()));
      } else {
        tape.add(task);
        rest.add(task);
      }
    }
  }

  /** Empty if the tape has no such product. */
  static Optional<LineProducts> of(Lowering lowering, List<Task> tape, StepScheduler schedule) {
    if (tape.stream().noneMatch(Task::isProduct)) {
      return Optional.empty();
    }
    var arrays = new HashSet<>(Set.of(0));
    var affine = new ArrayList<Task>();
    for (Task task : tape) {
      if (isAffine(task, arrays, lowering.storage)) {
        affine.add(task);
        arrays.add(task.target());
      }
    }
    Set<Task> kept = Collections.newSetFromMap(new IdentityHashMap<>());
    var needed = new HashSet<Expr>();
    for (int k = affine.size() - 1; k >= 0; k--) {
      Task task = affine.get(k);
      if (task.isProduct() || needed.contains(schedule.result(task))) {
        kept.add(task);
        needed.addAll(schedule.inputs(List.of(task)));
      }
    }
    return kept.isEmpty() ? Optional.empty() : Optional.of(new LineProducts(lowering, tape, kept));
  }

  private static boolean isAffine(Task task, Set<Integer> affine, Storage storage) {
    if (task instanceof Task.Multiply product) {
      return affine.contains(product.source());
    }
    return (task instanceof Task.Fill || task instanceof Task.Contract)
        && task.pieces().stream().allMatch(piece -> isAffine(piece.value(), affine, storage));
  }

  private static boolean isAffine(Expr value, Set<Integer> affine, Storage storage) {
    Set<Expr> changing = Expr.dependents(List.of(value), storage::changes);
    for (Expr node : changing) {
      boolean linear =
          switch (node.op()) {
            case LOAD, GATHER -> affine.contains(node.slot());
            case ADD, SUB, NEG -> true;
            case MUL -> !changing.containsAll(node.operands());
            case DIV -> !changing.contains(node.operand(1));
            case SELECT -> !changing.contains(node.operand(0));
            default -> false;
          };
      if (!linear) {
        return false;
      }
    }
    return true;
  }

  /** Adds the tasks for an affine array's value at x, and for its derivative. */
  private void follow(Task task) {
    int length = storage.length(task.target());
    values.put(task.target(), task.isProduct() ? storage.scratch(length) : task.target());
    tangents.put(task.target(), storage.scratch(length));
    tasks.add(copy(task, values, value -> reading(values).apply(value)));
    tasks.add(copy(task, tangents, this::tangent));
  }

  private Task copy(Task task, Map<Integer, Integer> arrays, UnaryOperator<Expr> change) {
    int target = requireNonNull(arrays.get(task.target()));
    List<Piece> pieces =
        task.pieces().stream().map(piece -> piece.with(change.apply(piece.value()))).toList();
    if (task instanceof Task.Multiply product) {
      int source = requireNonNull(arrays.get(product.source()));
      return new Task.Multiply(target, product.matrix(), product.transposed(), source);
    }
    return task instanceof Task.Contract sums
        ? new Task.Contract(target, sums.address(), pieces.get(0))
        : new Task.Fill(target, ((Task.Fill) task).address(), pieces);
  }

  private Expr tangent(Expr value) {
    Rewriter along = reading(tangents);
    return Derivatives.along(
        value, leaf -> storage.changes(leaf) ? along.apply(leaf) : graph.constant(0));
  }

  private Rewriter reading(Map<Integer, Integer> arrays) {
    return new Rewriter(
        node ->
            switch (node.op()) {
              case LOAD ->
                  graph.load(arrays.getOrDefault(node.slot(), node.slot()), node.address());
              case GATHER ->
                  graph.gather(arrays.getOrDefault(node.slot(), node.slot()), node.operand(0));
              default -> node;
            });
  }

  private Task atStep(int product) {
    int derivative = requireNonNull(tangents.get(product));
    derivatives.put(product, derivative);
    Expr atX = graph.load(requireNonNull(values.get(product)), 0);
    Expr value = atX.plus(graph.register(step).times(graph.load(derivative, 0)));
    return Task.Fill.flat(product, List.of(new Piece(Box.of(0, storage.length(product)), value)));
  }
}
