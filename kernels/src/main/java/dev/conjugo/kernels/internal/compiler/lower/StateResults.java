package dev.conjugo.kernels.internal.compiler.lower;

import static java.util.Objects.requireNonNull;

import dev.conjugo.kernels.FormulaException;
import dev.conjugo.kernels.internal.compiler.bind.Context;
import dev.conjugo.kernels.internal.compiler.bind.Recurrence;
import dev.conjugo.kernels.internal.compiler.bind.Recurrence.Region;
import dev.conjugo.kernels.internal.compiler.bind.Recurrence.State;
import dev.conjugo.kernels.internal.compiler.rewrite.SumNodes;
import dev.conjugo.kernels.internal.compiler.syntax.Limits;
import dev.conjugo.kernels.internal.ir.Box;
import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.Graph;
import dev.conjugo.kernels.internal.ir.Linear;
import dev.conjugo.kernels.internal.ir.Lists;
import dev.conjugo.kernels.internal.ir.Op;
import dev.conjugo.kernels.internal.ir.Repeat;
import dev.conjugo.kernels.internal.ir.Rewriter;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.IntSummaryStatistics;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.function.UnaryOperator;

/**
 * What is kept of a recurrence's states for those who read them. A small recurrence keeps every
 * step. A large one keeps only the steps that are read, and works out sums over a step's entries in
 * that step's round.
 */
final class StateResults {
  /** So many steps, each a stride after the last. */
  private record Steps(int first, int stride, int count) {
    boolean has(int step) {
      return step >= first && (step - first) % stride == 0 && (step - first) / stride < count;
    }
  }

  /**
   * A recurrence is large if it has more entries than this share of a tape, and is wider than this.
   * That is 2 MB, from which on its steps leave the cache: the gradient of a heat equation of 3 MB
   * takes about two thirds of the time this way.
   */
  private static final int TAPE_SHARE = 128;

  private static final int NARROW = 64;

  private final Lowering lowering;
  private final Context context;
  private final Graph graph;
  private final Expr step;
  private final Map<Integer, State> states = new LinkedHashMap<>();
  private final boolean large;

  /** For each state's slot, the array that holds each choice of steps, row by row. */
  private final Map<Integer, Map<Steps, Integer>> arrays = new LinkedHashMap<>();

  StateResults(Lowering lowering, Recurrence recurrence) {
    this.lowering = lowering;
    context = lowering.context;
    graph = lowering.graph;
    step = recurrence.step();
    recurrence.states().forEach(state -> states.put(state.slot(), state));
    large =
        recurrence.states().stream()
            .anyMatch(
                state ->
                    state.width() > NARROW
                        && state.width() * state.steps().size()
                            > context.limits.tapeEntries / TAPE_SHARE);
  }

  List<State> states() {
    return List.copyOf(states.values());
  }

  State state(Expr read) {
    return requireNonNull(states.get(read.slot()));
  }

  boolean isRead(State state) {
    return arrays.containsKey(state.slot());
  }

  List<Integer> arrays() {
    return Lists.flatMap(arrays.values(), Map::values);
  }

  /** Changes the states' values. */
  void map(UnaryOperator<Expr> change) {
    states.replaceAll(
        (slot, state) ->
            new State(
                state.name(),
                slot,
                state.variables(),
                state.regions().stream()
                    .map(region -> new Region(region.box(), change.apply(region.value())))
                    .toList()));
  }

  private boolean isOwn(Expr node) {
    return node.op() == Op.STATE && states.containsKey(node.slot());
  }

  /** Makes a scalar state of each term of a sum over the steps. */
  Expr withTermsInRounds(Expr root) {
    return large
        ? new Rewriter(
                node ->
                    node.op() == Op.SUM
                            && SumNodes.hasFixedBounds(node)
                            && context.freeVariables(node).isEmpty()
                        ? inRounds(node)
                        : node)
            .apply(root)
        : root;
  }

  private Expr inRounds(Expr sum) {
    var terms = new HashMap<Expr, Expr>();
    sum.term()
        .nodes(
            node -> {
              boolean ofStep =
                  !node.op().isCondition()
                      && context.freeVariables(node).equals(Set.of(sum.variable()));
              if (ofStep) {
                lead(node, sum.variable())
                    .ifPresent(lead -> terms.put(node, asState(node, sum, lead)));
              }
              return !terms.containsKey(node);
            });
    return sum.withTerm(Rewriter.replacing(terms).apply(sum.term()));
  }

  /**
   * How far the latest step that a term reads is ahead of the variable, if all move with that and
   * little else does.
   */
  private OptionalInt lead(Expr term, Expr variable) {
    var leads = new IntSummaryStatistics();
    for (Expr node : term.nodes()) {
      if (isOwn(node)) {
        Linear lead = Linear.of(node.operand(0).minus(variable));
        if (!lead.atoms().isEmpty()) {
          return OptionalInt.empty();
        }
        leads.accept((int) lead.constant());
      }
      boolean movingRange =
          node.op().isOverRange()
              && context.freeVariables(node.first().plus(node.last())).contains(variable);
      // An ENTRY is the result of a later recurrence.
      if (node.op() == Op.ENTRY || (movingRange && node.contains(this::isOwn))) {
        return OptionalInt.empty();
      }
    }
    return leads.getCount() > 0 && leads.getMax() - leads.getMin() <= Limits.LAG
        ? OptionalInt.of(leads.getMax())
        : OptionalInt.empty();
  }

  private Expr asState(Expr term, Expr sum, int lead) {
    // Slots below 0 are no definition's, and each is used up before the next recurrence takes it.
    int slot = -1 - states.size();
    int first = (int) sum.first().value() + lead;
    var region =
        new Region(
            Box.of(first, first + (int) SumNodes.count(sum)),
            Rewriter.replacing(Map.of(sum.variable(), step.plus(-lead))).apply(term));
    states.put(slot, new State("", slot, List.of(), List.of(region)));
    return graph.state(slot, List.of(sum.variable().plus(lead)));
  }

  /** The expression with entries of arrays in place of this recurrence's states. */
  Expr fromArrays(Expr reader) {
    var ranges = new HashMap<Expr, Optional<IterationDomain.Range>>();
    for (Expr sum : reader.nodes().stream().filter(node -> node.op().isOverRange()).toList()) {
      ranges.merge(
          sum.variable(),
          SumNodes.hasFixedBounds(sum)
              ? Optional.of(IterationDomain.Range.of(sum))
              : Optional.empty(),
          (a, b) -> a.equals(b) ? a : Optional.empty());
    }
    return new Rewriter(node -> isOwn(node) ? fromArray(node, ranges) : node).apply(reader);
  }

  private Expr fromArray(Expr read, Map<Expr, Optional<IterationDomain.Range>> ranges) {
    State state = state(read);
    Linear when = Linear.of(read.operand(0));
    var steps = new Steps(state.steps().from(0), 1, state.steps().count(0));
    Expr row = read.operand(0).plus(-steps.first);
    if (large && when.atoms().isEmpty()) {
      steps = new Steps((int) when.constant(), 1, 1);
      row = graph.constant(0);
    } else if (large
        && when.isWholeAffine()
        && when.atoms().size() == 1
        && when.coefficient(when.firstAtom()) > 0) {
      IterationDomain.Range range =
          ranges.computeIfAbsent(when.firstAtom(), this::declared).orElse(null);
      double stride = when.coefficient(when.firstAtom());
      if (range != null && range.size() > 0 && range.size() < steps.count) {
        steps =
            new Steps((int) (when.constant() + stride * range.first()), (int) stride, range.size());
        row = range.variable().plus(-range.first());
      }
    }
    int array =
        arrays
            .computeIfAbsent(state.slot(), unused -> new LinkedHashMap<>())
            .computeIfAbsent(steps, kept -> allocate(state, kept));
    return graph.entry(array, row.times(state.width()).plus(state.index(read)));
  }

  private Optional<IterationDomain.Range> declared(Expr variable) {
    List<Expr> ends = context.range(variable);
    // A later recurrence's variables have a range for each of its regions.
    boolean ofRecurrence =
        context.recurrences.stream()
            .anyMatch(
                other ->
                    other.step().equals(variable)
                        || other.states().stream()
                            .anyMatch(state -> state.variables().contains(variable)));
    return ofRecurrence || ends.isEmpty() || !ends.stream().allMatch(Expr::isConstant)
        ? Optional.empty()
        : Optional.of(
            IterationDomain.Range.of(
                graph.sum(variable.slot(), ends.get(0), ends.get(1), variable)));
  }

  private int allocate(State state, Steps steps) {
    long entries = (long) state.width() * steps.count;
    if (entries > Limits.ENUMERATED_TERMS) {
      throw new FormulaException(
          "The formula is too large: it would keep %s steps of '%s', which is more than the limit of %s entries. Read fewer steps, or write the sum over the steps outermost."
              .formatted(steps.count, state.name(), Limits.ENUMERATED_TERMS));
    }
    return lowering.storage.scratch((int) entries);
  }

  /** The moves that keep a state's new values in some steps. Round 0 is the step {@code origin}. */
  List<Repeat.Move> stores(State state, int next, Box steps, int origin) {
    var moves = new ArrayList<Repeat.Move>();
    int width = state.width();
    arrays
        .getOrDefault(state.slot(), Map.of())
        .forEach(
            (kept, array) -> {
              Box span = Box.of(kept.first, kept.first + (kept.count - 1) * kept.stride + 1);
              if (!span.intersection(steps).isEmpty()) {
                moves.add(
                    Repeat.Move.store(
                        next,
                        array,
                        width,
                        kept.stride == 1 && span.contains(steps)
                            ? new Repeat.Evenly((long) (origin - kept.first) * width, width)
                            : round ->
                                kept.has(origin + round)
                                    ? (origin + round - kept.first) / kept.stride * width
                                    : Repeat.Starts.NONE));
              }
            });
    return moves;
  }
}
