package dev.conjugo.compare.internal.report;

import dev.conjugo.compare.internal.results.Instance;
import dev.conjugo.compare.internal.results.Measurement;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/**
 * Runs arranged for comparison, and the statistics over them.
 *
 * @param rows for each problem and size that every method has run, the runs in the methods' order
 */
public record RunMatrix(List<String> methods, List<List<Measurement>> rows) {
  /** Andrei compares two runs only when they reach the same value, to within this. */
  static final double AGREEMENT = 1e-3;

  /** On how many problems one method was better than another, worse, or neither. */
  public record Wins(int better, int worse, int equal) {
    public int total() {
      return better + worse + equal;
    }

    @Override
    public String toString() {
      return better + " / " + worse + " / " + equal;
    }
  }

  /** Methods and problems keep the order in which they first appear. */
  public static RunMatrix of(List<Measurement> runs) {
    List<String> methods = runs.stream().map(Measurement::method).distinct().toList();
    Map<Instance, Map<String, Measurement>> byInstance = new LinkedHashMap<>();
    for (Measurement run : runs) {
      byInstance
          .computeIfAbsent(run.instance(), instance -> new LinkedHashMap<>())
          .put(run.method(), run);
    }
    return new RunMatrix(
        methods,
        byInstance.values().stream()
            .filter(row -> row.size() == methods.size())
            .map(
                row -> methods.stream().map(name -> Objects.requireNonNull(row.get(name))).toList())
            .toList());
  }

  /** What each row is about. */
  public List<Instance> instances() {
    return rows.stream().map(row -> row.get(0).instance()).toList();
  }

  /** The place of a method in each row. */
  public int column(String method) {
    if (!methods.contains(method)) {
      throw new IllegalArgumentException("No method '" + method + "' among " + methods);
    }
    return methods.indexOf(method);
  }

  /** The same problems, with these methods alone. */
  public RunMatrix only(List<String> names) {
    return new RunMatrix(
        names,
        rows.stream()
            .map(row -> names.stream().map(name -> row.get(column(name))).toList())
            .toList());
  }

  public int solved(int method) {
    return (int) rows.stream().filter(row -> row.get(method).solved()).count();
  }

  /** Dolan and Moré's ratios to the best method, ascending, for the problems that it solved. */
  public double[] ratios(int method, Cost cost) {
    return rows.stream()
        .filter(row -> row.get(method).solved())
        .mapToDouble(row -> cost.of(row.get(method)) / least(row, cost))
        .sorted()
        .toArray();
  }

  /** The problems on which no method did better. */
  public int best(int method, Cost cost) {
    return (int)
        rows.stream()
            .filter(row -> row.get(method).solved())
            .filter(row -> cost.of(row.get(method)) == least(row, cost))
            .count();
  }

  /** The problems that every method solved. */
  public List<List<Measurement>> solvedByAll() {
    return rows.stream().filter(row -> row.stream().allMatch(Measurement::solved)).toList();
  }

  /** The geometric mean over {@link #solvedByAll}; NaN if there are none. */
  public double mean(int method, Cost cost) {
    return Math.exp(
        solvedByAll().stream()
            .mapToDouble(row -> Math.log(cost.of(row.get(method))))
            .average()
            .orElse(Double.NaN));
  }

  /** Andrei's counts. A failed run loses to a solved one, however early it gave up. */
  public Wins wins(int method, int rival, Cost cost) {
    int better = 0;
    int worse = 0;
    int agreeing = 0;
    for (List<Measurement> row : rows) {
      Measurement ours = row.get(method);
      Measurement theirs = row.get(rival);
      if (Math.abs(ours.f() - theirs.f()) < AGREEMENT) {
        agreeing++;
        better += cost.prefers(ours, theirs) ? 1 : 0;
        worse += cost.prefers(theirs, ours) ? 1 : 0;
      }
    }
    return new Wins(better, worse, agreeing - better - worse);
  }

  public static double least(List<Measurement> row, Cost cost) {
    return row.stream().mapToDouble(cost::of).min().orElseThrow();
  }
}
