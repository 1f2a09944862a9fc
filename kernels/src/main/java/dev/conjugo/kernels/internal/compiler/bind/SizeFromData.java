package dev.conjugo.kernels.internal.compiler.bind;

import dev.conjugo.kernels.FormulaException;
import dev.conjugo.kernels.internal.data.Data;
import dev.conjugo.kernels.internal.data.SparseMatrix;
import dev.conjugo.kernels.internal.ir.Expr;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Finds the number of variables that a formula's data settles. */
public record SizeFromData(
    Formula formula, Map<String, Double> parameters, Map<String, Data> data) {

  /**
   * The most variables that the data allows. Where it allows any number, as a matrix does whose
   * columns are summed up to {@code cols(A)}, the fewest that it needs.
   */
  public static OptionalInt of(
      Formula formula, Map<String, Double> parameters, Map<String, Data> data) {
    OptionalInt declared = formula.declaredSize(parameters, data);
    if (declared.isPresent()) {
      return declared;
    }
    var sizes = new SizeFromData(formula, parameters, data);
    var lengths = new TreeSet<Long>();
    var sides = new TreeSet<Long>();
    for (Data array : data.values()) {
      lengths.add(array.length());
      if (array.columns() > 1 || array instanceof SparseMatrix) {
        // One more than the columns makes room for an intercept.
        sides.addAll(List.of((long) array.rows(), (long) array.columns(), array.columns() + 1L));
      }
    }
    lengths.addAll(sides);
    Stream<Long> most = lengths.descendingSet().stream().filter(sizes::isMost);
    Stream<Long> fewest = sides.stream().filter(sizes::isFewest);
    return Stream.concat(most, fewest).mapToInt(Long::intValue).findFirst();
  }

  private boolean isMost(long n) {
    return takes(n) && !takes(n + 1) && !takes(2 * n) && !takes(4 * n);
  }

  /** Not if a read such as x[n] moves with n: it may be meant to lie past the others. */
  private boolean isFewest(long n) {
    return takes(n) && !takes(n - 1) && fixedReads(n).equals(fixedReads(n + 1));
  }

  private boolean takes(long n) {
    return bind(n).isPresent();
  }

  private Set<Double> fixedReads(long n) {
    return bind(n).stream()
        .flatMap(bound -> bound.value().nodes().stream())
        .filter(Context::isX)
        .map(read -> read.operand(0))
        .filter(Expr::isConstant)
        .map(Expr::value)
        .collect(Collectors.toSet());
  }

  private Optional<BoundFormula> bind(long n) {
    try {
      return Optional.of(formula.bind(Math.toIntExact(n), parameters, data));
    } catch (FormulaException | ArithmeticException unfit) {
      return Optional.empty();
    }
  }
}
