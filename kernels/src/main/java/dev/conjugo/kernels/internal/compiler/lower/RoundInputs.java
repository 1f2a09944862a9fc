package dev.conjugo.kernels.internal.compiler.lower;

import dev.conjugo.kernels.internal.compiler.bind.Context;
import dev.conjugo.kernels.internal.compiler.bind.SparseFactor;
import dev.conjugo.kernels.internal.compiler.layout.Storage;
import dev.conjugo.kernels.internal.compiler.lower.IterationDomain.Range;
import dev.conjugo.kernels.internal.ir.Address;
import dev.conjugo.kernels.internal.ir.Box;
import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.Graph;
import dev.conjugo.kernels.internal.ir.Memo;
import dev.conjugo.kernels.internal.ir.Op;
import dev.conjugo.kernels.internal.ir.Repeat;
import dev.conjugo.kernels.internal.ir.Rewriter;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Takes out of a recurrence's rounds what does not read its states. That is worked out for all
 * steps at once, in vector code, and each round loads its own part.
 */
final class RoundInputs {
  /** A part may span this many entries for each that is read. */
  private static final int MOST_GAPS = 2;

  /** Any value may be kept for all steps if it has so few entries in each, or in all. */
  private static final int NARROW = 64;

  private static final int FEW = 1 << 19;

  final List<Repeat.Move> loads = new ArrayList<>();

  private final Lowering outer;
  private final Context context;
  private final Graph graph;
  private final Range steps;

  /** The round of the first of these steps. */
  private final int firstRound;

  private final Memo<List<Object>, Expr> taken = new Memo<>();

  RoundInputs(Lowering outer, Expr step, Box steps, int origin) {
    this.outer = outer;
    context = outer.context;
    graph = outer.graph;
    this.steps = new Range(step, steps.from(0), steps.count(0));
    firstRound = steps.from(0) - origin;
  }

  /** A value on a domain, in terms of states, data that all rounds share, and entries of arrays. */
  Expr separate(Expr value, IterationDomain domain) {
    var ranges = new LinkedHashMap<Expr, Range>(Map.of(steps.variable(), steps));
    for (int axis = domain.axes().size() - 1; axis >= 0; axis--) {
      var range = (Range) domain.axes().get(axis);
      ranges.put(range.variable(), range);
    }
    return new Within(ranges, Expr.dependents(List.of(value), node -> node.op() == Op.STATE))
        .separate(value);
  }

  /** The part of a value that lies inside some sums. */
  private final class Within {
    /** Of the variables, the outermost first. */
    private final Map<Expr, Range> ranges;

    private final Set<Expr> readStates;

    Within(Map<Expr, Range> ranges, Set<Expr> readStates) {
      this.ranges = ranges;
      this.readStates = readStates;
    }

    Expr separate(Expr value) {
      var parts = new HashMap<Expr, Expr>();
      value.nodes(
          node -> {
            if (node.op() == Op.STATE || !(context.readsX(node) || movesWithStep(node))) {
              parts.put(node, node);
            } else if (goesWhole(node)) {
              parts.put(node, taken.get(List.of(node, domain(node)), () -> input(node)));
            } else if (node.op().isOverRange()) {
              parts.put(
                  node,
                  graph.rebuild(
                      node,
                      List.of(node.first(), node.last(), inside(node).separate(node.term()))));
            } else if (node.op().isRead()) {
              parts.put(
                  node, Context.isX(node) ? graph.entry(outer.copyOfX(), node.operand(0)) : node);
            }
            return !parts.containsKey(node);
          });
      return Rewriter.replacing(parts).apply(value);
    }

    private boolean goesWhole(Expr node) {
      if (readStates.contains(node) || node.op().isCondition() || context.isOperator(node)) {
        return false;
      }
      if (node.op().isOverRange()
          || (!node.op().isArithmetic() && node.op() != Op.LOOKUP && movesWithStep(node))) {
        return true;
      }
      long entries = domain(node).size();
      return !SparseFactor.occursIn(node)
          && entries
              <= Math.max(
                  FEW,
                  movesWithStep(node)
                      ? (long) NARROW * steps.size()
                      : node.op().isRead() ? outer.layout.n() : widest());
    }

    private long widest() {
      return ranges.values().stream()
          .skip(1)
          .mapToLong(Range::size)
          .reduce(1, (a, b) -> Math.min(a * b, outer.layout.n()));
    }

    /** A range that moves stands as all the values that it takes. */
    private Within inside(Expr sum) {
      IterationDomain around = domain(sum.first().plus(sum.last()));
      Tabulator.Extent extent = outer.tables.extent(sum, around);
      var all = new LinkedHashMap<>(ranges);
      all.remove(sum.variable());
      all.put(
          sum.variable(),
          new Range(
              sum.variable(), extent.terms() == 0 ? 0 : extent.least(), (int) extent.width()));
      return new Within(all, readStates);
    }

    private IterationDomain domain(Expr node) {
      var axes = new ArrayList<IterationDomain.Axis>(ranges.values());
      Collections.reverse(axes);
      return new IterationDomain(axes).of(context.freeVariables(node));
    }

    private Expr input(Expr node) {
      IterationDomain own = domain(node);
      if (own.size() == 0) {
        return graph.constant(0);
      }
      DomainLowering all = outer.over(own.axes().isEmpty() ? IterationDomain.single(graph) : own);
      if (!movesWithStep(node)) {
        return graph.entry(all.array(node, all.domain.address()), index(own.address(), own));
      }
      Expr value = all.piece(node).value();
      boolean inPlace = value.op() == Op.LOAD && !Storage.isPlane(value.slot());
      if (inPlace && isCompact(value.address(), own)) {
        return part(value.slot(), value.address(), own, null);
      }
      boolean pickedByStep =
          value.picksRows() && value.operand(0).axes() == 1 << (own.axes().size() - 1);
      if (pickedByStep && own.size() > FEW && isCompact(value.address(), own)) {
        return part(value.slot(), value.address(), own, value.operand(0));
      }
      return part(all.array(node, own.address()), own.address(), own, null);
    }
  }

  private boolean movesWithStep(Expr node) {
    return context.freeVariables(node).contains(steps.variable());
  }

  /** The last axis of the domain is the step. */
  private static Box firstStep(IterationDomain domain) {
    return domain.box().with(domain.axes().size() - 1, 0, 1);
  }

  private static boolean isCompact(Address address, IterationDomain domain) {
    Box box = firstStep(domain);
    return address.most(box) - address.least(box) < MOST_GAPS * box.size();
  }

  /** Loads each round's entries of an array, from rows that a POSITION may pick. */
  private Expr part(int array, Address address, IterationDomain domain, @Nullable Expr rows) {
    Box box = firstStep(domain);
    int least = (int) address.least(box);
    int length = (int) address.most(box) - least + 1;
    int stride = address.stride(box.rank() - 1);
    int part = outer.storage.partOf(array, length);
    loads.add(
        Repeat.Move.load(
            part,
            array,
            length,
            rows == null
                ? new Repeat.Evenly(least - (long) stride * firstRound, stride)
                : round -> least + rows.table()[rows.offset() + round - firstRound]));
    return graph.entry(part, index(address.along(~(1 << (box.rank() - 1))).plus(-least), domain));
  }

  /** An address as an index in terms of the variables, counted from 1. */
  private Expr index(Address address, IterationDomain domain) {
    Expr index = graph.constant(address.offset() + 1.0);
    for (int axis = 0; axis < domain.axes().size(); axis++) {
      var range = (Range) domain.axes().get(axis);
      index = index.plus(range.variable().plus(-range.first()).times(address.stride(axis)));
    }
    return index;
  }
}
