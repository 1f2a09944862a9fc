package dev.conjugo.kernels.internal.compiler.bind;

import dev.conjugo.kernels.internal.compiler.syntax.Syntax;
import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.Graph;
import dev.conjugo.kernels.internal.ir.Linear;
import dev.conjugo.kernels.internal.ir.Op;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/** {@code logsumexp} and {@code prod}, in terms of sums. Each takes the sum of its terms. */
public final class Reductions {
  /** A range of up to this many is written out, which keeps it exact. */
  private static final int MOST_TERMS = 32;

  /** Outside any loop, each term would be a read at a fixed index, with a gradient of its own. */
  private static final int MOST_FIXED_TERMS = 8;

  private static final int MOST_OPERATIONS = 20_000;

  /** Up to this length, it costs little to give each range a sum and a shift of its own. */
  private static final int SHORTEST_SCAN = 500;

  private final Context context;
  private final Supplier<Expr> newVariable;

  Reductions(Context context, Supplier<Expr> newVariable) {
    this.context = context;
    this.newVariable = newVariable;
  }

  Expr logSumExp(Expr sum) {
    return context.fold(
        terms(sum)
            .filter(
                terms -> terms.size() <= MOST_FIXED_TERMS || !context.freeVariables(sum).isEmpty())
            .filter(unused -> !new SumForms(context).holdsMatrices(sum))
            .map(Reductions::logSumExpOf)
            .orElseGet(() -> longLogSumExp(sum)));
  }

  static Expr ofNoTerms(Syntax.Reduction reduction, Graph graph) {
    return graph.constant(
        switch (reduction) {
          case SUM -> 0;
          case PROD -> 1;
          case LOGSUMEXP -> Double.NEGATIVE_INFINITY;
        });
  }

  /** Of at least one term. */
  static Expr ofTerms(Syntax.Reduction reduction, List<Expr> terms) {
    return switch (reduction) {
      case SUM -> terms.stream().reduce(Expr::plus).orElseThrow();
      case PROD -> terms.stream().reduce(Expr::times).orElseThrow();
      case LOGSUMEXP -> logSumExpOf(terms);
    };
  }

  static Expr logSumExpOf(List<Expr> terms) {
    if (terms.size() == 1) {
      return terms.get(0);
    }
    Expr largest = terms.stream().reduce((a, b) -> a.apply(Op.FROZEN_MAX, b)).orElseThrow();
    return fromLargest(largest, each -> terms.stream().map(each).reduce(Expr::plus).orElseThrow());
  }

  private Expr longLogSumExp(Expr sum) {
    if (isScanned(sum)) {
      return sum.graph().overRange(Op.LOG_SUM_EXP, sum.slot(), sum.first(), sum.last(), sum.term());
    }
    return fromLargest(largest(sum, sum.first(), sum.last()), function -> over(sum, function));
  }

  /** Whether the range moves far, in a loop too long to be written out, while the terms stay. */
  private boolean isScanned(Expr sum) {
    Set<Expr> outer = context.freeVariables(sum);
    Predicate<Expr> isLong =
        variable -> greatest(variable).value() + greatest(variable.negate()).value() >= MOST_TERMS;
    return context.readsX(sum)
        && Set.of(sum.variable()).containsAll(context.freeVariables(sum.term()))
        && outer.stream().anyMatch(isLong)
        && greatest(sum.last()).value() + greatest(sum.first().negate()).value() >= SHORTEST_SCAN;
  }

  /**
   * The value does not depend on the shift, so that needs no derivative. The 1 of the largest term
   * stays out of the sum, where it would swamp the digits of the others.
   */
  private static Expr fromLargest(Expr largest, Function<UnaryOperator<Expr>, Expr> sumOf) {
    Expr shift = finite(largest);
    UnaryOperator<Expr> tie = e -> e.constant(1).where(e.apply(Op.EQUAL, shift));
    Expr others = sumOf.apply(e -> e.minus(shift).apply(Op.EXP).minus(tie.apply(e)));
    return shift.plus(others.plus(sumOf.apply(tie).plus(-1)).apply(Op.LOG1P));
  }

  private Expr largest(Expr sum, Expr first, Expr last) {
    Expr variable = newVariable.get();
    context.declare(variable, first, last);
    Expr largest =
        sum.graph().overRange(Op.LARGEST, variable.slot(), first, last, sum.termAt(variable));
    return frozen(context.fold(largest));
  }

  /** The greatest value that a bound takes in the loops around it. */
  private Expr greatest(Expr bound) {
    while (!context.freeVariables(bound).isEmpty()) {
      Expr innermost =
          Collections.max(context.freeVariables(bound), Comparator.comparingInt(Expr::slot));
      List<Expr> range = context.range(innermost);
      bound =
          bound.graph().overRange(Op.LARGEST, innermost.slot(), range.get(0), range.get(1), bound);
    }
    return context.fixed(context.fold(bound));
  }

  /** A frozen shift, which must not make NaN of an infinite term. */
  public static Expr finite(Expr shift) {
    return clamp(shift, -Double.MAX_VALUE, Double.MAX_VALUE);
  }

  /** Frozen too. */
  private static Expr clamp(Expr value, double least, double most) {
    Expr capped = value.negate().apply(Op.FROZEN_MAX, value.constant(-most)).negate();
    return capped.apply(Op.FROZEN_MAX, value.constant(least));
  }

  public static Expr frozen(Expr value) {
    return value.apply(Op.FROZEN_MAX, value);
  }

  Expr product(Expr sum) {
    Optional<Expr> written = terms(sum).flatMap(factors -> factors.stream().reduce(Expr::times));
    return context.fold(written.orElseGet(() -> longProduct(sum)));
  }

  /** By logarithms. Up to two factors that are 0 stay outside those, for the derivatives' sake. */
  private Expr longProduct(Expr sum) {
    Expr zero = sum.constant(0);
    Expr one = sum.constant(1);
    Expr coarse = over(sum, e -> ifZero(e, zero, coarseLog(e)));
    Expr fine = over(sum, e -> ifZero(e, zero, e.apply(Op.ABS).apply(Op.LOG_EXCESS, coarseLog(e))));
    Expr size = coarse.apply(Op.EXP).times(fine.apply(Op.EXP));
    Expr pairs = over(sum, e -> e.apply(Op.LESS, zero).select(one, zero)).times(0.5);
    Expr others = ifZero(pairs.minus(pairs.apply(Op.FLOOR)), size, size.negate());
    Expr zeros = over(sum, e -> ifZero(e, one, zero));
    Expr single = over(sum, e -> ifZero(e, e, zero));
    Expr pair = single.squared().minus(over(sum, e -> ifZero(e, e.squared(), zero))).times(0.5);
    Expr vanishing = ifZero(zeros.plus(-1), single, ifZero(zeros.plus(-2), pair, zero));
    return ifZero(zeros, others, others.times(vanishing));
  }

  /** log |e| to a multiple of 2^-20, so that these add up without rounding. */
  private static Expr coarseLog(Expr e) {
    return e.apply(Op.ABS).apply(Op.LOG).times(0x1p20).plus(0.5).apply(Op.FLOOR).times(0x1p-20);
  }

  private static Expr ifZero(Expr e, Expr then, Expr otherwise) {
    return e.apply(Op.EQUAL, e.constant(0)).select(then, otherwise);
  }

  /** The sum of a function of each term, with a variable of its own, since such sums may nest. */
  private Expr over(Expr sum, UnaryOperator<Expr> function) {
    Expr variable = newVariable.get();
    context.declare(variable, sum.first(), sum.last());
    Expr term = function.apply(sum.termAt(variable));
    return context.fold(sum.graph().sum(variable.slot(), sum.first(), sum.last(), term));
  }

  /** Its terms, if they are few and there is one. */
  private static Optional<List<Expr>> terms(Expr sum) {
    Linear width = Linear.of(sum.last().minus(sum.first()));
    double count = width.atoms().isEmpty() ? width.constant() + 1 : 0;
    if (count < 1 || count > MOST_TERMS || count * sum.nodes().size() > MOST_OPERATIONS) {
      return Optional.empty();
    }
    return Optional.of(
        IntStream.range(0, (int) count).mapToObj(sum.first()::plus).map(sum::termAt).toList());
  }
}
