package dev.conjugo.kernels.internal.compiler.lower;

import dev.conjugo.kernels.internal.compiler.autodiff.Opaque;
import dev.conjugo.kernels.internal.compiler.autodiff.Tape;
import dev.conjugo.kernels.internal.compiler.autodiff.Task;
import dev.conjugo.kernels.internal.compiler.bind.BoundFormula;
import dev.conjugo.kernels.internal.compiler.bind.Context;
import dev.conjugo.kernels.internal.compiler.bind.SparseFactor;
import dev.conjugo.kernels.internal.compiler.layout.Grid;
import dev.conjugo.kernels.internal.compiler.layout.Layout;
import dev.conjugo.kernels.internal.compiler.layout.Storage;
import dev.conjugo.kernels.internal.compiler.layout.StructureReport;
import dev.conjugo.kernels.internal.compiler.rewrite.Lattice;
import dev.conjugo.kernels.internal.compiler.rewrite.SumArranger;
import dev.conjugo.kernels.internal.compiler.rewrite.SumNodes;
import dev.conjugo.kernels.internal.data.Operator;
import dev.conjugo.kernels.internal.ir.Address;
import dev.conjugo.kernels.internal.ir.Box;
import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.Graph;
import dev.conjugo.kernels.internal.ir.Linear;
import dev.conjugo.kernels.internal.ir.Memo;
import dev.conjugo.kernels.internal.ir.Op;
import dev.conjugo.kernels.internal.ir.Piece;
import dev.conjugo.kernels.internal.ir.Rewriter;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.ToDoubleBiFunction;
import java.util.stream.IntStream;

/** Turns arranged sums into a {@link Tape}. Each sum is lowered in the way that suits it. */
public final class Lowering {
  final Context context;
  final Graph graph;
  final StructureReport report;
  final Layout layout;
  final Grid grid;
  final Storage storage;
  final Tabulator tables;
  final List<Task> tape = new ArrayList<>();
  private final Function<Expr, Optional<Lattice>> lattices;
  private final Memo<Expr, Expr> totals = new Memo<>();
  private final Map<IterationDomain, DomainLowering> domains = new HashMap<>();
  final List<Integer> copies;

  /** Each inner sum's values, and each array of values, by {@link IterationDomain#keyOf}. */
  final Memo<List<Object>, Expr> innerSums = new Memo<>();

  final Memo<List<Object>, Integer> arrays = new Memo<>();

  private Lowering(SumArranger.Arranged arranged) {
    context = arranged.formula().context();
    graph = arranged.value().graph();
    report = arranged.report();
    Geometry geometry = Geometry.of(globalSums(List.of(arranged.value())), arranged);
    lattices = sum -> arranged.lattices().apply(sum).filter(geometry::takes);
    layout = geometry.layout();
    grid = geometry.grid();
    storage = new Storage(layout);
    tables = new Tabulator(context, storage);
    copies = new ArrayList<>();
  }

  /** For the tasks of one round of a recurrence, which read x only by way of arrays. */
  Lowering(Lowering outer) {
    context = outer.context;
    graph = outer.graph;
    report = outer.report;
    lattices = sum -> Optional.empty();
    layout = outer.layout;
    grid = outer.grid;
    storage = outer.storage;
    tables = outer.tables;
    copies = outer.copies;
  }

  public static Tape lower(SumArranger.Arranged arranged) {
    var lowering = new Lowering(arranged);
    List<Expr> roots =
        RecurrenceLowering.lower(
            lowering, arranged.formula(), List.of(arranged.value(), arranged.sides()));
    Expr value = lowering.lowerRoot(roots.get(0)).plus(lowering.callback());
    return lowering.tape(arranged.formula(), value, lowering.lowerRoot(roots.get(1)));
  }

  /**
   * The tasks that leave an expression's values in an array, which the tape's value loads. The last
   * variable moves fastest.
   */
  public static Tape lower(SumArranger.Arranged arranged, List<Expr> variables) {
    var lowering = new Lowering(arranged);
    var domain = new IterationDomain(List.of());
    for (Expr variable : variables) {
      domain = domain.within(IterationDomain.Range.of(lowering.overItsRange(variable, variable)));
    }
    Expr value = arranged.value();
    // A recurrence takes the terms of a sum over its steps into its rounds.
    boolean asSum = variables.size() == 1;
    value =
        RecurrenceLowering.lower(
                lowering,
                arranged.formula(),
                List.of(asSum ? lowering.overItsRange(variables.get(0), value) : value))
            .get(0);
    value = asSum ? value.term() : value;
    lowering.globalSums(List.of(value)).forEach(lowering::lowerUniform);
    domain = variables.isEmpty() ? IterationDomain.single(lowering.graph) : domain;
    int array = lowering.storage.scratch((int) domain.size());
    lowering.emit(Task.Fill.dense(array, lowering.over(domain).piece(value)));
    return lowering.tape(arranged.formula(), lowering.graph.load(array, 0), value.constant(0));
  }

  private Expr overItsRange(Expr variable, Expr term) {
    return graph.sum(
        variable.slot(), context.range(variable).get(0), context.range(variable).get(1), term);
  }

  private Expr callback() {
    ToDoubleBiFunction<double[], double[]> code = context.callback;
    if (code == null) {
      return graph.constant(0);
    }
    int results = storage.scratch(layout.n() + 1);
    emit(new Opaque.Callback(results, code, copyOfX(), layout.n()));
    return entry(results, layout.n() + 1.0);
  }

  Tape tape(BoundFormula formula, Expr value, Expr sides) {
    Predicate<Task> changes = task -> storage.changes(task.result(graph));
    List<Task> once = tape.stream().filter(changes.negate()).toList();
    List<Task> tasks = tape.stream().filter(changes).toList();
    return new Tape(
        formula, layout, grid, storage, report, once, tasks, value, sides, copies, new HashMap<>());
  }

  void emit(Task task) {
    tape.add(task);
  }

  /** Whether a rewrite that lowers reads and sums should look inside this node. */
  static boolean isOpen(Expr node) {
    return !node.op().isRead() && !node.op().isOverRange();
  }

  /** Lowers a global sum or a read at a fixed index, and leaves any other node as it is. */
  Expr lowerUniform(Expr node) {
    if (node.op() == Op.INPUT || (!isOpen(node) && !context.readsX(node))) {
      return number(context.fold(node));
    }
    if (node.op().isOverRange()) {
      return totals.get(node, () -> global(node));
    }
    if (context.isOperator(node)) {
      throw Operator.hasNoEntries();
    }
    return switch (node.op()) {
      case READ -> pick(context.fold(node.operand(0)).value());
      case ENTRY ->
          totals.get(node, () -> entry(node.slot(), context.fold(node.operand(0)).value()));
      case LOOKUP -> graph.gather(storage.table(context.table(node)), node.operand(0));
      default -> node;
    };
  }

  /** One entry of an array goes into a register, which is what derivatives and schedules follow. */
  private Expr entry(int array, double index) {
    return index >= 1 && index <= storage.length(array)
        ? total(List.of(new Piece(Box.of((int) index - 1, (int) index), graph.load(array, 0))))
        : graph.constant(0);
  }

  private Expr global(Expr sum) {
    report.add("global sums: a pass for the sums, then one for the gradient");
    var none = new IterationDomain(List.of());
    return sum.op() == Op.SUM ? total(Map.of(sum, 1.0)) : new Maxima(this, sum).within(none);
  }

  /** A constant, or the register of an INPUT. */
  Expr number(Expr folded) {
    return folded.isConstant() ? folded : graph.register(storage.register(folded));
  }

  /** x at an index counted from 1. One out of range is in a branch not taken. */
  Expr pick(double index) {
    int variable = (int) Math.rint(index) - 1;
    return index >= 1 && index <= layout.n()
        ? graph.pick(layout.plane(variable), layout.row(variable))
        : graph.constant(0);
  }

  DomainLowering over(IterationDomain domain) {
    return domains.computeIfAbsent(domain, unused -> new DomainLowering(this, domain));
  }

  /** The point in the user's order, for what reads it often or out of order. */
  int copyOfX() {
    if (copies.isEmpty()) {
      var planes = new ArrayList<Piece>();
      for (int plane = 0; plane < layout.period(); plane++) {
        var rows = new Piece(Box.of(0, layout.rows(plane)), graph.load(plane, 0));
        planes.add(rows.moved(layout.base(plane)));
      }
      copy(planes);
      if (layout.interleaved()) {
        int[] positions = IntStream.range(0, layout.n()).toArray();
        storage.count(positions);
        Expr at = graph.position(positions, Address.flat(0));
        copy(List.of(new Piece(Box.of(0, layout.n()), graph.gather(inVectorOrder(positions), at))));
      }
    }
    return copies.get(copies.size() - 1);
  }

  private void copy(List<Piece> pieces) {
    copies.add(storage.scratch(layout.n()));
    tape.add(Task.Fill.flat(copies.get(copies.size() - 1), pieces));
  }

  /** Turns positions in the user's order into those in the first copy of x, and gives that copy. */
  int inVectorOrder(int[] positions) {
    if (layout.interleaved()) {
      Arrays.setAll(
          positions, k -> layout.base(layout.plane(positions[k])) + layout.row(positions[k]));
    }
    return copies.get(0);
  }

  /** Where a loop of one axis finds the point. */
  int x() {
    return layout.period() == 1 ? 0 : copyOfX();
  }

  /**
   * An array for the values of an expression, which is filled once if that does not read x, unless
   * it is too large to keep.
   */
  int newArray(long length, Expr expression) {
    context.limits.foresee((double) length);
    return storage.array((int) length, !context.readsX(expression) && !storage.isHuge(length));
  }

  /** Such an array, filled with pieces of one axis. */
  int fill(int length, Expr expression, Piece... pieces) {
    int array = newArray(length, expression);
    emit(Task.Fill.flat(array, List.of(pieces)));
    return array;
  }

  /** Sums that are merely added up share one register, and so one accumulator. */
  private Expr lowerRoot(Expr arranged) {
    Linear addends = Linear.of(arranged);
    var fused = new LinkedHashMap<Expr, Double>();
    var general = new LinkedHashMap<Expr, Double>();
    Expr rest = graph.constant(addends.constant());
    var roots = new ArrayList<Expr>();
    for (Map.Entry<Expr, Double> addend : addends.atoms().entrySet()) {
      Expr atom = addend.getKey();
      if (atom.op() == Op.SUM) {
        (lattices.apply(atom).isPresent() ? fused : general).put(atom, addend.getValue());
        roots.add(atom.term());
      } else {
        rest = rest.plus(atom.times(addend.getValue()));
      }
    }
    roots.add(rest);
    // Innermost first, so that a long chain of sums inside sums needs no deep recursion.
    globalSums(roots).forEach(this::lowerUniform);
    var outside = new Rewriter(Lowering::isOpen, this::lowerUniform);
    return roots.size() == 1
        ? outside.apply(arranged)
        : outside.apply(rest).plus(total(fused)).plus(total(general));
  }

  private Expr total(Map<Expr, Double> sums) {
    var terms = new ArrayList<Piece>();
    sums.forEach(
        (sum, weight) ->
            pieces(sum).forEach(piece -> terms.add(piece.with(piece.value().times(weight)))));
    return total(terms);
  }

  Expr total(List<Piece> terms) {
    if (terms.isEmpty()) {
      return graph.constant(0);
    }
    int register = storage.register();
    tape.add(new Task.Reduce(register, terms));
    return graph.register(register);
  }

  private List<Piece> pieces(Expr sum) {
    Optional<Lattice> lattice = lattices.apply(sum);
    if (lattice.isPresent()) {
      return LatticeLowering.pieces(this, lattice.get());
    }
    if (SparseFactor.of(sum, context)
        .filter(factor -> context.isOperator(factor.read()))
        .isPresent()) {
      DomainLowering once = over(IterationDomain.single(graph));
      return List.of(new Piece(once.domain.box(), new InnerSum(once, sum).lower()));
    }
    var range = IterationDomain.Range.of(SumNodes.withFoldedBounds(sum, context));
    return List.of(over(IterationDomain.of(range)).piece(sum.term()));
  }

  /** Every global sum, at any depth, in the order of creation. */
  private List<Expr> globalSums(List<Expr> roots) {
    var found = new TreeSet<Expr>(Comparator.comparingInt(Expr::id));
    var waiting = new ArrayDeque<>(roots);
    while (!waiting.isEmpty()) {
      for (Expr sum : SumNodes.globalsIn(waiting.pop(), context)) {
        if (found.add(sum)) {
          waiting.push(sum.term());
        }
      }
    }
    return List.copyOf(found);
  }
}
