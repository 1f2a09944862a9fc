package dev.conjugo.kernels.internal.plan;

import dev.conjugo.kernels.internal.data.SparseMatrix;
import dev.conjugo.kernels.internal.ir.Address;
import dev.conjugo.kernels.internal.ir.Box;
import dev.conjugo.kernels.internal.ir.Derivatives;
import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.Graph;
import dev.conjugo.kernels.internal.ir.Kinks;
import dev.conjugo.kernels.internal.ir.Op;
import dev.conjugo.kernels.internal.ir.Piece;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/**
 * Differentiates a tape backward, into tasks that run after it. With every derivative squared, the
 * same sweep gives the Hessian's diagonal (Becker and LeCun 1989).
 */
final class Adjoints {
  /** In an order in which they could run. */
  final List<Task> tasks = new ArrayList<>();

  /** For each plane of x, its gradient but for the reads at a fixed index. */
  final List<Task> gradient = new ArrayList<>();

  /** The derivative with respect to each register, and to each read of x at a fixed index. */
  final Map<Expr, Expr> uniform = new LinkedHashMap<>();

  /** All that was differentiated. */
  final List<Term> terms = new ArrayList<>();

  private final Lowering lowering;
  private final Graph graph;
  private final Storage storage;
  private final boolean branches;
  private final boolean squared;

  /** For each array, pieces that add up to the derivative with respect to each of its entries. */
  private final Map<Integer, List<Piece>> loaded = new HashMap<>();

  private final Map<Integer, Task.Scatter> gathered = new HashMap<>();

  private Adjoints(Lowering lowering, List<Task> tape, boolean squared) {
    this.lowering = lowering;
    this.squared = squared;
    graph = lowering.graph;
    storage = lowering.storage;
    var values = new ArrayList<>(List.of(lowering.value));
    tape.forEach(task -> task.pieces().forEach(piece -> values.add(piece.value())));
    branches =
        tape.stream().anyMatch(Task.Multiply.class::isInstance)
            || Expr.reachable(values).stream()
                .anyMatch(
                    node -> node.op() == Op.SELECT || node.op() == Op.MIN || node.op() == Op.MAX);
  }

  /** The tape may leave out the tasks behind some arrays; {@link #of} then gives their adjoints. */
  static Adjoints ofGradient(Lowering lowering, List<Task> tape) {
    var adjoints = new Adjoints(lowering, tape, false);
    adjoints.terms.add(
        new Term(new Piece(Box.of(0, 1), lowering.value), lowering.graph.constant(1)));
    adjoints.uniform.putAll(Derivatives.of(lowering.value, lowering.storage::changes));
    return adjoints.sweep(tape);
  }

  /**
   * The diagonal takes the gradient's place. It lacks what global sums add, which has low rank and
   * would only hide the variables' scales, and the product of any two ways by which one variable
   * reaches a term.
   */
  static Adjoints ofDiagonal(Lowering lowering, List<Task> tape, Adjoints first) {
    var adjoints = new Adjoints(lowering, tape, true);
    for (Term term : first.terms) {
      var own = new LinkedHashMap<Expr, Expr>();
      for (Map.Entry<Expr, Map<Expr, Expr>> row : first.secondPartials(term).entrySet()) {
        Expr second = row.getValue().get(row.getKey());
        if (second != null && row.getKey().op() != Op.REGISTER) {
          own.put(row.getKey(), second);
        }
      }
      adjoints.add(List.of(term.piece()), unused -> own);
    }
    return adjoints.sweep(tape);
  }

  private Adjoints sweep(List<Task> tape) {
    for (int k = tape.size() - 1; k >= 0; k--) {
      backward(tape.get(k));
    }
    for (int plane = 0; plane < lowering.layout.period(); plane++) {
      var pieces =
          new ArrayList<>(lowering.grid.cover(0, storage.length(plane), graph.constant(0)));
      pieces.addAll(loaded.getOrDefault(plane, List.of()));
      gradient.add(new Task.Fill(plane, lowering.grid.address(), pieces));
    }
    return this;
  }

  /** Pieces that cover an array with the derivative with respect to each of its entries. */
  List<Piece> of(int array) {
    Box all = Box.of(0, storage.length(array));
    var pieces = new ArrayList<>(List.of(new Piece(all, graph.constant(0))));
    pieces.addAll(loaded.getOrDefault(array, List.of()));
    Task.Scatter scatter = gathered.get(array);
    if (scatter != null) {
      tasks.add(scatter);
      pieces.add(new Piece(all, graph.load(scatter.target(), 0)));
    }
    return pieces;
  }

  private void backward(Task task) {
    int target = task.target();
    if (task instanceof Task.Reduce) {
      differentiate(task.pieces(), uniform.getOrDefault(graph.register(target), graph.constant(0)));
      return;
    }
    if (!loaded.containsKey(target) && !gathered.containsKey(target)) {
      return;
    }
    if (task instanceof Task.Fill fill) {
      fill(fill);
    } else if (task instanceof Task.Contract contract) {
      differentiate(task.pieces(), graph.load(weights(target), contract.address()));
    } else if (task instanceof Task.Scan scan) {
      int weights = storage.scratch(storage.length(target));
      tasks.add(new Task.Scan(weights, of(target), !scan.backward()));
      differentiate(task.pieces(), graph.load(weights, 0));
    } else if (task instanceof Task.Multiply product) {
      int partials = storage.scratch(storage.length(product.source()));
      SparseMatrix matrix = squared ? product.matrix().squared() : product.matrix();
      storage.count(matrix);
      tasks.add(new Task.Multiply(partials, matrix, !product.transposed(), weights(target)));
      addArray(product.source(), partials, 0);
    }
  }

  /** A mere copy passes its adjoint on as it is. */
  private void fill(Task.Fill fill) {
    Piece last = fill.pieces().get(fill.pieces().size() - 1);
    if (last.value().op() == Op.LOAD
        && last.box().equals(Box.of(0, storage.length(fill.target())))) {
      List<Piece> adjoint = of(fill.target());
      adjoint.subList(1, adjoint.size()).forEach(piece -> add(last.value(), piece));
    } else {
      differentiate(fill.pieces(), graph.load(weights(fill.target()), fill.address()));
    }
  }

  /** An array that holds the adjoint of this one. */
  private int weights(int array) {
    List<Piece> pieces = of(array);
    Piece last = pieces.get(pieces.size() - 1);
    Expr value = last.value();
    if (pieces.size() == 2
        && last.box().equals(pieces.get(0).box())
        && value.op() == Op.LOAD
        && !Storage.isPlane(value.slot())
        && value.offset() == 0
        && value.address().stride(0) == 1) {
      return value.slot();
    }
    int weights = storage.scratch(storage.length(array));
    tasks.add(Task.Fill.flat(weights, pieces));
    return weights;
  }

  /** The derivatives of a term of a sum that has this weight in f. */
  Map<Expr, Expr> partials(Expr term, Expr weight) {
    // A sum in a branch not taken has weight zero, and its terms may be NaN.
    Expr used = branches || weight.is(0) ? weight.apply(Op.WEIGHS) : graph.constant(1);
    return Derivatives.of(term, storage::changes, weight, used);
  }

  /** The derivatives of a term's value itself, with each kink taken from one side. */
  Map<Expr, Expr> slopes(Expr value) {
    return Derivatives.of(
        Kinks.oneSided(value, storage::changes, lowering.context::work), storage::changes);
  }

  /** A term's weighted second derivatives, by the one input and then by the other. */
  Map<Expr, Map<Expr, Expr>> secondPartials(Term term) {
    var seconds = new LinkedHashMap<Expr, Map<Expr, Expr>>();
    slopes(term.piece().value())
        .forEach(
            (input, slope) -> {
              lowering.context.work(Expr.reachable(List.of(slope)).size());
              seconds.put(input, partials(slope, term.weight()));
            });
    return seconds;
  }

  private Map<Expr, Expr> squaredPartials(Expr term, Expr weight) {
    Expr zero = graph.constant(0);
    var squares = new LinkedHashMap<Expr, Expr>();
    slopes(term)
        .forEach(
            (input, slope) ->
                squares.put(
                    input,
                    weight.apply(Op.EQUAL, zero).select(zero, weight.times(slope.squared()))));
    squares
        .entrySet()
        .removeIf(entry -> entry.getKey().op() == Op.REGISTER || entry.getValue().is(0));
    return squares;
  }

  private void differentiate(List<Piece> pieces, Expr weight) {
    pieces.forEach(piece -> terms.add(new Term(piece, weight)));
    add(pieces, term -> squared ? squaredPartials(term, weight) : partials(term, weight));
  }

  private void add(List<Piece> terms, Function<Expr, Map<Expr, Expr>> partials) {
    var sums = new LinkedHashMap<Expr, List<Piece>>();
    for (Piece term : terms) {
      int size = Expr.reachable(List.of(term.value())).size();
      partials
          .apply(term.value())
          .forEach(
              (input, partial) -> {
                if (input.varies()) {
                  lowering.context.work(size);
                  add(input, term.with(partial));
                } else {
                  listOf(sums, input).add(term.with(partial));
                }
              });
    }
    sums.forEach(
        (input, pieces) -> {
          int register = storage.register();
          tasks.add(new Task.Reduce(register, pieces));
          uniform.merge(input, graph.register(register), Expr::plus);
        });
  }

  /** Adds derivatives with respect to what a load or a gather reads at each point. */
  private void add(Expr input, Piece partials) {
    int array = input.slot();
    Address address = input.address();
    if (!storage.changes(input)) {
      return;
    }
    if (input.op() == Op.GATHER) {
      Task.Scatter scatter =
          gathered.computeIfAbsent(
              array,
              unused ->
                  new Task.Scatter(
                      storage.scratch(storage.length(array)),
                      new ArrayList<>(),
                      new ArrayList<>()));
      scatter.pieces().add(partials);
      scatter.positions().add(input.operand(0));
    } else if (Storage.isPlane(array)) {
      listOf(loaded, array).addAll(lowering.grid.moved(partials, input.offset()));
    } else if (partials.box().rank() == 1) {
      listOf(loaded, array).add(partials.moved(input.offset()));
    } else {
      int sums = storage.scratch((int) partials.box().size(address.axes()));
      Address own = address.plus(-address.offset());
      tasks.add(
          Integer.bitCount(address.axes()) == partials.box().rank()
              ? new Task.Fill(sums, own, List.of(partials))
              : new Task.Contract(sums, own, partials));
      addArray(array, sums, input.offset());
    }
  }

  /** Adds a whole array of derivatives to those of another, from this entry on. */
  private void addArray(int array, int partials, int first) {
    var all = new Piece(Box.of(0, storage.length(partials)), graph.load(partials, 0));
    add(graph.load(array, first), all);
  }

  private static <K, V> List<V> listOf(Map<K, List<V>> lists, K key) {
    return lists.computeIfAbsent(key, unused -> new ArrayList<>());
  }
}
