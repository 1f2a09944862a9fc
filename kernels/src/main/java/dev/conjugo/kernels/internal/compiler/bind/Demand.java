package dev.conjugo.kernels.internal.compiler.bind;

import static java.util.Objects.requireNonNull;

import dev.conjugo.kernels.internal.compiler.syntax.Limits;
import dev.conjugo.kernels.internal.compiler.syntax.Syntax;
import dev.conjugo.kernels.internal.ir.Box;
import dev.conjugo.kernels.internal.ir.Lists;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.IntUnaryOperator;
import java.util.stream.Stream;

/**
 * The entries of a recurrent definition that the formula needs, as a box for each stretch of steps
 * between its base cases. The last axis is the step.
 */
final class Demand {
  /** A use in a definition's body, or in the formula itself. */
  record Read(Syntax.Use use, Reach reach, Demand target) {}

  /**
   * Where data decides on the base case, it is looked for this far before any step that the formula
   * names.
   */
  private static final int MARGIN = 2 * Limits.LAG;

  final List<Read> reads = new ArrayList<>();

  /** By the first step of the stretch. */
  final TreeMap<Integer, Box> boxes = new TreeMap<>();

  private final TreeMap<Integer, Box> waiting = new TreeMap<>();
  private final Map<Integer, Box> followed = new HashMap<>();
  private final TreeSet<Integer> borders = new TreeSet<>(Set.of(-Reach.FURTHEST, Reach.FURTHEST));
  private final Set<Demand> cycle = new HashSet<>();

  /** Takes note of a use, which may be one of a definition on a cycle with this. */
  void add(Read read, boolean onCycle) {
    reads.add(read);
    if (onCycle) {
      cycle.add(read.target);
      read.reach.borders().forEach(borders::add);
    }
  }

  /**
   * Follows the formula's own reads through all definitions, until they lead to no further entry.
   *
   * @param lags the sum of the sizes of all lags
   */
  static void settle(List<Read> roots, Collection<Demand> all, long lags) {
    roots.forEach(read -> read.reach.from(Box.origin(0)).ifPresent(read.target::need));
    var borders = new TreeSet<>(Lists.flatMap(all, demand -> demand.borders));
    int named =
        Stream.concat(
                borders.tailSet(-Reach.FURTHEST, false).stream(),
                all.stream()
                    .flatMap(demand -> demand.waiting.values().stream())
                    .map(Demand::firstStep))
            .reduce(0, Math::min);
    int earliest = Math.max(1 - Reach.FURTHEST, named - MARGIN);
    // What goes back a step without spreading goes on so, until it comes near a base case.
    IntUnaryOperator skip =
        all.stream().anyMatch(Demand::mayEndAnywhere)
            ? step -> step
            : step ->
                (int)
                    Math.min(
                        step, Math.max(requireNonNull(borders.floor(step)) + lags, earliest - 1));
    while (all.stream().anyMatch(demand -> !demand.waiting.isEmpty())) {
      all.forEach(demand -> demand.follow(earliest, skip));
    }
  }

  private boolean mayEndAnywhere() {
    return reads.stream()
        .anyMatch(read -> cycle.contains(read.target) && read.reach.mayEndAnywhere());
  }

  private void need(Box box) {
    int last = box.rank() - 1;
    for (int border = requireNonNull(borders.floor(box.from(last))), next;
        border < box.to(last);
        border = next) {
      next = requireNonNull(borders.higher(border));
      waiting.merge(
          border,
          box.with(last, Math.max(border, box.from(last)), Math.min(next, box.to(last))),
          Box::hull);
    }
  }

  private void follow(int earliest, IntUnaryOperator skip) {
    var now = new TreeMap<>(waiting);
    waiting.clear();
    now.forEach(
        (border, needed) -> {
          Box before = followed.get(border);
          if (before == null || !before.contains(needed)) {
            int last = needed.rank() - 1;
            boolean repeats =
                before != null
                    && before.with(last, -Reach.FURTHEST, before.to(last)).contains(needed);
            follow(
                border,
                repeats
                    ? needed.with(last, skip.applyAsInt(firstStep(needed)), needed.to(last))
                    : needed,
                earliest);
          }
        });
  }

  private void follow(int border, Box box, int earliest) {
    followed.put(border, box);
    boxes.merge(border, box, Box::hull);
    for (Read read : reads) {
      Box reached = read.reach.from(box).orElse(null);
      if (reached != null && cycle.contains(read.target) && firstStep(reached) < earliest) {
        throw read.use.error(
            "The recurrence never reaches a first step: %s goes on to earlier ones for ever. Give it a base case, as in h[t] = if(t == 1, 1, 0.5*h[t-1]).",
            read.use.span().quote());
      }
      Optional.ofNullable(reached).ifPresent(read.target::need);
    }
  }

  private static int firstStep(Box box) {
    return box.from(box.rank() - 1);
  }
}
