package dev.conjugo.kernels.internal.compiler.schedule;

import dev.conjugo.kernels.internal.compiler.autodiff.Recursion;
import dev.conjugo.kernels.internal.compiler.autodiff.Tape;
import dev.conjugo.kernels.internal.compiler.autodiff.Task;
import dev.conjugo.kernels.internal.compiler.layout.Storage;
import dev.conjugo.kernels.internal.ir.Address;
import dev.conjugo.kernels.internal.ir.Box;
import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.Graph;
import dev.conjugo.kernels.internal.ir.Loop;
import dev.conjugo.kernels.internal.ir.LoopBuilder;
import dev.conjugo.kernels.internal.ir.Op;
import dev.conjugo.kernels.internal.ir.Piece;
import dev.conjugo.kernels.internal.ir.Repeat;
import dev.conjugo.kernels.internal.ir.Rewriter;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;

/** Writes out a round of a recursion entry by entry, as the body of a {@link Serial} loop. */
final class UnrolledRound {
  private record Entry(int array, Address address) {}

  private final Graph graph;
  private final Storage storage;

  /** What the round has put in its own arrays and registers so far. */
  private final Map<Integer, Expr[]> arrays = new HashMap<>();

  private final Map<Integer, Expr> registers = new HashMap<>();
  private final Map<Entry, Expr> stores = new LinkedHashMap<>();

  UnrolledRound(Tape tape, Recursion.Body body) {
    graph = tape.graph();
    storage = tape.storage();
    body.frame().before().forEach(this::move);
    body.tasks().forEach(this::run);
    body.frame().after().forEach(this::move);
    for (Repeat.Carry carry : body.frame().carries()) {
      for (int k = 0; k < storage.length(carry.previous()); k++) {
        stores.put(new Entry(carry.previous(), Address.of(k)), get(carry.next(), k));
      }
    }
  }

  /** In additions; infinite for a task that it cannot write out. */
  static double cost(Task task) {

    return task instanceof Task.Swept || task instanceof Task.Contract
        ? task.pieces().stream()
            .mapToDouble(
                piece ->
                    (double) piece.box().size()
                        * (1
                            + piece.value().nodes().stream()
                                .mapToInt(node -> node.op().isArithmetic() ? node.op().cost() : 0)
                                .sum()))
            .sum()
        : Double.POSITIVE_INFINITY;
  }

  Loop over(Box rounds) {
    var loop = new LoopBuilder();
    stores.forEach((entry, value) -> loop.store(entry.array, entry.address, value));
    return loop.over(rounds);
  }

  private void move(Repeat.Move move) {
    var starts = (Repeat.Evenly) move.starts();
    Expr[] part =
        IntStream.range(0, storage.length(move.part()))
            .mapToObj(k -> get(move.part(), k))
            .toArray(Expr[]::new);
    for (int k = 0; k < move.length(); k++) {
      var entry = new Entry(move.whole(), Address.of(starts.offset() + k, starts.stride()));
      Expr whole = stores.getOrDefault(entry, graph.load(entry.array, entry.address));
      if (move.loads()) {
        part[k] = move.adds() ? part[k].plus(whole) : whole;
      } else {
        stores.put(entry, move.adds() ? whole.plus(part[k]) : part[k]);
      }
    }
    arrays.put(move.part(), part);
  }

  private void run(Task task) {
    if (task instanceof Task.Reduce) {
      registers.put(task.target(), graph.constant(0));
      task.pieces()
          .forEach(
              piece ->
                  forEach(
                      piece, (point, value) -> registers.merge(task.target(), value, Expr::plus)));
      return;
    }
    Expr[] result = arrays.computeIfAbsent(task.target(), this::zeros);
    if (task instanceof Task.Scatter scatter) {
      for (int k = 0; k < scatter.pieces().size(); k++) {
        Expr position = scatter.positions().get(k);
        forEach(
            scatter.pieces().get(k),
            (point, value) -> fold(result, (long) at(position, point).value(), Op.ADD, value));
      }
    } else {
      boolean largest = task instanceof Task.Contract contract && contract.fold() == Loop.Fold.MAX;
      Arrays.fill(result, graph.constant(largest ? Double.NEGATIVE_INFINITY : 0));
      Address address = ((Task.Addressed) task).address();
      task.pieces()
          .forEach(
              piece ->
                  forEach(
                      piece,
                      (point, value) ->
                          fold(result, address.at(point), largest ? Op.MAX : Op.ADD, value)));
    }
  }

  private static void fold(Expr[] array, long position, Op op, Expr value) {
    array[(int) position] = array[(int) position].apply(op, value);
  }

  private Expr[] zeros(int array) {
    return Collections.nCopies(storage.length(array), graph.constant(0)).toArray(new Expr[0]);
  }

  private void forEach(Piece piece, BiConsumer<int[], Expr> action) {
    int[] point = piece.box().first();
    for (boolean more = !piece.box().isEmpty();
        more;
        more = piece.box().next(point, Box.ALL_AXES)) {
      action.accept(point, at(piece.value(), point));
    }
  }

  private Expr at(Expr value, int[] point) {
    return new Rewriter(
            node ->
                switch (node.op()) {
                  case INDEX -> graph.constant(point[node.slot()]);
                  case POSITION -> graph.constant(node.table()[(int) node.address().at(point)]);
                  case LOAD, PICK -> get(node.slot(), node.address().at(point));
                  case GATHER ->
                      node.operand(0).isConstant()
                          ? get(
                              node.slot(),
                              (long) node.operand(0).value() + node.address().at(point))
                          : node;
                  case REGISTER -> registers.getOrDefault(node.slot(), node);
                  default -> node;
                })
        .apply(value);
  }

  private Expr get(int array, long position) {
    Expr[] own = arrays.get(array);
    return own == null ? graph.pick(array, position) : own[(int) position];
  }
}
