package dev.conjugo.kernels.internal.compiler.bind;

import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.Factors;
import dev.conjugo.kernels.internal.ir.Linear;
import dev.conjugo.kernels.internal.ir.Op;
import dev.conjugo.kernels.internal.ir.Rewriter;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;

/**
 * Rewrites the forms in which books give likelihoods, such as log(1 + exp(z)), so that they cannot
 * overflow. A logarithm moves inward through whatever is built from exponentials.
 */
final class TextbookForms {

  /** Likelihoods are shallow, and this bounds the work on any other formula. */
  private static final int DEEPEST = 6;

  private static final int MOST_ADDENDS = 32;

  private final Context context;
  private final Reductions reductions;

  /** Those of the node in hand, which count only if all of it can be rewritten. */
  private final Set<String> found = new TreeSet<>();

  TextbookForms(Context context, Reductions reductions) {
    this.context = context;
    this.reductions = reductions;
  }

  /** Takes a node whose operands have been through here. */
  Expr stabilised(Expr node) {
    found.clear();
    Optional<Expr> stable = rewritten(node);
    // A form is known by its weights, which must then stay as they are.
    if (stable.isEmpty()
        && EnumSet.of(Op.LOG, Op.LOG1P, Op.DIV).contains(node.op())
        && context.mayChange(node)) {
      Expr weighted =
          new Rewriter(
                  TextbookForms::isBetween,
                  part ->
                      part.op() == Op.INPUT ? node.graph().constant(context.number(part)) : part)
              .apply(node);
      stable = rewritten(weighted);
      if (stable.isPresent()) {
        Expr.reachable(List.of(node), TextbookForms::isBetween).stream()
            .filter(part -> part.op() == Op.INPUT)
            .forEach(context::fix);
      }
    }
    if (stable.isPresent() && context.readsX(node)) {
      found.forEach(form -> context.note("a textbook " + form + ": evaluated without overflow"));
    }
    return stable.orElse(node);
  }

  /** Whether a node may lie between a form and its exponentials. */
  private static boolean isBetween(Expr node) {
    return node.op() != Op.EXP && node.op() != Op.READ;
  }

  private Optional<Expr> rewritten(Expr node) {
    return switch (node.op()) {
      case LOG -> log(node.operand(0), DEEPEST);
      case LOG1P -> log(stabilised(node.operand(0).plus(1)), DEEPEST);
      case DIV -> quotient(node.operand(0), node.operand(1));
      case ADD, SUB -> complement(node);
      default -> Optional.empty();
    };
  }

  /** c - c p, where 1 - p is a function that keeps its digits. */
  private Optional<Expr> complement(Expr sum) {
    Linear form = sum.operand(0).isConstant() ? addends(sum, 1).orElse(null) : null;
    if (form == null || form.atoms().isEmpty()) {
      return Optional.empty();
    }
    Expr p = form.atoms().keySet().iterator().next();
    double ratio = form.coefficient(p) / form.constant();
    if (ratio == -1 && (p.op() == Op.SIGMOID || p.op() == Op.NORMCDF)) {
      return Optional.of(p.operand(0).negate().apply(p.op()).times(form.constant()));
    }
    // The normal distribution function, as (1 + erf(z/sqrt(2)))/2.
    return Math.abs(ratio) == 1 && p.op() == Op.ERF
        ? Optional.of(
            p.operand(0).times(ratio * Math.sqrt(2)).apply(Op.NORMCDF).times(2 * form.constant()))
        : Optional.empty();
  }

  private Optional<Expr> quotient(Expr top, Expr bottom) {
    Linear form = addends(bottom, 1).orElse(null);
    if (form != null && form.constant() > 0 && form.atoms().size() == 1) {
      Expr growth = form.atoms().keySet().iterator().next();
      double weight = form.coefficient(growth);
      if (growth.op() == Op.EXP && weight > 0) {
        found.add("sigmoid");
        Expr z = growth.operand(0).plus(StrictMath.log(weight / form.constant()));
        Factors split = Factors.of(top, growth::equals);
        return Optional.of(
            split.chosen().equals(growth)
                ? split.rest().times(1 / weight).times(z.apply(Op.SIGMOID))
                : top.times(1 / form.constant()).times(z.negate().apply(Op.SIGMOID)));
      }
    }
    // A softmax.
    return top.op() == Op.EXP && (bottom.op() == Op.SUM || bottom.op() == Op.ADD)
        ? log(bottom, DEEPEST).map(total -> top.operand(0).minus(total).apply(Op.EXP))
        : Optional.empty();
  }

  /** The logarithm of something that is plainly positive and has an exponential in it. */
  private Optional<Expr> log(Expr u, int depth) {
    if (depth == 0 || u.operands().isEmpty()) {
      return Optional.empty();
    }
    Expr a = u.operand(0);
    return switch (u.op()) {
      case EXP -> Optional.of(a);
      case SIGMOID -> noting("log-sigmoid", a.negate().apply(Op.SOFTPLUS).negate());
      case NORMCDF -> noting("lognormcdf", a.apply(Op.LOGNORMCDF));
      case ERFC ->
          noting("lognormcdf", a.times(-Math.sqrt(2)).apply(Op.LOGNORMCDF).plus(StrictMath.log(2)));
      case POW -> log(a, depth - 1).map(base -> base.times(u.operand(1)));
      case MUL, DIV -> logOfFactors(u, depth - 1);
      case ADD -> addends(u, MOST_ADDENDS).flatMap(form -> logOfAddends(form, depth - 1));
      case SUM ->
          log(u.operand(2), depth - 1)
              .flatMap(
                  e ->
                      noting(
                          "log-sum-exp",
                          reductions.logSumExp(u.graph().sum(u.slot(), a, u.operand(1), e))));
      default -> Optional.empty();
    };
  }

  /** Both factors must be positive: the logarithm of a zero weight would spoil a sum's gradient. */
  private Optional<Expr> logOfFactors(Expr product, int depth) {
    Expr a = product.operand(0);
    Expr b = product.operand(1);

    Op joint = product.op() == Op.MUL ? Op.ADD : Op.SUB;
    return logOrConstant(a, depth)
        .flatMap(left -> logOrConstant(b, depth).map(right -> left.apply(joint, right)));
  }

  private Optional<Expr> logOrConstant(Expr u, int depth) {
    return u.isConstant() && u.value() > 0 ? Optional.of(u.apply(Op.LOG)) : log(u, depth);
  }

  private Optional<Expr> logOfAddends(Linear form, int depth) {
    var logs = new ArrayList<Expr>();
    for (Map.Entry<Expr, Double> addend : form.atoms().entrySet()) {
      Expr log = addend.getValue() > 0 ? log(addend.getKey(), depth).orElse(null) : null;
      if (log == null) {
        return Optional.empty();
      }
      logs.add(log.plus(StrictMath.log(addend.getValue())));
    }
    if (logs.isEmpty() || form.constant() < 0) {
      return Optional.empty();
    }
    Expr total = Reductions.logSumExpOf(logs);
    if (logs.size() > 1) {
      found.add("log-sum-exp");
    }
    double floor = StrictMath.log(form.constant());
    return form.constant() == 0
        ? Optional.of(total)
        : noting("softplus", total.plus(-floor).apply(Op.SOFTPLUS).plus(floor));
  }

  /**
   * Its addends, if there are no more than this many besides a constant. It gives up early on a
   * long sum.
   */
  private static Optional<Linear> addends(Expr sum, int most) {
    int[] budget = {4 * most};
    Expr.reachable(List.of(sum), node -> Linear.isLinear(node) && --budget[0] >= 0);
    return Optional.of(sum)
        .filter(unused -> budget[0] >= 0)
        .map(Linear::of)
        .filter(form -> form.atoms().size() <= most);
  }

  private Optional<Expr> noting(String form, Expr stable) {
    found.add(form);
    return Optional.of(stable);
  }
}
