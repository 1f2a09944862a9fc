package dev.conjugo.kernels.internal.compiler.autodiff;

import static java.util.Objects.requireNonNull;

import dev.conjugo.kernels.internal.compiler.autodiff.Recursion.Body;
import dev.conjugo.kernels.internal.compiler.layout.Storage;
import dev.conjugo.kernels.internal.compiler.syntax.Limits;
import dev.conjugo.kernels.internal.ir.Graph;
import dev.conjugo.kernels.internal.ir.Lists;
import dev.conjugo.kernels.internal.ir.Memo;
import dev.conjugo.kernels.internal.ir.Repeat.Carry;
import dev.conjugo.kernels.internal.ir.Repeat.Evenly;
import dev.conjugo.kernels.internal.ir.Repeat.Frame;
import dev.conjugo.kernels.internal.ir.Repeat.Move;
import dev.conjugo.kernels.internal.ir.Repeat.Run;
import dev.conjugo.kernels.internal.ir.Repeat.Starts;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;

/**
 * Differentiates a recursion by running its rounds backward. Each works its values out again from
 * the state that it had, which a tape holds. A long tape is kept only for a stretch of rounds, and
 * is written again from checkpoints (Griewank 1992).
 */
final class ReverseSweep {
  /** A state this narrow takes no more room on a tape than the data of its rounds do. */
  private static final int NARROW = 64;

  private final Recursion forward;
  private final Adjoints outer;
  private final Tape tape;
  private final Graph graph;
  private final Storage storage;

  /** For each carried array, that of the derivatives with respect to what it takes over. */
  private final Map<Integer, Integer> costates = new TreeMap<>();

  /** The derivatives with respect to each array that the rounds fill. */
  private final Memo<Integer, Integer> seeds = new Memo<>();

  /**
   * The arrays that take the derivatives with respect to those from outside, by that array and the
   * stride of its parts.
   */
  private final Map<List<Integer>, Integer> sums = new LinkedHashMap<>();

  private final Set<Integer> cleared = new TreeSet<>();

  ReverseSweep(Recursion forward, Adjoints outer) {
    this.forward = forward;
    this.outer = outer;
    tape = outer.tape;
    graph = tape.graph();
    storage = tape.storage();
    forward.carried().forEach(state -> costates.put(state, storage.scratch(storage.length(state))));
    cleared.addAll(costates.values());
  }

  void emit() {
    var bodies = new ArrayList<>(forward.bodies().stream().map(this::reversed).toList());
    if (sums.isEmpty()) {
      return;
    }
    int rounds = forward.runs().stream().mapToInt(Run::count).sum();
    Set<Integer> taped = statesReadBy(bodies);
    taped.removeIf(state -> loadFromResults(state, bodies));
    long width = taped.stream().mapToLong(storage::length).sum();
    boolean fits =
        width * rounds <= (width <= NARROW ? Limits.ENUMERATED_TERMS : tape.limits().tapeEntries);
    int stretch = fits ? rounds : (int) Math.ceil(Math.sqrt(rounds));
    List<Body> writers = fits ? forward.bodies() : replays(stretch, rounds);
    for (int state : taped) {
      int length = storage.length(state);
      Starts starts = fits ? new Evenly(0, length) : round -> round % stretch * length;
      keep(state, stretch, starts, writers, bodies);
    }
    bodies.addAll(fits ? List.of() : writers);
    int target = storage.scratch(1);
    outer.tasks.add(
        new Recursion(
            target,
            bodies,
            runs(stretch, rounds, !fits),
            List.copyOf(cleared),
            List.of(forward.target())));
    sums.forEach(
        (key, array) -> {
          outer.tasks.add(new Opaque.Output(array, target));
          outer.addArray(key.get(0), 0, array);
        });
  }

  private Body reversed(Body body) {
    Frame frame = body.frame();
    Adjoints inner =
        Adjoints.ofRound(
            tape.withTasks(body.tasks()),
            frame.carries().stream()
                .collect(
                    Collectors.toMap(Carry::next, this::costate, (a, b) -> a, LinkedHashMap::new)));
    var before = new ArrayList<>(frame.before());
    for (Move result : frame.after()) {
      if (outer.isRead(result.whole())) {
        Carry carry =
            frame.carries().stream()
                .filter(own -> own.next() == result.part())
                .findAny()
                .orElseThrow();
        before.add(
            result.reversed(
                costate(carry),
                seeds.get(result.whole(), () -> outer.ofArray(result.whole())),
                true));
      }
    }
    var inputs = new ArrayList<>(frame.before());
    body.shared(graph)
        .forEach(
            array -> inputs.add(Move.load(array, array, storage.length(array), new Evenly(0, 0))));
    List<Move> after =
        inputs.stream()
            .filter(input -> !storage.isConstant(input.whole()) && inner.isRead(input.part()))
            .map(input -> passedOn(input, inner.ofArray(input.part())))
            .toList();
    List<Carry> carries =
        frame.carries().stream()
            .map(carry -> new Carry(inner.ownArrayOf(carry.previous()), costate(carry)))
            .toList();
    return Body.of(
        tape, new Frame(before, after, carries), Lists.concat(body.tasks(), inner.tasks));
  }

  private int costate(Carry carry) {
    return requireNonNull(costates.get(carry.previous()));
  }

  /** Derivatives are added up, unless each entry gets them from one round alone. */
  private Move passedOn(Move input, int derivatives) {
    int stride = input.starts() instanceof Evenly evenly ? evenly.stride() : 0;
    int sum =
        sums.computeIfAbsent(
            List.of(input.whole(), stride),
            unused -> storage.scratch(storage.length(input.whole())));
    boolean adds =
        Math.abs(stride) < input.length()
            || forward.moves().stream().filter(move -> move.whole() == input.whole()).count() > 1;
    if (adds) {
      cleared.add(sum);
    }
    return input.reversed(derivatives, sum, adds);
  }

  /**
   * Has the readers load a state as the result of the round before, if all rounds keep theirs
   * anyway. Tells whether they do.
   */
  private boolean loadFromResults(int state, List<Body> reversed) {
    List<Optional<Move>> loads =
        forward.bodies().stream().map(body -> fromResults(state, body.frame())).distinct().toList();
    // No result comes before the first round.
    Body first = reversed.get(forward.runs().get(0).body());
    if (loads.size() != 1 || loads.get(0).isEmpty() || first.arraysRead(graph).contains(state)) {
      return false;
    }
    reversed.stream()
        .filter(body -> body.arraysRead(graph).contains(state))
        .forEach(body -> body.frame().before().add(loads.get(0).orElseThrow()));
    return true;
  }

  private static Optional<Move> fromResults(int state, Frame frame) {
    for (Move result : frame.after()) {
      if (frame.carries().contains(new Carry(result.part(), state))
          && result.starts() instanceof Evenly rows) {
        return Optional.of(
            Move.load(
                state,
                result.whole(),
                result.length(),
                new Evenly(rows.offset() - rows.stride(), rows.stride())));
      }
    }
    return Optional.empty();
  }

  private Set<Integer> statesReadBy(List<Body> bodies) {
    var read = new TreeSet<>(Lists.flatMap(bodies, body -> body.arraysRead(graph)));
    read.retainAll(costates.keySet());
    return read;
  }

  /** The bodies that run a stretch again, from the checkpoint at its start. */
  private List<Body> replays(int stretch, int rounds) {
    tape.report()
        .add(
            "checkpoints: the states of a recurrence are kept every "
                + stretch
                + " steps, and those between are worked out again");
    List<Body> replays =
        forward.bodies().stream()
            .map(
                body ->
                    Body.of(
                        tape,
                        new Frame(body.frame().before(), List.of(), carriesRead(body)),
                        body.tasks()))
            .toList();
    for (int state : statesReadBy(forward.bodies())) {
      int length = storage.length(state);
      keep(
          state,
          (rounds - 1) / stretch + 1,
          round -> round % stretch == 0 ? round / stretch * length : Starts.NONE,
          forward.bodies(),
          replays);
    }
    return replays;
  }

  private List<Carry> carriesRead(Body body) {
    Set<Integer> read = statesReadBy(forward.bodies());
    return body.frame().carries().stream()
        .filter(carry -> read.contains(carry.previous()))
        .toList();
  }

  /**
   * Has some bodies store a state in a new array of so many rows, and others load it from there.
   */
  private void keep(int state, int rows, Starts starts, List<Body> writers, List<Body> readers) {
    int length = storage.length(state);
    tape.limits().foresee((double) rows * length);
    int kept = storage.scratch(rows * length);
    writers.forEach(body -> body.frame().before().add(Move.store(state, kept, length, starts)));
    readers.forEach(body -> body.frame().before().add(Move.load(state, kept, length, starts)));
  }

  private List<Run> runs(int stretch, int rounds, boolean replays) {
    var runs = new ArrayList<Run>();
    for (int first = (rounds - 1) / stretch * stretch; first >= 0; first -= stretch) {
      int end = runs.size();
      for (Run run : forward.runs()) {
        int from = Math.max(first, run.first());
        int count = (int) Math.min((long) first + stretch, run.first() + run.count()) - from;
        if (count > 0) {
          runs.add(end, new Run(run.body(), from, count, true));
          if (replays) {
            runs.add(end++, new Run(forward.bodies().size() + run.body(), from, count, false));
          }
        }
      }
    }
    return runs;
  }
}
