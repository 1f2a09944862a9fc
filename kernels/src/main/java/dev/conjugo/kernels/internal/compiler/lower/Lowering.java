package dev.conjugo.kernels.internal.compiler.lower;

import dev.conjugo.kernels.FormulaException;
import dev.conjugo.kernels.internal.compiler.autodiff.Tape;
import dev.conjugo.kernels.internal.compiler.autodiff.Task;
import dev.conjugo.kernels.internal.compiler.bind.Context;
import dev.conjugo.kernels.internal.compiler.bind.Evaluator;
import dev.conjugo.kernels.internal.compiler.layout.Grid;
import dev.conjugo.kernels.internal.compiler.layout.Layout;
import dev.conjugo.kernels.internal.compiler.layout.Storage;
import dev.conjugo.kernels.internal.compiler.layout.StructureReport;
import dev.conjugo.kernels.internal.compiler.rewrite.Lattice;
import dev.conjugo.kernels.internal.compiler.rewrite.SumArranger;
import dev.conjugo.kernels.internal.compiler.rewrite.SumNodes;
import dev.conjugo.kernels.internal.compiler.syntax.Limits;
import dev.conjugo.kernels.internal.ir.Address;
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
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;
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
  private final List<Task> tape = new ArrayList<>();
  private final Function<Expr, Optional<Lattice>> lattices;
  private final Map<Expr, Expr> totals = new HashMap<>();
  private final Map<IterationDomain, DomainLowering> domains = new HashMap<>();
  private final List<Integer> copies = new ArrayList<>();

  private Lowering(SumArranger.Arranged arranged) {
    context = arranged.formula().context();
    graph = arranged.value().graph();
    report = arranged.report();
    Geometry geometry = Geometry.of(globalSums(arranged.value()), arranged);
    lattices = sum -> arranged.lattices().apply(sum).filter(geometry::takes);
    layout = geometry.layout();
    grid = geometry.grid();
    storage = new Storage(layout);
    tables = new Tabulator(context, storage);
  }

  public static Tape lower(SumArranger.Arranged arranged) {
    var lowering = new Lowering(arranged);
    Expr value = lowering.lowerRoot(arranged.value());
    Expr sides = lowering.lowerRoot(arranged.sides());
    Predicate<Task> changes = task -> lowering.storage.changes(task.result(lowering.graph));
    return new Tape(
        arranged.formula(),
        lowering.layout,
        lowering.grid,
        lowering.storage,
        lowering.report,
        lowering.tape.stream().filter(changes.negate()).toList(),
        lowering.tape.stream().filter(changes).toList(),
        value,
        sides,
        lowering.copies);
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
    if (node.op() == Op.INPUT || (!isOpen(node) && !context.readsX(node))) {
      return number(context.fold(node));
    }
    if (node.op().isOverRange()) {
      Expr total = totals.get(node);
      if (total == null) {
        report.add("global sums: a pass for the sums, then one for the gradient");
        total =
            node.op() == Op.SUM
                ? total(Map.of(node, 1.0))
                : new Maxima(this, node).within(new IterationDomain(List.of()));
        totals.put(node, total);
      }
      return total;
    }
    return node.op() == Op.READ ? pick(context.fold(node.operand(0)).value()) : node;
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

  /**
   * An array that holds the point in the user's order, so that what reads it often or out of order
   * finds it ready.
   */
  int copyOfX() {
    if (copies.isEmpty()) {
      var planes = new ArrayList<Piece>();
      for (int plane = 0; plane < layout.period(); plane++) {
        planes.add(
            new Piece(Box.of(0, layout.rows(plane)), graph.load(plane, 0))
                .moved(layout.base(plane)));
      }
      copy(planes);
      if (layout.interleaved()) {
        int[] positions = IntStream.range(0, layout.n()).toArray();
        storage.count(positions);
        copy(
            List.of(
                new Piece(
                    Box.of(0, layout.n()),
                    graph.gather(
                        inVectorOrder(positions), graph.position(positions, Address.flat(0))))));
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

  boolean isCopy(int array) {
    return copies.contains(array);
  }

  /** Where a loop of one axis finds the point. */
  int x() {
    return layout.period() == 1 ? 0 : copyOfX();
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
        (lattices.apply(atom).isPresent() ? fused : general).put(atom, addend.getValue());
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

  private Expr total(List<Piece> terms) {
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
    double first = context.fold(SumNodes.first(sum)).value();
    double count = Evaluator.count(first, context.fold(SumNodes.last(sum)).value());
    IterationDomain domain =
        IterationDomain.of(new IterationDomain.Range(SumNodes.variable(sum), first, (int) count));
    return List.of(over(domain).piece(SumNodes.term(sum)));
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
