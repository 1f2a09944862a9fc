package dev.conjugo.kernels.internal.ir;

import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BinaryOperator;
import java.util.function.IntConsumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Settles the derivatives of abs, min and max where their two sides tie, so that a smooth function
 * built from them gets its true derivatives there.
 *
 * <p>The gradient is linear in the slopes of the kinks, so the mean of each one's two sides is
 * right whether or not their arguments can be told to be the same. The Hessian has products of
 * those slopes, so for it all kinks take the side that one common direction leads to.
 */
public final class Kinks {
  private static final int RISING = 1;
  private static final int FALLING = 2;
  private static final int EITHER = RISING | FALLING;

  /** Coefficients that differ by this share or less differ by rounding. */
  private static final double ROUNDING = 1e-14;

  /** The common direction moves each input far more than the next in this order. */
  private static final Comparator<Expr> LEADING =
      Comparator.comparing(Expr::op).thenComparingInt(Expr::offset).thenComparingInt(Expr::slot);

  /** One value where a is below b and another where it is above, which agree where a equals b. */
  private record Kink(Expr a, Expr b, Expr below, Expr above, boolean convex) {
    Expr tie() {
      return a.apply(Op.EQUAL, b);
    }
  }

  private Kinks() {}

  /**
   * The same function, in which each kink that another could cancel differentiates to the mean of
   * its sides. The others keep a side, which is cheaper and lets a minimum at the kink be seen.
   */
  public static Expr averaged(Expr f, Predicate<Expr> readsX) {
    List<Expr> nodes = f.nodes(readsX);
    // How f moves with each node, and the nodes whose slope at a tie can reach the gradient.
    var trends = new HashMap<>(Map.of(f, RISING));
    var exposed = new HashSet<>(Set.of(f));
    var convex = new HashSet<Expr>();
    var concave = new HashSet<Expr>();
    for (int k = nodes.size() - 1; k >= 0; k--) {
      Expr node = nodes.get(k);
      int trend = trends.getOrDefault(node, 0);
      if (trend == 0 || !readsX.test(node) || node.op().isCondition()) {
        continue;
      }
      Kink kink = exposed.contains(node) && switches(node, readsX) ? kink(node) : null;
      if (kink != null) {
        int bend = kink.convex ? trend : opposite(trend);
        if ((bend & RISING) != 0) {
          convex.add(node);
        }
        if ((bend & FALLING) != 0) {
          concave.add(node);
        }
      }
      for (int position = 0; position < node.operands().size(); position++) {
        trends.merge(node.operand(position), trend(node, position, trend), (p, q) -> p | q);
        if (!isPowerOfHinge(node, position)) {
          exposed.add(node.operand(position));
        }
      }
    }
    var kinks = new HashSet<>(convex);
    kinks.addAll(concave);
    if (convex.isEmpty() || concave.isEmpty() || kinks.size() == 1) {
      return f;
    }
    // The derivative of abs is the mean already.
    return rewrite(
        f,
        (node, rebuilt) -> kinks.contains(node) && node.op() != Op.ABS ? mean(rebuilt) : rebuilt);
  }

  /**
   * The same term, in which each kink takes the side that the common direction leads to.
   *
   * @param work is told how many operations are visited
   */
  public static Expr oneSided(Expr term, Predicate<Expr> isInput, IntConsumer work) {
    Expr plain = rewrite(term, (node, rebuilt) -> isMean(node) ? rebuilt.operand(2) : rebuilt);
    Set<Expr> sided = sided(plain, isInput);
    return rewrite(
        plain,
        (node, rebuilt) -> {
          Kink kink = sided.contains(node) ? kink(rebuilt) : null;
          return kink == null
              ? rebuilt
              : isBelow(kink, isInput, work).select(kink.below, kink.above);
        });
  }

  /** The same for a derivative, in which the tests that give a kink's slope take its side too. */
  public static Expr oneSidedSlopes(Expr derivative, Predicate<Expr> isInput) {
    Set<Expr> sided = sided(derivative, isInput);
    if (sided.isEmpty()) {
      return derivative;
    }
    var sides = new HashMap<Expr, Expr>();
    var tests = new HashMap<Expr, Expr>();
    for (Expr node : sided) {
      Kink kink = Objects.requireNonNull(kink(node));
      Expr below = isBelow(kink, isInput, steps -> {});
      sides.put(node, below);
      for (Op test : List.of(Op.LESS, Op.LESS_EQUAL)) {
        tests.putIfAbsent(kink.a.apply(test, kink.b), below);
        tests.putIfAbsent(kink.b.apply(test, kink.a), below.apply(Op.NOT));
      }
      // The test of a mean. That of abs has none, so a test beside it guards something else.
      if (node.op() != Op.ABS) {
        tests.put(kink.tie(), node.constant(0));
      }
    }
    return rewrite(
        derivative,
        (node, rebuilt) -> {
          Kink kink = node.op() != Op.SELECT && sided.contains(node) ? kink(rebuilt) : null;
          return kink == null
              ? tests.getOrDefault(node, rebuilt)
              : Objects.requireNonNull(sides.get(node)).select(kink.below, kink.above);
        });
  }

  public static boolean occurIn(List<Expr> nodes) {
    return nodes.stream().anyMatch(node -> kink(node) != null);
  }

  /** The kinks that are to take a side, in their order. */
  private static Set<Expr> sided(Expr term, Predicate<Expr> isInput) {
    List<Expr> nodes = term.nodes();
    if (!occurIn(nodes)) {
      return Set.of();
    }
    // On the side where a hinge is not zero, its root has infinite curvature.
    List<Expr> bases = nodes.stream().filter(Kinks::isRoot).map(root -> root.operand(0)).toList();
    var underRoots = new HashSet<>(Expr.reachable(bases, node -> node.is(Op.MUL, Op.DIV)));
    Set<Expr> changing = Expr.dependents(List.of(term), isInput);
    var sided = new LinkedHashSet<>(nodes);
    sided.removeIf(
        node ->
            kink(node) == null
                || !switches(node, changing::contains)
                || (isHinge(node) && underRoots.contains(node)));
    return sided;
  }

  private static Expr isBelow(Kink kink, Predicate<Expr> isInput, IntConsumer work) {
    Expr excess = kink.a.minus(kink.b);
    work.accept(excess.nodes().size());
    var partials = new TreeMap<Expr, Expr>(LEADING.reversed());
    partials.putAll(Derivatives.of(excess, isInput));
    Expr zero = excess.constant(0);
    Expr slope = zero;
    for (Expr partial : partials.values()) {
      slope = partial.apply(Op.EQUAL, zero).select(slope, partial);
    }
    Expr falls = kink.tie().apply(Op.AND, slope.apply(Op.LESS, zero));
    return kink.a.apply(Op.LESS, kink.b).apply(Op.OR, falls);
  }

  private static Expr mean(Expr node) {
    Kink kink = kink(node);
    return kink == null
        ? node
        : kink.tie().select(kink.below.times(0.5).plus(kink.above.times(0.5)), node);
  }

  private static boolean isMean(Expr node) {
    boolean testsTie = node.op() == Op.SELECT && node.operand(0).op() == Op.EQUAL;
    Kink kink = testsTie ? kink(node.operand(2)) : null;
    return kink != null && node.operand(0).equals(kink.tie());
  }

  /** Whether the side that this node takes, if it has sides, depends on x. */
  private static boolean switches(Expr node, Predicate<Expr> readsX) {
    return readsX.test(node.op() == Op.SELECT ? node.operand(0) : node);
  }

  private static @Nullable Kink kink(Expr node) {
    List<Expr> of = node.operands();
    return switch (node.op()) {
      case ABS -> new Kink(of.get(0), node.constant(0), of.get(0).negate(), of.get(0), true);
      case MIN -> new Kink(of.get(0), of.get(1), of.get(0), of.get(1), false);
      case MAX -> new Kink(of.get(0), of.get(1), of.get(1), of.get(0), true);
      case SELECT -> conditional(of.get(0), of.get(1), of.get(2));
      default -> null;
    };
  }

  /**
   * A choice is a kink if its branches differ by a multiple of what it tests. Any other may jump,
   * or guard a branch that has no derivative at the tie.
   */
  private static @Nullable Kink conditional(Expr test, Expr below, Expr above) {
    if (!test.is(Op.LESS, Op.LESS_EQUAL)) {
      return null;
    }
    Linear excess = Linear.ofDifference(test.operand(0), test.operand(1));
    Linear gap = Linear.ofDifference(below, above);
    if (gap.atoms().isEmpty() || !gap.atoms().keySet().equals(excess.atoms().keySet())) {
      return null;
    }
    Expr first = gap.firstAtom();
    double ratio = gap.coefficient(first) / excess.coefficient(first);
    boolean proportional =
        agree(gap.constant(), ratio * excess.constant())
            && gap.atoms().keySet().stream()
                .allMatch(atom -> agree(gap.coefficient(atom), ratio * excess.coefficient(atom)));
    return proportional
        ? new Kink(test.operand(0), test.operand(1), below, above, ratio < 0)
        : null;
  }

  private static boolean agree(double a, double b) {
    return Math.abs(a - b) <= ROUNDING * Math.abs(a);
  }

  /** How f moves with an operand, given how it moves with the node. */
  private static int trend(Expr node, int position, int trend) {
    return switch (node.op()) {
      case ADD, SUM, MIN, MAX, SELECT -> trend;
      case NEG -> opposite(trend);
      case SUB -> position == 0 ? trend : opposite(trend);
      case MUL -> scaled(trend, node.operand(0));
      case DIV -> scaled(trend, node.operand(1));
      default -> EITHER;
    };
  }

  private static int scaled(int trend, Expr factor) {
    return !factor.isConstant() ? EITHER : factor.value() < 0 ? opposite(trend) : trend;
  }

  private static int opposite(int trend) {
    return trend == EITHER ? EITHER : EITHER - trend;
  }

  /** At the tie, the slope of such a power is zero or infinite whichever side the hinge takes. */
  private static boolean isPowerOfHinge(Expr node, int position) {
    Expr hinge = node.operand(position);
    if (!isHinge(hinge)) {
      return false;
    }
    return node.op() == Op.MUL
        ? node.operand(1 - position).nodes(factor -> factor.op() == Op.MUL).contains(hinge)
        : isRoot(node) && position == 0;
  }

  /** Whether this is a kink that is zero at its tie. */
  private static boolean isHinge(Expr node) {
    return switch (node.op()) {
      case ABS -> true;
      case MIN, MAX -> node.operand(0).is(0) || node.operand(1).is(0);
      default -> false;
    };
  }

  /** Small whole powers are products by now. */
  private static boolean isRoot(Expr node) {
    return node.op() == Op.SQRT || (node.op() == Op.POW && node.operand(1).isConstant());
  }

  /** The rule meets each node as it was, and as it is with its operands rewritten. */
  private static Expr rewrite(Expr root, BinaryOperator<Expr> rule) {
    var results = new HashMap<Expr, Expr>();
    for (Expr node : root.nodes()) {
      List<Expr> operands = node.operands().stream().map(results::get).toList();
      results.put(node, rule.apply(node, node.graph().rebuild(node, operands)));
    }
    return results.getOrDefault(root, root);
  }
}
