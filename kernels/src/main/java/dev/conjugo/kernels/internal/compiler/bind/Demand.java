package dev.conjugo.kernels.internal.compiler.bind;

import static java.util.Objects.requireNonNull;

import dev.conjugo.kernels.internal.compiler.syntax.Limits;
import dev.conjugo.kernels.internal.compiler.syntax.Syntax;
import dev.conjugo.kernels.internal.ir.Box;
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
   */
  static void settle(List<Read> roots, Collection<Demand> all) {
    roots.forEach(read -> read.reach.from(Box.origin(0)).ifPresent(read.target::need));
    int named =
        all.stream()
            .flatMap(
                demand ->
                    Stream.concat(
                        demand.borders.stream(),
                        demand.waiting.values().stream().map(Demand::firstStep)))
            .filter(step -> step > -Reach.FURTHEST)
            .reduce(0, Math::min);
    boolean jumps =
        all.stream()
            .allMatch(
                demand ->
                    demand.reads.stream()
                        .noneMatch(
                            read ->
                                demand.cycle.contains(read.target) && read.reach.mayEndAnywhere()));
    while (all.stream().anyMatch(demand -> !demand.waiting.isEmpty())) {
      all.forEach(demand -> demand.follow(Math.max(1 - Reach.FURTHEST, named - MARGIN), jumps));
    }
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

  private void follow(int earliest, boolean jumps) {
    var now = new TreeMap<>(waiting);
    waiting.clear();
    now.forEach(
        (border, needed) -> {
          Box before = followed.get(border);
          if (before == null || !before.contains(needed)) {
            int last = needed.rank() - 1;
            Box sinceBorder =
                needed.with(
                    last,
                    Math.min(needed.from(last), Math.max(border, earliest - 1)),
                    needed.to(last));
            // What has gone back a step without spreading will do so as far as the base case.
            boolean repeats =
                jumps
                    && before != null
                    && before.with(last, -Reach.FURTHEST, before.to(last)).contains(needed);
            follow(border, repeats ? sinceBorder : needed, earliest);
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
