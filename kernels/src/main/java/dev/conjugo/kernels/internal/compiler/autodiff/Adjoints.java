package dev.conjugo.kernels.internal.compiler.autodiff;

import dev.conjugo.kernels.internal.compiler.layout.Grid;
import dev.conjugo.kernels.internal.compiler.layout.Storage;
import dev.conjugo.kernels.internal.data.SparseMatrix;
import dev.conjugo.kernels.internal.ir.Address;
import dev.conjugo.kernels.internal.ir.Box;
import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.Graph;
import dev.conjugo.kernels.internal.ir.Lists;
import dev.conjugo.kernels.internal.ir.Op;
import dev.conjugo.kernels.internal.ir.Piece;
import dev.conjugo.kernels.internal.ir.Rewriter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/**
 * Differentiates a tape backward, into tasks that run after it. With every derivative squared, the
 * same sweep gives the Hessian's diagonal (Becker and LeCun 1989).
 */
public final class Adjoints {
  /** In an order in which they could run. */
  public final List<Task> tasks = new ArrayList<>();

  /** For each plane of x, its gradient but for the reads at a fixed index. */
  public final List<Task.Fill> gradient = new ArrayList<>();

  /** The derivative with respect to each register, and to each read of x at a fixed index. */
  public final Map<Expr, Expr> uniform = new LinkedHashMap<>();

  /** All that was differentiated. */
  public final List<Term> terms = new ArrayList<>();

  final Tape tape;
  private final Graph graph;
  private final Storage storage;
  private final boolean branches;
  private final boolean squared;

  /** For each array, pieces that add up to the derivative with respect to each of its entries. */
  private final Map<Integer, List<Piece>> loaded = new HashMap<>();

  private final Map<Integer, Task.Scatter> gathered = new HashMap<>();

  /** For each array, the same for loads that meet each entry of a matrix once, by their address. */
  private final Map<Integer, Map<Address, List<Piece>>> entrywise = new HashMap<>();

  /** Whether this is one round of a recurrence. */
  private final boolean inRound;

  private Adjoints(Tape tape, boolean squared, boolean inRound) {
    this.inRound = inRound;
    this.tape = tape;
    this.squared = squared;
    graph = tape.graph();
    storage = tape.storage();
    List<Expr> values = Lists.concat(List.of(tape.value()), tape.operands(tape.tasks()));
    // An empty row of a sparse matrix is a branch too, as is a state's entry that nothing needs.
    branches =
        inRound
            || tape.tasks().stream().anyMatch(task -> task.pieces().isEmpty())
            || Expr.reachable(values).stream().anyMatch(node -> node.is(Op.SELECT, Op.MIN, Op.MAX));
  }

  static Adjoints ofGradient(Tape tape) {
    var adjoints = new Adjoints(tape, false, false);
    Expr one = tape.graph().constant(1);
    var whole = new Term(tape, new Piece(Box.of(0, 1), tape.value()), one, one, one);
    adjoints.terms.add(whole);
    adjoints.uniform.putAll(whole.partials());
    return adjoints.sweep();
  }

  /**
   * What these terms add to the diagonal takes the gradient's place. It lacks what global sums add,
   * which has low rank and would only hide the variables' scales, and the product of any two ways
   * by which one variable reaches a term.
   */
  public static Adjoints ofDiagonal(Tape tape, List<Term> terms) {
    var adjoints = new Adjoints(tape, true, false);
    for (Term term : terms) {
      var own = new LinkedHashMap<Expr, Expr>();
      term.seconds()
          .forEach((input, row) -> own.put(input, row.getOrDefault(input, input.constant(0))));
      adjoints.add(List.of(term), unused -> withoutSums(own));
    }
    return adjoints.sweep();
  }

  /** For the tasks of one round, given an array of derivatives for each of its results. */
  static Adjoints ofRound(Tape tape, Map<Integer, Integer> seeds) {
    var adjoints = new Adjoints(tape, false, true);
    seeds.forEach((result, seed) -> adjoints.addArray(result, 0, seed));
    return adjoints.sweep();
  }

  private static Map<Expr, Expr> withoutSums(Map<Expr, Expr> partials) {
    partials.keySet().removeIf(input -> input.op() == Op.REGISTER);
    partials.values().removeIf(partial -> partial.is(0));
    return partials;
  }

  private Adjoints sweep() {
    for (int k = tape.tasks().size() - 1; k >= 0; k--) {
      Task task = tape.tasks().get(k);

      if (task.result(graph).op() == Op.REGISTER ? !squared : isRead(task.target())) {
        task.transpose(this);
      }
    }
    for (int plane = 0; plane < tape.layout().period(); plane++) {
      gradient.add(tape.fill(plane, 0, plane, loaded));
    }
    return this;
  }

  boolean isRead(int array) {
    return Stream.of(loaded, gathered, entrywise).anyMatch(reads -> reads.containsKey(array));
  }

  /** Tasks that fill a vector with the whole gradient, each of its values changed by a function. */
  public List<Task> into(int array, UnaryOperator<Expr> change) {
    var fills = new ArrayList<Task>();
    for (Task.Fill plane : gradient) {
      var pieces = new ArrayList<>(plane.pieces());
      uniform.forEach(
          (pick, value) -> {
            if (pick.op() == Op.PICK && pick.slot() == plane.target()) {
              pieces.addAll(tape.grid().cover(pick.offset(), pick.offset() + 1, value));
            }
          });
      pieces.replaceAll(piece -> piece.with(change.apply(piece.value())));
      int base = tape.layout().base(plane.target());
      fills.add(new Task.Fill(array, plane.address().plus(base), pieces));
    }
    return fills;
  }

  /** The derivative with respect to a register, or to a read of x at a fixed index. */
  public Expr of(Expr input) {
    return uniform.getOrDefault(input, graph.constant(0));
  }

  Expr ofRegister(int register) {
    return of(graph.register(register));
  }

  /** A load of the derivative with respect to the entries that a task fills. */
  Expr ofArray(Task.Addressed task) {
    Address address = task.address();
    Box entries = task.pieces().get(0).box().along(address.axes());
    List<Piece> pieces = covering(task.target());
    // Such a sum keeps the axes of the matrix, so that it can run block by block.
    boolean whole =
        entries.rank() > 1
            && task.pieces().size() == 1
            && entries.size() == storage.length(task.target())
            && pieces.stream().allMatch(piece -> piece.box().equals(pieces.get(0).box()));
    Rewriter onAxes = Rewriter.substituting(address);
    IntFunction<Task> sum =
        array ->
            whole
                ? new Task.Fill(
                    array,
                    address,
                    pieces.stream()
                        .map(piece -> new Piece(entries, onAxes.apply(piece.value())))
                        .toList())
                : Task.Fill.flat(array, pieces);
    return graph.load(arrayOf(pieces, sum), address);
  }

  /** An array of the derivatives with respect to another's entries. */
  int ofArray(int array) {
    List<Piece> pieces = covering(array);
    return arrayOf(pieces, weights -> Task.Fill.flat(weights, pieces));
  }

  /** The same in a new array, of which each entry is written. */
  int ownArrayOf(int array) {
    List<Piece> pieces = covering(array);
    return emit(storage.length(array), weights -> Task.Fill.flat(weights, pieces));
  }

  private int arrayOf(List<Piece> covering, IntFunction<Task> sum) {
    Piece last = covering.get(covering.size() - 1);
    int slot = last.value().slot();
    boolean ready =
        covering.size() == 2
            && last.equals(covering.get(0).with(graph.load(slot, 0)))
            && !Storage.isPlane(slot);
    return ready ? slot : emit(covering.get(0).box().count(0), sum);
  }

  /** Pieces that cover an array with those derivatives. The first is zeros. */
  List<Piece> covering(int array) {
    for (Map.Entry<Address, List<Piece>> same :
        entrywise.getOrDefault(array, Map.of()).entrySet()) {
      addArray(
          array,
          0,
          emit(storage.length(array), sums -> new Task.Fill(sums, same.getKey(), same.getValue())));
    }
    Box all = Box.of(0, storage.length(array));
    List<Piece> pieces =
        Lists.concat(List.of(new Piece(all, graph.constant(0))), Lists.at(loaded, array));
    Task.Scatter scatter = gathered.get(array);
    if (scatter != null) {
      tasks.add(scatter);
      pieces.add(new Piece(all, graph.load(scatter.target(), 0)));
    }
    return pieces;
  }

  /** Tells whether it is a mere copy, which passes its adjoint on as it is. */
  boolean passThrough(Task.Fill fill) {
    Piece last = fill.pieces().get(fill.pieces().size() - 1);
    boolean copy =
        last.value().op() == Op.LOAD && last.box().equals(Box.of(0, storage.length(fill.target())));
    if (copy) {
      covering(fill.target()).stream().skip(1).forEach(piece -> add(last.value(), piece));
    }
    return copy;
  }

  /** Adds the task that fills a new array, and gives that array. */
  int emit(int length, IntFunction<Task> task) {
    tape.limits().foresee(length);
    int array = storage.scratch(length);
    tasks.add(task.apply(array));
    return array;
  }

  /** The matrix that derivatives pass back through. */
  SparseMatrix factor(SparseMatrix matrix) {
    SparseMatrix factor = squared ? matrix.squared() : matrix;
    storage.count(factor);
    return factor;
  }

  /** The same for an array of factors. */
  int factor(int array) {
    var squares = new Piece(Box.of(0, storage.length(array)), graph.load(array, 0).squared());
    return squared
        ? emit(storage.length(array), factors -> Task.Fill.flat(factors, List.of(squares)))
        : array;
  }

  /** Passes on the derivatives of a task's pieces, which have this weight in f. */
  void differentiate(Task task, Expr weight) {
    Expr used = branches || weight.is(0) ? weight.apply(Op.WEIGHS) : graph.constant(1);
    Expr result = task.result(graph);
    List<Term> own =
        task.pieces().stream().map(piece -> new Term(tape, piece, result, weight, used)).toList();
    terms.addAll(own);
    add(own, squared ? this::squaredPartials : Term::partials);
  }

  private Map<Expr, Expr> squaredPartials(Term term) {
    Expr zero = graph.constant(0);
    var squares = new LinkedHashMap<>(term.slopes());
    squares.replaceAll(
        (input, slope) ->
            term.weight.apply(Op.EQUAL, zero).select(zero, term.weight.times(slope.squared())));
    return withoutSums(squares);
  }

  private void add(List<Term> some, Function<Term, Map<Expr, Expr>> partials) {
    var sums = new LinkedHashMap<Expr, List<Piece>>();
    for (Term term : some) {
      int size = term.piece.value().nodes().size();
      for (Map.Entry<Expr, Expr> partial : partials.apply(term).entrySet()) {
        Piece piece = term.piece.with(partial.getValue());
        if (partial.getKey().varies()) {
          tape.limits().work(size);
          add(partial.getKey(), piece);
        } else {
          Lists.at(sums, partial.getKey()).add(piece);
        }
      }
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
    if (!storage.changes(input)) {
      return;
    }
    if (input.picksRows()) {
      int[] origin = new int[partials.box().rank()];
      addRows(partials.with(input).movedTo(origin).value(), partials.movedTo(origin));
    } else if (input.op() == Op.GATHER) {
      int length = storage.length(array);
      Task.Scatter scatter =
          gathered.computeIfAbsent(
              array, unused -> Task.Scatter.empty(storage.scratch(length), length));
      scatter.pieces().add(partials);
      scatter.positions().add(input.operand(0));
    } else if (Storage.isPlane(array)) {
      Lists.at(loaded, array).addAll(tape.grid().moved(partials, input.offset()));
    } else if (partials.box().rank() == 1) {
      Lists.at(loaded, array).add(partials.moved(input.offset()));
    } else if (inRound && AffineLoads.isOnGrid(input.address(), partials.box())) {
      // The neighbours of a stencil then share one loop.
      var grid = new Grid(input.address().plus(-input.offset()));
      Lists.at(entrywise.computeIfAbsent(array, unused -> new LinkedHashMap<>()), grid.address())
          .addAll(grid.moved(partials, input.offset()));
    } else if (AffineLoads.meetsEachOnce(input.address(), partials.box(), storage.length(array))) {
      Lists.at(entrywise.computeIfAbsent(array, unused -> new LinkedHashMap<>()), input.address())
          .add(partials);
    } else {
      long first = input.address().least(partials.box());
      Address fromZero = input.address().plus(-first);
      addArray(array, (int) first, AffineLoads.transpose(fromZero, partials, this));
    }
  }

  /** The box starts at 0, as the table of rows does. */
  private void addRows(Expr rows, Piece partials) {
    int[] starts = rows.operand(0).table();
    int length =
        Arrays.stream(starts).max().orElse(0) + (int) rows.address().most(partials.box()) + 1;
    addArray(
        rows.slot(),
        0,
        emit(length, sums -> new Task.ScatterRows(sums, length, starts, rows.address(), partials)));
  }

  /** Adds a whole array of derivatives to those of another, from this entry on. */
  void addArray(int array, int first, int partials) {
    addArray(array, first, partials, storage.length(partials));
  }

  void addArray(int array, int first, int partials, int count) {
    Box all = Box.of(0, count);
    add(graph.load(array, first), new Piece(all, graph.load(partials, 0)));
  }
}
