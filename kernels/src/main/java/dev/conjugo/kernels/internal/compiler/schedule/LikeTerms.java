package dev.conjugo.kernels.internal.compiler.schedule;

import dev.conjugo.kernels.internal.compiler.layout.Storage;
import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.Lists;
import dev.conjugo.kernels.internal.ir.Loop;
import dev.conjugo.kernels.internal.ir.LoopBuilder;
import dev.conjugo.kernels.internal.ir.Op;
import dev.conjugo.kernels.internal.ir.Rewriter;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;

/**
 * Collects like terms, so that the gradient of a quadratic energy comes to its stencil. A
 * difference of two entries is kept whole: it is exact where they are close, and their multiples
 * are not.
 */
public final class LikeTerms {
  private final Predicate<Expr> isCoefficient;

  /** The coefficient of each part that has been reached but not yet taken apart. */
  private final Map<Expr, Expr> weights = new HashMap<>();

  private LikeTerms(Predicate<Expr> isCoefficient) {
    this.isCoefficient = isCoefficient;
  }

  /** The addends, each with a coefficient that loads no plane. The constant term is that of 1. */
  public static Map<Expr, Expr> of(Expr sum) {
    Set<Expr> loading = loadingPlanes(List.of(sum));
    return new LikeTerms(node -> !loading.contains(node) && isModerate(node)).addends(sum);
  }

  /** The same, with numbers alone for coefficients. */
  public static Map<Expr, Expr> ofConstants(Expr sum) {
    return new LikeTerms(node -> node.isConstant() && isModerate(node)).addends(sum);
  }

  /**
   * Moves constant factors and divisors of entries of x outward, where they merge with each other
   * and with the coefficients.
   */
  public static Expr withConstantsMerged(Expr term) {
    Set<Expr> loading = loadingPlanes(List.of(term));
    // The rest stays as written: a test of the coordinates must not round otherwise.
    Set<Expr> whole = new HashSet<>(term.nodes());
    whole.removeAll(loading);
    UnaryOperator<Expr> rule = node -> whole.contains(node) ? node : mergeConstants(node);
    return new Rewriter(loading::contains, rule).apply(term);
  }

  private static Expr mergeConstants(Expr node) {
    if (!node.is(Op.MUL, Op.DIV)) {
      return node;
    }
    Expr a = node.operand(0);
    Expr b = node.operand(1);
    Expr factor = node.constant(node.op().apply(factor(a), factor(b), 0));
    if (!isModerate(factor)) {
      return node;
    }
    Expr rest = withoutFactor(a).apply(node.op(), withoutFactor(b));
    return rest.op() == Op.DIV && rest.operand(0).is(1)
        ? factor.over(rest.operand(1))
        : factor.times(rest);
  }

  private static double factor(Expr node) {
    Expr first = node.is(Op.MUL, Op.DIV) ? node.operand(0) : node;
    return first.isConstant() ? first.value() : 1;
  }

  private static Expr withoutFactor(Expr node) {
    Expr one = node.constant(1);
    return node.isConstant()
        ? one
        : factor(node) == 1 ? node : one.apply(node.op(), node.operand(1));
  }

  /** The loop with the terms of each output collected, if that makes it cheaper. */
  public static Loop collect(Loop loop) {
    List<Expr> nodes = loop.nodes();
    Predicate<Expr> pays = loop.box().rank() > 1 ? Storage::loadsPlane : Storage::readsDirection;
    if (!loop.scatters().isEmpty() || loop.box().size() == 1 || nodes.stream().noneMatch(pays)) {
      return loop;
    }
    var body = new LoopBuilder();
    loop.stores()
        .forEach(store -> body.store(store.array(), store.address(), collect(store.value())));
    loop.reductions().forEach(sum -> body.sum(sum.register(), collect(sum.value())));
    Loop collected = body.over(loop.box());
    return cost(collected) < cost(loop) ? collected : loop;
  }

  /** Adds up first the addends that have the same coefficient, but for its sign. */
  private static Expr collect(Expr sum) {
    var byCoefficient = new LinkedHashMap<Expr, List<Expr>>();
    for (Map.Entry<Expr, Expr> term : of(withConstantsMerged(sum)).entrySet()) {
      int sign = byCoefficient.containsKey(term.getValue().negate()) ? -1 : 1;
      Lists.at(byCoefficient, term.getValue().times(sign)).add(term.getKey().times(sign));
    }
    var groups = new ArrayList<Expr>();
    byCoefficient.forEach((factor, addends) -> groups.add(inPairs(addends).times(factor)));
    return groups.isEmpty() ? sum.constant(0) : inPairs(groups);
  }

  /** A sum by halves, since a core can overlap only so many additions that wait for each other. */
  private static Expr inPairs(List<Expr> addends) {
    int half = addends.size() / 2;
    return half == 0
        ? addends.get(0)
        : inPairs(addends.subList(0, half)).plus(inPairs(addends.subList(half, addends.size())));
  }

  /** A coefficient counts as the one load that it will mostly become. */
  private static long cost(Loop loop) {
    Set<Expr> loading = loadingPlanes(loop.outputs());
    long cost = 0;
    for (Expr node : Expr.reachable(loop.outputs(), loading::contains)) {
      cost += loading.contains(node) ? node.op().cost() : node.varies() ? Op.LOAD.cost() : 0;
    }
    return cost;
  }

  private static Set<Expr> loadingPlanes(List<Expr> roots) {
    return Expr.dependents(roots, Storage::loadsPlaneOrDirection);
  }

  /** Products of such numbers neither overflow nor vanish. */
  private static boolean isModerate(Expr node) {
    return !node.isConstant() || Math.abs(Math.getExponent(node.value())) < 100;
  }

  private Map<Expr, Expr> addends(Expr sum) {
    Expr one = sum.constant(1);
    weights.put(sum, one);
    List<Expr> nodes = sum.nodes(this::isLinear);
    for (int k = nodes.size() - 1; k >= 0; k--) {
      Expr node = nodes.get(k);
      if (isLinear(node) && weights.containsKey(node)) {
        distribute(node, weights.remove(node));
      }
    }
    var addends = new LinkedHashMap<Expr, Expr>();
    for (Expr node : nodes) {
      Expr weight = weights.get(node);
      if (weight != null && isCoefficient.test(node)) {
        addends.merge(one, weight.times(node), Expr::plus);
      } else if (weight != null && isDifference(node) && isReversed(node)) {
        addends.merge(node.operand(1).minus(node.operand(0)), weight.negate(), Expr::plus);
      } else if (weight != null) {
        addends.merge(node, weight, Expr::plus);
      }
    }
    addends.values().removeIf(weight -> weight.is(0));
    return addends;
  }

  private boolean isLinear(Expr node) {
    return !isCoefficient.test(node)
        && !isDifference(node)
        && node.op() != Op.SELECT
        && node.isLinearIn(isCoefficient.negate());
  }

  private static boolean isDifference(Expr node) {
    return (node.op() == Op.SUB || (node.op() == Op.ADD && node.operand(0).isConstant()))
        && node.operands().stream().allMatch(side -> side.operands().isEmpty());
  }

  private static boolean isReversed(Expr difference) {
    return difference.op() == Op.SUB
        && difference.operand(0).offset() < difference.operand(1).offset();
  }

  private void distribute(Expr node, Expr weight) {
    Expr a = node.operand(0);
    Expr b = node.lastOperand();
    switch (node.op()) {
      case NEG -> add(a, weight.negate());
      case DIV -> add(a, weight.over(b));
      case MUL -> add(isCoefficient.test(a) ? b : a, weight.times(isCoefficient.test(a) ? a : b));
      default -> {
        add(a, weight);
        add(b, node.op() == Op.ADD ? weight : weight.negate());
      }
    }
  }

  private void add(Expr node, Expr weight) {
    weights.merge(node, weight, Expr::plus);
  }
}
