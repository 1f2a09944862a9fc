package dev.conjugo.kernels.internal.compiler.lower;

import static java.util.Objects.requireNonNull;

import dev.conjugo.kernels.internal.compiler.autodiff.Opaque;
import dev.conjugo.kernels.internal.compiler.autodiff.Recursion;
import dev.conjugo.kernels.internal.compiler.autodiff.Tape;
import dev.conjugo.kernels.internal.compiler.autodiff.Task;
import dev.conjugo.kernels.internal.compiler.bind.BoundFormula;
import dev.conjugo.kernels.internal.compiler.bind.Recurrence;
import dev.conjugo.kernels.internal.compiler.bind.Recurrence.Region;
import dev.conjugo.kernels.internal.compiler.bind.Recurrence.State;
import dev.conjugo.kernels.internal.compiler.layout.Storage;
import dev.conjugo.kernels.internal.compiler.layout.Structure;
import dev.conjugo.kernels.internal.compiler.rewrite.ZerosInData;
import dev.conjugo.kernels.internal.compiler.syntax.Limits;
import dev.conjugo.kernels.internal.ir.Address;
import dev.conjugo.kernels.internal.ir.Box;
import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.Graph;
import dev.conjugo.kernels.internal.ir.IndexSetSplitting;
import dev.conjugo.kernels.internal.ir.Kinks;
import dev.conjugo.kernels.internal.ir.Linear;
import dev.conjugo.kernels.internal.ir.Lists;
import dev.conjugo.kernels.internal.ir.Op;
import dev.conjugo.kernels.internal.ir.Piece;
import dev.conjugo.kernels.internal.ir.Repeat;
import dev.conjugo.kernels.internal.ir.Rewriter;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Lowers a recurrence to a {@link Recursion}, with a body for each stretch of steps that have the
 * same form. What reads its states from outside reads arrays that the rounds fill.
 */
final class RecurrenceLowering {
  private static final int MOST_CASES = 64;

  private final Lowering lowering;
  private final BoundFormula formula;
  private final Graph graph;
  private final Storage storage;
  private final Expr step;
  private final StateResults results;

  private RecurrenceLowering(Lowering lowering, BoundFormula formula, Recurrence recurrence) {
    this.lowering = lowering;
    this.formula = formula;
    graph = lowering.graph;
    storage = lowering.storage;
    step = recurrence.step();
    results = new StateResults(lowering, recurrence);
  }

  /** Emits the formula's recurrences, and gives these expressions in terms of their results. */
  static List<Expr> lower(Lowering lowering, BoundFormula formula, List<Expr> roots) {
    List<RecurrenceLowering> all =
        lowering.context.recurrences.stream()
            .map(recurrence -> new RecurrenceLowering(lowering, formula, recurrence))
            .toList();
    for (int k = all.size() - 1; k >= 0; k--) {
      StateResults own = all.get(k).results;
      roots =
          roots.stream().map(own::withTermsInRounds).toList().stream()
              .map(own::fromArrays)
              .toList();
      all.subList(k + 1, all.size()).forEach(later -> later.results.map(own::fromArrays));
    }
    all.forEach(RecurrenceLowering::emit);
    return roots;
  }

  private void emit() {
    if (results.arrays().isEmpty()) {
      return;
    }
    List<State> states = results.states();
    var borders = new TreeSet<Integer>();
    for (Region region : Lists.flatMap(states, State::regions)) {
      borders.addAll(List.of(region.steps().from(0), region.steps().to(0)));
    }
    Map<Integer, List<Integer>> earlier = earlier(states);
    var bodies = new ArrayList<Recursion.Body>();
    var runs = new ArrayList<Repeat.Run>();
    for (int first : borders.headSet(borders.last())) {
      Box steps = Box.of(first, requireNonNull(borders.higher(first)));
      runs.add(new Repeat.Run(bodies.size(), first - borders.first(), steps.count(0), false));
      bodies.add(body(steps, borders.first(), earlier));
    }
    lowering.report.add(
        Structure.Path.GENERAL,
        "recurrence: %s steps of %s, with a reverse sweep for the gradient"
            .formatted(
                borders.last() - borders.first(),
                states.stream()
                    .map(State::name)
                    .filter(name -> !name.isEmpty())
                    .collect(Collectors.joining(", "))));
    int target = storage.scratch(1);
    lowering.emit(
        new Recursion(
            target, bodies, runs, Lists.flatMap(earlier.values(), lags -> lags), List.of()));
    results.arrays().forEach(array -> lowering.emit(new Opaque.Output(array, target)));
  }

  /**
   * By a state's slot, an array for each step that is looked back to. One that is read from outside
   * has at least one.
   */
  private Map<Integer, List<Integer>> earlier(List<State> states) {
    var lags = new HashMap<Integer, Integer>();
    for (Expr node : Expr.reachable(new Recurrence(step, states).values())) {
      if (node.op() == Op.STATE) {
        lags.merge(node.slot(), lag(node), Math::max);
      }
    }
    var earlier = new TreeMap<Integer, List<Integer>>();
    for (State state : states) {
      int count = Math.max(lags.getOrDefault(state.slot(), 0), results.isRead(state) ? 1 : 0);
      earlier.put(
          state.slot(),
          IntStream.range(0, count).mapToObj(lag -> storage.scratch(state.width())).toList());
    }
    return earlier;
  }

  private int lag(Expr read) {
    return (int) Linear.of(step.minus(read.operand(0))).constant();
  }

  private Recursion.Body body(Box steps, int origin, Map<Integer, List<Integer>> earlier) {
    var round = new Lowering(lowering);
    var inputs = new RoundInputs(lowering, step, steps, origin);
    var versions = new HashMap<Integer, List<Integer>>();
    var after = new ArrayList<Repeat.Move>();
    var carries = new ArrayList<Repeat.Carry>();
    for (State state : results.states()) {
      List<Integer> own =
          Lists.concat(
              List.of(storage.scratch(state.width())), requireNonNull(earlier.get(state.slot())));
      versions.put(state.slot(), own);
      after.addAll(results.stores(state, own.get(0), steps, origin));
      for (int lag = own.size() - 1; lag > 0; lag--) {
        carries.add(new Repeat.Carry(own.get(lag - 1), own.get(lag)));
      }
    }
    var toEntries =
        new Rewriter(
            node ->
                node.op() == Op.STATE
                    ? graph.entry(
                        requireNonNull(versions.get(node.slot())).get(lag(node)),
                        results.state(node).index(node))
                    : node);
    for (State state : results.states()) {
      Box extent = state.entries();
      var pieces = new ArrayList<Piece>();
      for (Piece part : cases(state, steps)) {
        IterationDomain domain = domain(state, part.box());
        Piece values =
            round.over(domain).piece(toEntries.apply(inputs.separate(part.value(), domain)));
        pieces.add(
            values.moved(
                IntStream.range(0, extent.rank())
                    .map(axis -> part.box().from(axis) - extent.from(axis))
                    .toArray()));
      }
      Box fromZero = Box.of(extent.rank(), axis -> 0, extent::count);
      round.emit(
          new Task.Fill(
              requireNonNull(versions.get(state.slot())).get(0),
              Address.dense(fromZero, Box.ALL_AXES),
              pieces.isEmpty() ? List.of(new Piece(fromZero, graph.constant(0))) : pieces));
    }
    Tape tape = round.tape(formula, graph.constant(0), graph.constant(0));
    tape.constants().forEach(lowering::emit);
    return Recursion.Body.of(tape, new Repeat.Frame(inputs.loads, after, carries), tape.tasks());
  }

  /**
   * A state's value in these steps, cut at its boundaries. The pieces are in terms of its
   * variables.
   */
  private List<Piece> cases(State state, Box steps) {
    Region region =
        state.regions().stream().filter(own -> own.steps().contains(steps)).findAny().orElse(null);
    if (region == null) {
      return List.of();
    }
    Expr guarded = ZerosInData.guard(formula.with(withFixedIndices(region.value()))).value();
    Expr value = Kinks.averaged(guarded, lowering.context::readsX);
    int last = state.variables().size();
    Box box = region.box().with(last, steps.from(0), steps.to(0));
    value =
        split(new Piece(box, value), Lists.concat(state.variables(), List.of(step)), 1)
            .get(0)
            .value();
    return split(new Piece(state.entriesOf(box), value), state.variables(), MOST_CASES);
  }

  private List<Piece> split(Piece piece, List<Expr> variables, int most) {
    var coordinates = new HashMap<Expr, Expr>();
    IntStream.range(0, variables.size())
        .forEach(axis -> coordinates.put(variables.get(axis), graph.index(axis)));
    var back = new Rewriter(node -> node.op() == Op.INDEX ? variables.get(node.slot()) : node);
    return IndexSetSplitting.of(
            piece.with(Rewriter.replacing(coordinates).apply(piece.value())),
            most,
            lowering.context.limits::work)
        .stream()
        .map(part -> part.with(back.apply(part.value())))
        .toList();
  }

  /**
   * Every round reads the same entries. So an index that changes with the step picks one term of a
   * sum.
   */
  private Expr withFixedIndices(Expr value) {
    return new Rewriter(node -> node.op() == Op.STATE ? withFixedIndices(node, 1) : node)
        .apply(value);
  }

  private Expr withFixedIndices(Expr read, int from) {
    for (int k = from; k < read.operands().size(); k++) {
      if (lowering.context.freeVariables(read.operand(k)).contains(step)) {
        Box entries = results.state(read).entries();
        int axis = entries.rank() - k;
        // The formula's own variables are numbered from 0, and stay far below this.
        Expr any = graph.variable(Integer.MAX_VALUE / 2 + Limits.ARGUMENTS * read.id() + k);
        var indices = new ArrayList<>(read.operands());
        indices.set(k, any);
        Expr term =
            withFixedIndices(graph.state(read.slot(), indices), k + 1)
                .where(any.apply(Op.EQUAL, read.operand(k)));
        return graph.sum(
            any.slot(),
            graph.constant(entries.from(axis)),
            graph.constant(entries.to(axis) - 1),
            term);
      }
    }
    return read;
  }

  private IterationDomain domain(State state, Box box) {
    return state.variables().isEmpty()
        ? IterationDomain.single(graph)
        : new IterationDomain(
            IntStream.range(0, box.rank())
                .<IterationDomain.Axis>mapToObj(
                    axis ->
                        new IterationDomain.Range(
                            state.variables().get(axis), box.from(axis), box.count(axis)))
                .toList());
  }
}
