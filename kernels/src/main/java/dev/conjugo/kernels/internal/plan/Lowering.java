package dev.conjugo.kernels.internal.plan;

import dev.conjugo.kernels.FormulaException;
import dev.conjugo.kernels.internal.data.Data;
import dev.conjugo.kernels.internal.data.DenseData;
import dev.conjugo.kernels.internal.data.IndexData;
import dev.conjugo.kernels.internal.formula.BoundFormula;
import dev.conjugo.kernels.internal.formula.Context;
import dev.conjugo.kernels.internal.formula.Evaluator;
import dev.conjugo.kernels.internal.formula.Limits;
import dev.conjugo.kernels.internal.ir.Box;
import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.Graph;
import dev.conjugo.kernels.internal.ir.Linear;
import dev.conjugo.kernels.internal.ir.Op;
import dev.conjugo.kernels.internal.ir.Piece;
import dev.conjugo.kernels.internal.ir.Rewriter;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Turns a bound formula into a tape of {@link Task}s, and its value in terms of their results. */
final class Lowering {
  final Context context;
  final Graph graph;
  final StructureReport report = new StructureReport();

  final Layout layout;
  final Grid grid;
  final Storage storage;
  final Tabulator tables;
  final Expr value;

  /** See {@link BoundFormula#sidesOfPoles}. */
  final Expr sides;

  private final List<Task> tape = new ArrayList<>();
  private final SumArranger arranger;
  private final Geometry geometry;
  private final Map<Expr, Expr> totals = new HashMap<>();
  private final Map<Space, SpaceLowering> spaces = new HashMap<>();
  private final Map<Data, Integer> converted = new HashMap<>();
  private int copyOfX;

  /** The slopes, if there are any, are those of a linear function that is added. */
  Lowering(BoundFormula formula, double[] slopes) {
    context = formula.context();
    graph = formula.value().graph();
    context.notes().forEach(report::add);
    arranger = new SumArranger(context, report);
    Expr arranged = arranger.arrange(formula.value());
    List<Expr> sums = globalSums(arranged);
    List<Lattice> lattices = sums.stream().flatMap(sum -> arranger.lattice(sum).stream()).toList();
    geometry = Geometry.of(lattices, lattices.size() == sums.size(), formula.n());
    layout = geometry.layout();
    grid = geometry.grid();
    storage = new Storage(layout);
    tables = new Tabulator(context, storage);
    value = lowerRoot(arranged).plus(linear(slopes));
    sides = lowerRoot(arranger.arrange(formula.sidesOfPoles()));
  }

  private Lowering(Lowering original) {
    context = original.context;
    graph = original.graph;
    layout = original.layout;
    grid = original.grid;
    storage = original.storage.fork();
    tables = original.tables;
    value = original.value;
    sides = original.sides;
    arranger = original.arranger;
    geometry = original.geometry;
    copyOfX = original.copyOfX;
  }

  /** For work that only some solves need, whose arrays must not become the plan's. */
  Lowering fork() {
    return new Lowering(this);
  }

  /** Whether an array is a plane of x, or the copy of its only plane. */
  boolean holdsX(int array) {
    return Storage.isPlane(array) || array == copyOfX;
  }

  /** The tasks so far, each after those whose results it reads. */
  List<Task> tape() {
    return Collections.unmodifiableList(tape);
  }

  void emit(Task task) {
    tape.add(task);
  }

  /** Whether a rewrite that lowers reads and sums should look inside this node. */
  static boolean isOpen(Expr node) {
    return node.op() != Op.READ && !node.op().isOverRange();
  }

  /** Lowers a global sum or a read at a fixed index, and leaves any other node as it is. */
  Expr lowerUniform(Expr node) {
    if (!isOpen(node) && !context.readsX(node)) {
      return context.fold(node);
    }
    if (node.op().isOverRange()) {
      Expr total = totals.get(node);
      if (total == null) {
        report.add("global sums: a pass for the sums, then one for the gradient");
        total =
            node.op() == Op.SUM
                ? total(Map.of(node, 1.0))
                : new Maxima(this, node).within(new Space(List.of()));
        totals.put(node, total);
      }
      return total;
    }
    return node.op() == Op.READ ? pick(context.fold(node.operand(0)).value()) : node;
  }

  /** x at an index counted from 1. One out of range is in a branch not taken. */
  Expr pick(double index) {
    int variable = (int) Math.rint(index) - 1;
    return index >= 1 && index <= layout.n()
        ? graph.pick(layout.plane(variable), layout.row(variable))
        : graph.constant(0);
  }

  SpaceLowering over(Space space) {
    return spaces.computeIfAbsent(space, unused -> new SpaceLowering(this, space));
  }

  /** An array that holds the point, so that what reads it often or out of order finds it ready. */
  int copyOfX() {
    if (copyOfX == 0) {
      copyOfX = storage.scratch(layout.n());
      tape.add(
          Task.Fill.flat(copyOfX, List.of(new Piece(Box.of(0, layout.n()), graph.load(0, 0)))));
    }
    return copyOfX;
  }

  /** The array of some data that is not sparse. */
  int table(Data data) {
    return data instanceof IndexData indices
        ? converted.computeIfAbsent(
            data,
            unused -> storage.table(Arrays.stream(indices.values()).asDoubleStream().toArray()))
        : storage.table(((DenseData) data).values());
  }

  /** Refuses a loop that no evaluation would get through. */
  void checkEvaluated(Box terms) {
    if (terms.size() > Limits.EVALUATED_TERMS) {
      throw new FormulaException(
          "The formula is too large: one of its sums has more than "
              + Limits.EVALUATED_TERMS
              + " terms. List the pairs that matter in a sparse matrix.");
    }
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
        (lattice(atom).isPresent() ? fused : general).put(atom, addend.getValue());
        roots.add(SumNodes.term(atom));
      } else {
        rest = rest.plus(atom.times(addend.getValue()));
      }
    }
    roots.add(rest);
    // Innermost first, so that a long chain of sums inside sums needs no deep recursion.
    globalSums(roots.toArray(new Expr[0])).forEach(this::lowerUniform);
    var outside = new Rewriter(Lowering::isOpen, this::lowerUniform);
    return roots.size() == 1
        ? outside.apply(arranged)
        : outside.apply(rest).plus(total(fused)).plus(total(general));
  }

  private Expr total(Map<Expr, Double> sums) {
    var terms = new ArrayList<Piece>();
    for (Map.Entry<Expr, Double> sum : sums.entrySet()) {
      for (Piece piece : pieces(sum.getKey())) {
        terms.add(piece.with(piece.value().times(sum.getValue())));
      }
    }
    return total(terms);
  }

  private Expr linear(double[] slopes) {
    var terms = new ArrayList<Piece>();
    if (slopes.length > 0) {
      double[] inPlanes = new double[slopes.length];
      layout.scatter(slopes, inPlanes);
      for (int plane = 0; plane < layout.period(); plane++) {
        Expr slope = graph.load(storage.table(inPlanes), layout.base(plane));
        terms.addAll(grid.cover(0, layout.rows(plane), slope.times(graph.load(plane, 0))));
      }
    }
    return total(terms);
  }

  private Expr total(List<Piece> terms) {
    if (terms.isEmpty()) {
      return graph.constant(0);
    }
    int register = storage.register();
    tape.add(new Task.Reduce(register, terms));
    return graph.register(register);
  }

  private List<Piece> pieces(Expr sum) {
    Optional<Lattice> lattice = lattice(sum);
    if (lattice.isPresent()) {
      return LatticeLowering.pieces(this, lattice.get());
    }
    double first = context.fold(SumNodes.first(sum)).value();
    double count = Evaluator.count(first, context.fold(SumNodes.last(sum)).value());
    Space space = Space.of(new Space.Range(SumNodes.variable(sum), first, (int) count));
    return List.of(over(space).piece(SumNodes.term(sum)));
  }

  private Optional<Lattice> lattice(Expr sum) {
    return arranger.lattice(sum).filter(geometry::takes);
  }

  /** Every global sum, at any depth, in the order of creation. */
  private List<Expr> globalSums(Expr... roots) {
    var found = new HashSet<Expr>();
    var waiting = new ArrayDeque<>(List.of(roots));
    while (!waiting.isEmpty()) {
      for (Expr sum : SumNodes.globalsIn(waiting.pop(), context)) {
        if (found.add(sum)) {
          waiting.push(SumNodes.term(sum));
        }
      }
    }
    var sums = new ArrayList<>(found);
    sums.sort(Comparator.comparingInt(Expr::id));
    return sums;
  }
}
