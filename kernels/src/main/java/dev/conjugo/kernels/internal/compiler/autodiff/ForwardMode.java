package dev.conjugo.kernels.internal.compiler.autodiff;

import dev.conjugo.kernels.internal.compiler.layout.Storage;
import dev.conjugo.kernels.internal.ir.Derivatives;
import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.Graph;
import dev.conjugo.kernels.internal.ir.Kinks;
import dev.conjugo.kernels.internal.ir.Piece;
import java.util.ArrayDeque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;

/**
 * Differentiates along the direction, for slopes, line products and Hessian products. The new tasks
 * read the results of the old ones. Only what is asked for is differentiated.
 */
public final class ForwardMode {
  final Tape tape;
  private final Storage storage;
  private final Graph graph;
  private final UnaryOperator<Expr> along;
  private final boolean oneSided;

  /** The slot of each derivative that is needed, by the result that it is the derivative of. */
  private final Map<Expr, Integer> slots = new HashMap<>();

  private ForwardMode(Tape tape, boolean keepsStill, boolean oneSided) {
    this.tape = tape;
    this.oneSided = oneSided;
    storage = tape.storage();
    graph = tape.graph();
    along = Derivatives.along(graph, this::ofLeaf, keepsStill);
  }

  /** An empty row of a product stands still, so its root must not spoil a slope. */
  static ForwardMode ofValues(Tape tape) {
    return new ForwardMode(tape, tape.tasks().stream().anyMatch(Task::isProduct), false);
  }

  /** For the tasks of a gradient, in which all kinks must take the same side. */
  public static ForwardMode ofSlopes(Tape tape, List<Task> tasks) {
    return new ForwardMode(tape, true, Kinks.occurIn(Expr.reachable(tape.operands(tasks))));
  }

  public Expr of(Expr value) {
    return along.apply(oneSided ? Kinks.oneSidedSlopes(value, storage::changes) : value);
  }

  public List<Piece> of(List<Piece> pieces) {
    return pieces.stream().map(piece -> piece.with(of(piece.value()))).toList();
  }

  /** The tangents of those of these tasks that the derivatives so far need. */
  public List<Task> tangents(List<Task> tasks) {
    var tangents = new ArrayDeque<Task>();
    for (int k = tasks.size() - 1; k >= 0; k--) {
      if (slots.containsKey(tasks.get(k).result(tape.graph()))) {
        tangents.push(tasks.get(k).tangent(this));
      }
    }
    return List.copyOf(tangents);
  }

  /** Whether the derivatives so far read an array's tangent. */
  boolean isNeeded(int array) {
    return slots.containsKey(graph.load(array, 0));
  }

  int array(int array) {
    return Storage.isPlane(array)
        ? Storage.DIRECTION + array
        : slots.computeIfAbsent(
            graph.load(array, 0), unused -> storage.scratch(storage.length(array)));
  }

  int register(int register) {
    return slots.computeIfAbsent(graph.register(register), unused -> storage.register());
  }

  private Expr ofLeaf(Expr leaf) {
    if (!storage.changes(leaf) || storage.isPassive(leaf)) {
      return graph.constant(0);
    }
    return switch (leaf.op()) {
      case REGISTER -> graph.register(register(leaf.slot()));
      case GATHER -> graph.gather(array(leaf.slot()), leaf.operand(0), leaf.address());
      default -> graph.load(array(leaf.slot()), leaf.address());
    };
  }
}
