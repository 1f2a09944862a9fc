package dev.conjugo.kernels.internal.formula;

import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.Linear;
import dev.conjugo.kernels.internal.ir.Op;
import dev.conjugo.kernels.internal.ir.Rewriter;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/** {@code logsumexp} and {@code prod}, in terms of sums. Each takes the sum of its terms. */
final class Reductions {
  /** A range of up to this many is written out, which keeps it exact. */
  private static final int MOST_TERMS = 32;

  private static final int MOST_OPERATIONS = 20_000;

  /**
   * T log sum exp(e/T) is within 21 T of the largest of 1e9 terms, and so is shift enough for the
   * next T. The first one takes terms up to 709 T in size.
   */
  private static final double[] TEMPERATURES = {1024, 32, 1};

  private final Context context;
  private final Supplier<Expr> newVariable;

  Reductions(Context context, Supplier<Expr> newVariable) {
    this.context = context;
    this.newVariable = newVariable;
  }

  Expr logSumExp(Expr sum) {
    return folded(terms(sum).map(Reductions::logSumExpOf).orElseGet(() -> longLogSumExp(sum)));
  }

  /** The value does not depend on the shift, so that needs no derivative. */
  static Expr logSumExpOf(List<Expr> terms) {
    if (terms.size() == 1) {
      return terms.get(0);
    }
    Expr shift = terms.stream().reduce((a, b) -> a.apply(Op.FROZEN_MAX, b)).orElseThrow();
    Expr total =
        terms.stream().map(e -> e.minus(shift).apply(Op.EXP)).reduce(Expr::plus).orElseThrow();
    return shift.plus(total.apply(Op.LOG));
  }

  private Expr longLogSumExp(Expr sum) {
    Expr shift = sum.graph().constant(0);
    for (double temperature : TEMPERATURES) {
      Expr estimate = shift.plus(logOfShifted(sum, shift, temperature).times(temperature));
      shift = frozen(estimate);
    }
    return shift.plus(logOfShifted(sum, shift, 1));
  }

  private Expr logOfShifted(Expr sum, Expr shift, double temperature) {
    return over(sum, e -> e.minus(shift).times(1 / temperature).apply(Op.EXP)).apply(Op.LOG);
  }

  static Expr frozen(Expr value) {
    return value.apply(Op.FROZEN_MAX, value);
  }

  Expr product(Expr sum) {
    return folded(
        terms(sum)
            .map(factors -> factors.stream().reduce(Expr::times).orElseThrow())
            .orElseGet(() -> longProduct(sum)));
  }

  /** By logarithms. Up to two factors that are 0 stay outside those, for the derivatives' sake. */
  private Expr longProduct(Expr sum) {
    Expr zero = sum.graph().constant(0);
    Expr one = sum.graph().constant(1);
    Expr size = over(sum, e -> ifZero(e, zero, e.apply(Op.ABS).apply(Op.LOG))).apply(Op.EXP);
    Expr pairs = over(sum, e -> e.apply(Op.LESS, zero).select(one, zero)).times(0.5);
    Expr others = ifZero(pairs.minus(pairs.apply(Op.FLOOR)), size, size.negate());
    Expr zeros = over(sum, e -> ifZero(e, one, zero));
    Expr single = over(sum, e -> ifZero(e, e, zero));
    Expr pair = single.squared().minus(over(sum, e -> ifZero(e, e.squared(), zero))).times(0.5);
    Expr vanishing = ifZero(zeros.plus(-1), single, ifZero(zeros.plus(-2), pair, zero));
    return ifZero(zeros, others, others.times(vanishing));
  }

  private static Expr ifZero(Expr e, Expr then, Expr otherwise) {
    return e.apply(Op.EQUAL, e.graph().constant(0)).select(then, otherwise);
  }

  /**
   * The sum of a function of each term. It has a variable of its own, since one may lie inside
   * another.
   */
  private Expr over(Expr sum, UnaryOperator<Expr> function) {
    Expr variable = newVariable.get();
    Expr term = function.apply(termAt(sum, variable));
    return folded(sum.graph().sum(variable.slot(), sum.operand(0), sum.operand(1), term));
  }

  private static Expr termAt(Expr sum, Expr index) {
    return Rewriter.replacing(sum.graph().variable(sum.slot()), index).apply(sum.operand(2));
  }

  private Expr folded(Expr value) {
    return context.readsX(value) || !context.freeVariables(value).isEmpty()
        ? value
        : context.fold(value);
  }

  /** Its terms, if they are few and there is one. */
  private static Optional<List<Expr>> terms(Expr sum) {
    Expr first = sum.operand(0);
    Linear width = Linear.of(sum.operand(1).minus(first));
    double count = width.constant() + 1;
    if (!width.atoms().isEmpty()
        || count < 1
        || count > MOST_TERMS
        || count * Expr.reachable(List.of(sum)).size() > MOST_OPERATIONS) {
      return Optional.empty();
    }
    return Optional.of(
        IntStream.range(0, (int) count).mapToObj(k -> termAt(sum, first.plus(k))).toList());
  }
}
