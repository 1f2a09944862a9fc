package dev.conjugo.kernels.internal.compiler.bind;

import static java.util.Objects.requireNonNull;

import dev.conjugo.kernels.internal.data.Data;
import dev.conjugo.kernels.internal.data.DenseData;
import dev.conjugo.kernels.internal.data.Operator;
import dev.conjugo.kernels.internal.data.SparseMatrix;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/**
 * The parameters and data of a plan, and what it has taken from them. Whatever reads their numbers
 * either is run again by a {@link #refill}, or makes them part of the structure.
 */
public final class InputArrays {
  /** Run again when one of these arrays has changed. False means that the plan no longer holds. */
  private record Use(Set<Integer> arrays, BooleanSupplier action) {}

  /** Whether there may be a refill. If not, every number is a constant. */
  final boolean vary;

  private final List<Data> arrays = new ArrayList<>();
  private final Map<String, Integer> named = new LinkedHashMap<>();
  private final Set<Integer> structural = new HashSet<>();
  private final List<Use> uses = new ArrayList<>();
  private final Set<Integer> changed = new HashSet<>();
  private final Set<SparseMatrix> rewritten = new LinkedHashSet<>();
  private boolean repeatable;

  InputArrays(boolean vary) {
    this.vary = vary;
  }

  /** The number of a name's array. Indices are copied, since a caller may reuse them. */
  int add(String name, Data values) {
    return named.computeIfAbsent(
        name, unused -> add(vary && !(values instanceof DenseData) ? values.copy() : values));
  }

  int add(Data values) {
    arrays.add(values);
    return arrays.size() - 1;
  }

  /** The number of an array that is worked out from another. */
  int derive(int source, Supplier<Data> recipe) {
    int array = add(recipe.get());
    repeat(Set.of(source), () -> replace(array, recipe.get()));
    return array;
  }

  Data get(int array) {
    return arrays.get(array);
  }

  /** Those that the user gave. */
  List<Data> named() {
    return named.values().stream().map(this::get).toList();
  }

  String name(int array) {
    return named.keySet().stream()
        .filter(name -> named.getOrDefault(name, -1) == array)
        .findFirst()
        .orElse("data" + array);
  }

  boolean mayChange(Set<Integer> read) {
    return vary && !structural.containsAll(read);
  }

  /** Whether what is being read now would be read again by a refill. */
  boolean isRepeatable() {
    return repeatable || !vary;
  }

  void makeStructural(int array) {
    if (vary && structural.add(array) && get(array) instanceof DenseData) {
      arrays.set(array, get(array).copy());
    }
  }

  <T> T repeatably(Supplier<T> work) {
    boolean before = repeatable;
    repeatable = true;
    try {
      return work.get();
    } finally {
      repeatable = before;
    }
  }

  void repeat(Set<Integer> read, BooleanSupplier action) {
    if (mayChange(read)) {
      uses.add(new Use(read, action));
    }
  }

  /** Overwrites the values of a matrix, which engines know by its identity. */
  boolean rewrite(SparseMatrix matrix, double[] values) {
    System.arraycopy(values, 0, requireNonNull(matrix.values()), 0, matrix.entries());
    rewritten.add(matrix);
    return true;
  }

  /** Gives the matrices that it overwrote, or nothing if the formula must be planned again. */
  Optional<Set<SparseMatrix>> refill(Map<String, Data> values) {
    changed.clear();
    rewritten.clear();
    boolean holds = vary;
    for (Map.Entry<String, Integer> input : named.entrySet()) {
      Data next = values.get(input.getKey());
      holds = holds && (next == null || replace(input.getValue(), next));
    }
    for (Use use : List.copyOf(uses)) {
      boolean stale = !Collections.disjoint(use.arrays, changed);
      holds = holds && (!stale || repeatably(use.action::getAsBoolean));
    }
    return holds ? Optional.of(Set.copyOf(rewritten)) : Optional.empty();
  }

  private boolean replace(int array, Data next) {
    Data old = get(array);
    if (old.getClass() != next.getClass() || !old.shape().equals(next.shape())) {
      return false;
    }
    if (old instanceof Operator) {
      return old.equals(next);
    }
    if (old instanceof SparseMatrix matrix && next instanceof SparseMatrix other) {
      changed.add(array);
      return matrix.hasPatternOf(other)
          && (IntStream.range(0, matrix.entries()).allMatch(k -> matrix.value(k) == other.value(k))
              || (!structural.contains(array) && rewrite(matrix, requireNonNull(other.values()))));
    }
    if (structural.contains(array)) {
      return LongStream.range(0, old.length())
          .allMatch(k -> Double.compare(old.get(k), next.get(k)) == 0);
    }
    arrays.set(array, next);
    changed.add(array);
    return true;
  }
}
