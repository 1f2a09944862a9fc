package dev.conjugo.kernels.internal.ir;

import static java.util.Objects.requireNonNull;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;

/**
 * Symbolic differentiation. In reverse mode each adjoint carries the condition under which its node
 * is used, and is selected by it at the end, so a branch not taken cannot leak a NaN.
 */
public final class Derivatives {
  private record Adjoint(Expr guard, Expr value) {}

  /** A choice made under a guard, and the guards of its two sides. */
  private record Branch(Expr parent, Expr condition, Expr taken, Expr passed) {}

  private final Graph graph;
  private final Map<Expr, Branch> branches = new HashMap<>();
  private final Expr zero;
  private final Expr one;
  private final Set<Expr> active = new HashSet<>();
  private final Map<Expr, List<Adjoint>> adjoints = new HashMap<>();

  private boolean keepsStill;

  private Derivatives(Graph graph) {
    this.graph = graph;
    this.zero = graph.constant(0);
    this.one = graph.constant(1);
  }

  /** The derivative with respect to each of the inputs that the expression depends on. */
  public static Map<Expr, Expr> of(Expr expression, Predicate<Expr> isInput) {
    Expr one = expression.constant(1);
    return of(expression, isInput, one, one);
  }

  /** The same, times a weight, and zero wherever the guard fails. */
  public static Map<Expr, Expr> of(
      Expr expression, Predicate<Expr> isInput, Expr weight, Expr guard) {
    return new Derivatives(expression.graph())
        .sweep(expression, isInput, new Adjoint(guard, weight));
  }

  /**
   * Differentiates along a direction, in forward mode, given the derivative of each node that is no
   * arithmetic. What several expressions share is differentiated once.
   *
   * @param keepsStill whether a root or a logarithm of something that stands still does so too,
   *     even at 0
   */
  public static UnaryOperator<Expr> along(
      Graph graph, UnaryOperator<Expr> ofLeaf, boolean keepsStill) {
    var derivatives = new Derivatives(graph);
    derivatives.keepsStill = keepsStill;
    var tangents = new HashMap<Expr, Expr>();
    return expression -> {
      for (Expr node :
          expression.nodes(part -> part.op().isArithmetic() && !tangents.containsKey(part))) {
        if (!tangents.containsKey(node)) {
          tangents.put(
              node,
              node.op().isArithmetic()
                  ? derivatives.tangent(node, node.operands().stream().map(tangents::get).toList())
                  : ofLeaf.apply(node));
        }
      }
      return requireNonNull(tangents.get(expression));
    };
  }

  private static boolean isFlat(Op op) {
    return op.isCondition() || op == Op.FLOOR || op == Op.FROZEN_MAX;
  }

  /** That of a condition is the one under which a choice passes on its first branch's tangent. */
  private Expr tangent(Expr node, List<Expr> ofOperands) {
    if (node.op().isCondition()) {
      return switch (node.op()) {
        case WEIGHS -> node.apply(Op.OR, ofOperands.get(0).apply(Op.WEIGHS));
        case AND, OR -> ofOperands.get(0).apply(node.op(), ofOperands.get(1));
        default -> node;
      };
    }
    if (isFlat(node.op())) {
      return zero;
    }
    Expr a = ofOperands.get(0);
    Expr b = ofOperands.size() > 1 ? ofOperands.get(1) : zero;
    return switch (node.op()) {
      case SELECT ->
          (node.operand(0).op().isCondition() ? a : node.operand(0)).select(b, ofOperands.get(2));
      case MIN, MAX -> takesFirst(node).select(a, b);
      default -> share(node, 0, a).plus(share(node, 1, b));
    };
  }

  private Expr share(Expr node, int position, Expr tangent) {
    if (tangent.is(0)) {
      return zero;
    }
    Op op = node.op();
    boolean singular = op == Op.SQRT || op == Op.POW || op == Op.LOG || op == Op.LOG1P;
    Expr share = partial(node, position, tangent);
    return keepsStill && singular ? tangent.apply(Op.EQUAL, zero).select(zero, share) : share;
  }

  private static Expr takesFirst(Expr extreme) {
    int smaller = extreme.op() == Op.MIN ? 0 : 1;
    return extreme.operand(smaller).apply(Op.LESS_EQUAL, extreme.operand(1 - smaller));
  }

  private Map<Expr, Expr> sweep(Expr expression, Predicate<Expr> isInput, Adjoint seed) {
    List<Expr> nodes = expression.nodes(node -> node.op().isArithmetic());
    for (Expr node : nodes) {
      if (node.op().isArithmetic() ? passesOnChange(node) : isInput.test(node)) {
        active.add(node);
      }
    }
    add(expression, seed.guard, seed.value);
    var partials = new LinkedHashMap<Expr, Expr>();
    for (int k = nodes.size() - 1; k >= 0; k--) {
      Expr node = nodes.get(k);
      List<Adjoint> uses = adjoints.remove(node);
      if (uses == null) {
        continue;
      }
      Map<Expr, Expr> byGuard = joinBranches(uses);
      if (isScaling(node)) {
        // Kept apart, the sides of a choice may yet meet further on and need no test between them.
        byGuard.forEach((guard, value) -> propagate(node, guard, value));
        continue;
      }
      Adjoint total = merge(byGuard);
      if (node.op().isArithmetic()) {
        propagate(node, total.guard, total.value);
      } else {
        partials.put(node, total.value.where(total.guard));
      }
    }
    partials.values().removeIf(partial -> partial.is(0));
    return partials;
  }

  private boolean passesOnChange(Expr node) {
    return !isFlat(node.op()) && !Collections.disjoint(active, node.operands());
  }

  private static boolean isScaling(Expr node) {
    return node.op() == Op.MUL && node.operand(0).isConstant();
  }

  /** The sum of the uses under each guard. Both sides of a choice make one use under its own. */
  private Map<Expr, Expr> joinBranches(List<Adjoint> uses) {
    var byGuard = new LinkedHashMap<Expr, Expr>();
    uses.forEach(use -> byGuard.merge(use.guard, use.value, Expr::plus));
    var waiting = new ArrayDeque<>(byGuard.keySet());
    while (!waiting.isEmpty()) {
      Branch branch = branches.get(waiting.pop());
      if (branch != null
          && byGuard.containsKey(branch.taken)
          && byGuard.containsKey(branch.passed)) {
        Expr either =
            branch.condition.select(
                requireNonNull(byGuard.remove(branch.taken)),
                requireNonNull(byGuard.remove(branch.passed)));
        byGuard.merge(branch.parent, either, Expr::plus);
        waiting.add(branch.parent);
      }
    }
    return byGuard;
  }

  private Adjoint merge(Map<Expr, Expr> byGuard) {
    Expr any = zero;
    Expr sum = zero;
    for (Map.Entry<Expr, Expr> use : byGuard.entrySet()) {
      any = any.apply(Op.OR, use.getKey());
      sum = sum.plus(byGuard.size() == 1 ? use.getValue() : use.getValue().where(use.getKey()));
    }
    return new Adjoint(any, sum);
  }

  private void propagate(Expr node, Expr guard, Expr v) {
    Expr a = node.operand(0);
    switch (node.op()) {
      case SELECT -> branch(a, node.operand(1), node.operand(2), guard, v);
      case MIN, MAX -> branch(takesFirst(node), a, node.operand(1), guard, v);
      default -> {
        for (int position = 0; position < node.operands().size(); position++) {
          if (active.contains(node.operand(position))) {
            add(node.operand(position), guard, partial(node, position, v));
          }
        }
      }
    }
  }

  private void branch(Expr condition, Expr then, Expr otherwise, Expr guard, Expr v) {
    Expr taken = guard.apply(Op.AND, condition);
    Expr passed = guard.apply(Op.AND, condition.apply(Op.NOT));
    if (!taken.equals(guard) && !passed.equals(guard)) {
      var branch = new Branch(guard, condition, taken, passed);
      branches.put(taken, branch);
      branches.put(passed, branch);
    }
    add(then, taken, v);
    add(otherwise, passed, v);
  }

  /** v times the derivative of r with respect to one of its operands. */
  private Expr partial(Expr r, int position, Expr v) {
    Expr a = r.operand(0);
    Expr b = r.lastOperand();
    boolean byA = position == 0;
    return switch (r.op()) {
      case NEG -> v.negate();
      case ABS -> a.apply(Op.LESS, zero).select(v.negate(), v.where(zero.apply(Op.LESS, a)));
      case SQRT -> v.times(graph.constant(0.5).over(r));
      case EXP -> v.times(r);
      case EXPM1 -> v.times(a.apply(Op.EXP));
      case LOG -> v.over(a);
      case LOG_EXCESS -> byA ? v.over(a) : v.negate();
      case LOG1P -> v.over(a.plus(1));
      case SIN -> v.times(a.apply(Op.COS));
      case COS -> v.times(a.apply(Op.SIN)).negate();
      case TAN -> v.times(r.squared().plus(1));
      case ATAN -> v.over(a.squared().plus(1));
      case TANH -> v.times(one.minus(r.squared()));
      case SINH -> v.times(a.apply(Op.COSH));
      case COSH -> v.times(a.apply(Op.SINH));
      case ASIN -> v.over(cosineOf(a));
      case ACOS -> v.over(cosineOf(a)).negate();
      case LOG2 -> v.over(a).times(1 / StrictMath.log(2));
      case LOG10 -> v.over(a).times(1 / StrictMath.log(10));
      case SOFTPLUS -> v.times(a.apply(Op.SIGMOID));
      case SIGMOID -> {
        Expr decay = a.apply(Op.ABS).negate().apply(Op.EXP);
        yield v.times(decay.over(decay.plus(1).squared()));
      }
      case ERF -> v.times(bell(a, 1));
      case ERFC -> v.times(bell(a, 1)).negate();
      case NORMCDF -> v.times(bell(a, 0.5).times(SpecialFunctions.SQRT_HALF / 2));
      case LOGNORMCDF -> v.times(a.apply(Op.INVERSE_MILLS));
      case INVERSE_MILLS -> v.times(r.times(millsExcess(a, r))).negate();
      case LGAMMA -> v.times(a.apply(Op.DIGAMMA));
      case DIGAMMA -> v.times(a.apply(Op.TRIGAMMA));
      case HYPOT -> r.apply(Op.EQUAL, zero).select(zero, v.times((byA ? a : b).over(r)));
      case ATAN2 -> {
        Expr radius = a.apply(Op.HYPOT, b);
        yield v.times((byA ? b : a.negate()).over(radius).over(radius));
      }
      case ADD -> v;
      case SUB -> byA ? v : v.negate();
      case MUL -> v.times(byA ? b : a);
      case DIV -> byA ? v.over(b) : v.over(b).times(r).negate();
      case POW ->
          byA
              ? b.apply(Op.EQUAL, zero).select(zero, v.times(b).times(a.apply(Op.POW, b.plus(-1))))
              : r.apply(Op.EQUAL, zero).select(zero, v.times(r).times(a.apply(Op.LOG)));
      case TRIGAMMA, FMA, CLAMP, EXPONENT, POWER_OF_TWO, HUGE_REMAINDER, HUGE_QUADRANT ->
          throw new IllegalStateException(r.op() + " comes after the last derivative");
      case FLOOR, FROZEN_MAX, LESS, LESS_EQUAL, EQUAL, AND, OR, NOT, WEIGHS -> zero;
      case MIN, MAX, SELECT -> throw new IllegalStateException(r.op() + " branches");
      case CONSTANT,
          REGISTER,
          PICK,
          INDEX,
          LOAD,
          POSITION,
          GATHER,
          SHIFT,
          VARIABLE,
          READ,
          LOOKUP,
          STATE,
          ENTRY,
          INPUT,
          SUM,
          LARGEST,
          LOG_SUM_EXP ->
          throw new IllegalStateException(r.op() + " is not arithmetic");
    };
  }

  /** sqrt(1 - a^2), without cancellation in it near 1, or in its derivative near 0. */
  private static Expr cosineOf(Expr a) {
    Expr factored = a.negate().plus(1).times(a.plus(1));
    return Arithmetic.below(a.apply(Op.ABS), 0.5)
        .select(a.squared().negate().plus(1), factored)
        .apply(Op.SQRT);
  }

  /** 2/sqrt(pi) exp(-rate a^2). */
  private static Expr bell(Expr a, double rate) {
    return a.squared().times(-rate).apply(Op.EXP).times(2 / Math.sqrt(Math.PI));
  }

  /** z plus its inverse Mills ratio. Far to the left the two cancel, and a series takes over. */
  private Expr millsExcess(Expr z, Expr ratio) {
    Expr series = Arithmetic.polynomial(one.over(z).squared(), -1, 2, -10, 74, -706, 8162);
    return Arithmetic.below(z, -40).select(series.over(z), z.plus(ratio));
  }

  private void add(Expr node, Expr guard, Expr value) {
    if (active.contains(node)) {
      adjoints.computeIfAbsent(node, unused -> new ArrayList<>()).add(new Adjoint(guard, value));
    }
  }
}
