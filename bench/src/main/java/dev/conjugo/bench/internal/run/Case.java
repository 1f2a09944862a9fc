package dev.conjugo.bench.internal.run;

import java.util.Collections;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;

/**
 * A benchmark with a value for each of its parameters.
 *
 * @param benchmark the suite and the method, such as "Blas.dot"
 */
public record Case(String benchmark, Map<String, String> parameters) {
  public Case {
    parameters = Collections.unmodifiableMap(new TreeMap<>(parameters));
  }

  public Case with(String name, String value) {
    if (!parameters.containsKey(name)) {
      throw new IllegalArgumentException(benchmark + " has no parameter '" + name + "'");
    }
    var changed = new TreeMap<>(parameters);
    changed.put(name, value);
    return new Case(benchmark, changed);
  }

  /** The parameter's value; empty if the benchmark has no such parameter. */
  public String get(String name) {
    return parameters.getOrDefault(name, "");
  }

  public String suite() {
    return benchmark.substring(0, benchmark.indexOf('.'));
  }

  @Override
  public String toString() {
    return parameters.entrySet().stream()
        .map(Object::toString)
        .collect(Collectors.joining(" ", benchmark + " ", ""));
  }
}
