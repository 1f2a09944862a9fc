package dev.conjugo.kernels.internal.compiler.bind;

import static java.util.Objects.requireNonNull;

import dev.conjugo.kernels.FormulaException;
import dev.conjugo.kernels.internal.compiler.syntax.Syntax;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * When each definition of a recurrence is worked out. In step s, one with a delay of d gives its
 * value at s - d. One that is only read a step later is delayed, and so need not be kept.
 */
final class Delays {
  /** A use whose first argument is the reader's own less this. */
  record Lag(Syntax.Use use, String reader, int steps) {}

  /**
   * In parts of a step. Each use takes one part off, which orders the definitions within a step.
   */
  private final Map<String, Long> times = new HashMap<>();

  private final int parts;

  /** By the shortest paths of Bellman and Ford, from the definitions that are read from outside. */
  Delays(List<Lag> lags, Set<String> readFromOutside) {
    parts = 1 + (int) lags.stream().map(Lag::reader).distinct().count();
    readFromOutside.forEach(name -> times.put(name, 0L));
    var causes = new HashMap<String, Lag>();
    for (int round = 0; ; round++) {
      Lag latest = null;
      for (Lag lag : lags) {
        Long reader = times.get(lag.reader);
        long time = reader == null ? Long.MAX_VALUE : reader + (long) lag.steps * parts - 1;
        if (time < times.getOrDefault(lag.use.name(), Long.MAX_VALUE)) {
          times.put(lag.use.name(), time);
          causes.put(lag.use.name(), lag);
          latest = lag;
        }
      }
      if (latest == null) {
        return;
      }
      if (round == parts) {
        throw onCycle(latest, causes);
      }
    }
  }

  private FormulaException onCycle(Lag lag, Map<String, Lag> causes) {
    for (int back = 0; back < parts; back++) {
      lag = causes.getOrDefault(lag.reader, lag);
    }
    return lag.use.error(
        "'%s' is defined in terms of itself. That needs an earlier step: each cycle must lower the first argument, as h[t-1] does in h[t].",
        lag.use.name());
  }

  int of(String name) {
    return (int) -Math.floorDiv(-requireNonNull(times.get(name)), parts);
  }

  /** Puts a definition after those that it reads in the same step. */
  Comparator<String> order() {
    return Comparator.comparingLong(
        name -> requireNonNull(times.get(name)) - (long) of(name) * parts);
  }
}
