package dev.conjugo.kernels.internal.ir;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntConsumer;

/**
 * Cuts a box wherever an expression changes its form with the coordinates: at a comparison, at a
 * min, max or abs, and at the few steps of a floor, as in a periodic mod. What is left of each is
 * free of them. A test whose border runs aslant, such as i &lt; j, stays.
 */
public final class IndexSetSplitting {
  /** A border that crosses more slabs than this is not cut along. */
  private static final int MOST_SLABS = 8;

  /** A floor with more steps than this is a pattern and not a boundary. */
  private static final int MOST_STEPS = 2;

  /** Whether {@code excess + constant} is below, at most or equal to zero. */
  private record Test(Op op, Address excess, double constant) {
    /** 1 or 0, or NaN if it differs within the box. */
    double outcome(Box box) {
      double least = (double) excess.least(box) + constant;
      double most = (double) excess.most(box) + constant;
      double outcome = op.apply(least, 0, 0);
      boolean crosses = op == Op.EQUAL && least < 0 && most > 0;
      return !crosses && outcome == op.apply(most, 0, 0) ? outcome : Double.NaN;
    }
  }

  private final Piece piece;
  private final Box box;
  private final Graph graph;
  private final Map<Expr, Test> undecided = new HashMap<>();

  /** The polynomials in the coordinates alone. */
  private final Set<Expr> ofCoordinates = new HashSet<>();

  private IndexSetSplitting(Piece piece) {
    this.piece = piece;
    box = piece.box();
    graph = piece.value().graph();
  }

  /**
   * Pieces that cover this one. It stops cutting at the given number.
   *
   * @param work is told how many operations are visited
   */
  public static List<Piece> of(Piece whole, int most, IntConsumer work) {
    var cases = new ArrayList<Piece>();
    var waiting = new ArrayDeque<>(List.of(whole));
    while (!waiting.isEmpty()) {
      List<Piece> parts =
          new IndexSetSplitting(waiting.pop()).cut(cases.size() + waiting.size() + 1 < most, work);
      if (parts.size() == 1) {
        cases.add(parts.get(0));
      } else {
        waiting.push(parts.get(1));
        waiting.push(parts.get(0));
      }
    }
    return cases;
  }

  /** The piece in its simplest form, in two parts if a test that is left has a border to cut at. */
  private List<Piece> cut(boolean allowed, IntConsumer work) {
    Piece simple = piece.with(new Rewriter(Expr::varies, this::decide).apply(piece.value()));
    List<Expr> nodes = simple.value().nodes(Expr::varies);
    work.accept(nodes.size());
    for (Expr node : nodes) {
      Test test = allowed ? undecided.get(node) : null;
      int[] axes = test == null ? new int[0] : test.excess.within(box).axesByStride();
      if (test != null && axes.length > 0) {
        int axis = axes[axes.length - 1];
        int border = border(test, axis);
        if (border < box.to(axis)) {
          return List.of(
              simple.between(axis, box.from(axis), border),
              simple.between(axis, border, box.to(axis)));
        }
      }
    }
    return List.of(simple);
  }

  private Expr decide(Expr node) {
    if (!node.varies()) {
      return node;
    }
    Expr zero = graph.constant(0);
    return switch (node.op()) {
      case LESS, LESS_EQUAL, EQUAL ->
          choose(node, node.op(), node.operand(0), node.operand(1), graph.constant(1), zero);
      case MIN -> extreme(node, node.operand(0), node.operand(1), node.operand(0), node.operand(1));
      case MAX -> extreme(node, node.operand(0), node.operand(1), node.operand(1), node.operand(0));
      case ABS -> extreme(node, node.operand(0), zero, node.operand(0).negate(), node.operand(0));
      case FLOOR -> floor(node);
      case INDEX, NEG, ADD, SUB, MUL -> withoutCancelled(node);
      default -> node;
    };
  }

  /** mod(i + p j, p) has come to i + p j - p j, which does not change with j. */
  private Expr withoutCancelled(Expr node) {
    if (!node.operands().stream()
        .allMatch(operand -> operand.isConstant() || ofCoordinates.contains(operand))) {
      return node;
    }
    Expr simplest =
        Integer.bitCount(node.axes()) < 2
            ? node
            : Address.of(node)
                .filter(address -> address.axes() != node.axes())
                .map(address -> address.in(graph))
                .orElse(node);
    ofCoordinates.add(simplest);
    return simplest;
  }

  /** A choice between two values that agree where a and b do, so a tie may count for either. */
  private Expr extreme(Expr node, Expr a, Expr b, Expr ifLess, Expr otherwise) {
    Expr strictly = choose(node, Op.LESS, a, b, ifLess, otherwise);
    return strictly.equals(node) ? choose(node, Op.LESS_EQUAL, a, b, ifLess, otherwise) : strictly;
  }

  /** What the node comes to, if comparing a with b gives one outcome throughout; else the node. */
  private Expr choose(Expr node, Op comparison, Expr a, Expr b, Expr ifTrue, Expr ifFalse) {
    Linear excess = Linear.ofDifference(a, b);
    Address moving = Address.of(new Linear(0, excess.atoms())).orElse(null);
    return moving != null && isExact(a) && isExact(b)
        ? choose(node, new Test(comparison, moving, excess.constant()), ifTrue, ifFalse)
        : node;
  }

  /** Whether a side is a number, or is worked out without rounding, as i - 50.5 is. */
  private static boolean isExact(Expr side) {
    Linear form = Linear.of(side);
    return side.isConstant() || new Linear(2 * form.constant(), form.atoms()).isWholeAffine();
  }

  private Expr choose(Expr node, Test test, Expr ifTrue, Expr ifFalse) {
    double outcome = test.outcome(box);
    if (Double.isNaN(outcome)) {
      undecided.put(node, test);
      return node;
    }
    return outcome == 1 ? ifTrue : ifFalse;
  }

  /** floor((i + p j)/p) is j + floor(i/p), and that is a constant between two multiples of p. */
  private Expr floor(Expr node) {
    Quotient quotient = Quotient.of(node).orElse(null);
    Address numerator = quotient == null ? null : Address.of(quotient.numerator()).orElse(null);
    if (quotient == null || numerator == null) {
      return node;
    }
    int divisor = quotient.divisor();
    int[] whole = new int[box.rank()];
    int[] rest = new int[box.rank()];
    for (int axis = 0; axis < box.rank(); axis++) {
      int stride = numerator.stride(axis);
      whole[axis] = stride % divisor == 0 ? stride / divisor : 0;
      rest[axis] = stride - whole[axis] * divisor;
    }
    Address remainder = Address.of(numerator.offset(), rest);
    long lowest = Math.floorDiv(remainder.least(box), divisor);
    if (Math.floorDiv(remainder.most(box), divisor) - lowest > MOST_STEPS) {
      return node;
    }
    var onLowestStep = new Test(Op.LESS, remainder, -(lowest + 1.0) * divisor);
    Expr step = Address.of(lowest, whole).in(graph);
    ofCoordinates.add(step);
    return choose(node, onLowestStep, step, node);
  }

  /** The first coordinate whose slab differs from the one before, or the end of the axis. */
  private int border(Test test, int axis) {
    Box slab = box.with(axis, 0, 1);
    double stride = test.excess.stride(axis);
    double one = -((double) test.excess.least(slab) + test.constant) / stride;
    double other = -((double) test.excess.most(slab) + test.constant) / stride;
    if (Math.abs(one - other) <= MOST_SLABS) {
      double last = Math.min(box.to(axis) - 1, Math.max(one, other) + 1);
      for (int at = (int) Math.max(box.from(axis) + 1, Math.min(one, other) - 1);
          at <= last;
          at++) {
        if (test.outcome(box.with(axis, at - 1, at)) != test.outcome(box.with(axis, at, at + 1))) {
          return at;
        }
      }
    }
    return box.to(axis);
  }
}
