package dev.conjugo.kernels.internal.compiler.schedule;

import dev.conjugo.kernels.internal.compiler.autodiff.Tape;
import dev.conjugo.kernels.internal.compiler.autodiff.Task;
import dev.conjugo.kernels.internal.compiler.layout.Storage;
import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.Op;
import dev.conjugo.kernels.internal.ir.Piece;
import dev.conjugo.kernels.internal.ir.Rewriter;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Moves out of a Hessian product the costly values that depend on the point alone, into arrays that
 * all products at that point read.
 */
final class PointValues {
  /** In additions: several times what a load from memory takes. */
  private static final int LEAST_COST = 30;

  /** The arrays take at most this many times the room of the longest that an evaluation fills. */
  private static final int MOST_ARRAYS = 4;

  /** The tasks that fill the arrays, and those that are left. */
  final List<Task> fills = new ArrayList<>();

  final List<Task> tasks = new ArrayList<>();

  private final Tape tape;
  private final Set<Expr> results = new HashSet<>();
  private final Map<Piece, Expr> loads = new HashMap<>();
  private final long longest;
  private long entries;

  PointValues(Tape tape, List<Task> given) {
    this.tape = tape;
    longest =
        tape.tasks().stream()
            .filter(
                task ->
                    !(task instanceof Task.Reduce) && !tape.transients().containsKey(task.target()))
            .mapToLong(task -> tape.storage().length(task.target()))
            .max()
            .orElse(0);
    given.forEach(task -> results.add(task.result(tape.graph())));
    given.forEach(task -> tasks.add(task.withPieces(this::hoisted)));
  }

  private Piece hoisted(Piece piece) {
    // What reads x in place is as cheap to work out as a further vector is to keep.
    Set<Expr> staying =
        Expr.dependents(
            List.of(piece.value()), node -> Storage.loadsPlane(node) || isTangent(node));
    var found = new HashMap<Expr, Expr>();
    piece
        .value()
        .nodes(
            node -> {
              var values = new Piece(piece.box().along(node.axes()), node);
              if (node.varies() && !staying.contains(node) && pays(values)) {
                found.put(node, loads.computeIfAbsent(values, this::stored));
              }
              return node.varies() && !found.containsKey(node);
            });
    return piece.with(Rewriter.replacing(found).apply(piece.value()));
  }

  private boolean isTangent(Expr node) {
    return Storage.readsDirection(node)
        || results.contains(
            node.is(Op.LOAD, Op.PICK, Op.GATHER) ? node.graph().load(node.slot(), 0) : node);
  }

  private boolean pays(Piece values) {
    Expr value = values.value();
    long size = values.box().size();
    boolean fits = size > 1 && size <= longest && entries + size <= MOST_ARRAYS * longest;
    return loads.containsKey(values)
        || (fits && !value.op().isCondition() && cost(value) >= LEAST_COST);
  }

  /** For each entry, without the parts that have fewer axes. */
  private double cost(Expr value) {
    double cost = 0;
    for (Expr node : value.nodes(part -> part.axes() == value.axes())) {
      Task producer = node.op() == Op.LOAD ? tape.transients().get(node.slot()) : null;
      cost +=
          node.axes() != value.axes()
              ? 0
              : producer == null ? node.op().cost() : tape.costOfEntry(producer);
    }
    return cost;
  }

  private Expr stored(Piece values) {
    Task.Fill fill = tape.store(values);
    entries += values.box().size();
    fills.add(fill);
    return tape.graph().load(fill.target(), fill.address());
  }
}
