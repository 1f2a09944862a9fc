package dev.conjugo.kernels.internal.ir;

import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;

/** An operation as it is {@link Op#isExpanded written out} before an engine meets it. Immutable. */
public final class Expansion {
  private static final Map<Op, Expansion> KNOWN = new ConcurrentHashMap<>();

  /** In the order of evaluation, with the two operands as registers. */
  private final List<Expr> nodes;

  private final int[][] operands;

  private Expansion(Op op) {
    var graph = new Graph();
    nodes = Expr.reachable(List.of(of(op, graph.register(0), graph.register(1))));
    operands = new int[nodes.size()][3];
    for (int k = 0; k < operands.length; k++) {
      for (int j = 0; j < nodes.get(k).operands().size(); j++) {
        operands[k][j] = nodes.indexOf(nodes.get(k).operand(j));
      }
    }
  }

  /** The same steps, with only the operations that engines have. */
  public static List<Step> in(List<Step> steps) {
    return steps.stream().map(step -> step.map(loop -> in(loop, node -> true))).toList();
  }

  /** The value that the written-out form gives, and so every engine. */
  public static double apply(Op op, double a, double b) {
    return KNOWN.computeIfAbsent(op, Expansion::new).evaluate(a, b);
  }

  /** The same for some of the nodes of a loop. */
  public static Loop in(Loop loop, Predicate<Expr> chosen) {
    for (Expr node : Expr.reachable(loop.outputs(), chosen)) {
      if (node.op().isExpanded() && chosen.test(node)) {
        return new Rewriter(chosen, part -> chosen.test(part) ? writeOut(part) : part).apply(loop);
      }
    }
    return loop;
  }

  private static Expr writeOut(Expr node) {
    return node.op().isExpanded() ? of(node.op(), node.operand(0), node.lastOperand()) : node;
  }

  /** The operation on a, and on b if it takes two. */
  private static Expr of(Op op, Expr a, Expr b) {
    return switch (op) {
      case EXP -> Exponentials.exp(a);
      case EXPM1 -> Exponentials.expm1(a);
      case SINH -> Exponentials.sinh(a);
      case COSH -> Exponentials.cosh(a);
      case TANH -> Exponentials.tanh(a);
      case POW -> Exponentials.pow(a, b);
      case LOG -> Logarithms.log(a);
      case LOG1P -> Logarithms.log1p(a);
      case LOG2 -> Logarithms.scaled(a, Coefficients.LOG2_E);
      case LOG10 -> Logarithms.scaled(a, Coefficients.LOG10_E);
      case LOG_EXCESS -> Logarithms.excess(a, b);
      case SIN -> new Trigonometry(a).sin();
      case COS -> new Trigonometry(a).cos();
      case TAN -> new Trigonometry(a).tan();
      case HUGE_REMAINDER, HUGE_QUADRANT -> HugeAngles.of(op, a);
      case ASIN -> InverseTrigonometry.asin(a);
      case ACOS -> InverseTrigonometry.acos(a);
      case ATAN -> InverseTrigonometry.atan(a);
      case ATAN2 -> InverseTrigonometry.atan2(a, b);
      case HYPOT -> SpecialFunctions.hypot(a, b);
      case SOFTPLUS -> SpecialFunctions.softplus(a);
      case SIGMOID -> SpecialFunctions.sigmoid(a);
      case ERF -> SpecialFunctions.erf(a);
      case ERFC -> SpecialFunctions.erfc(a);
      case NORMCDF -> SpecialFunctions.normalCdf(a);
      case LOGNORMCDF -> SpecialFunctions.logNormalCdf(a);
      case INVERSE_MILLS -> SpecialFunctions.inverseMills(a);
      case LGAMMA -> GammaFunctions.logGamma(a);
      case DIGAMMA -> GammaFunctions.digamma(a);
      case TRIGAMMA -> GammaFunctions.trigamma(a);
      case FROZEN_MAX -> a.equals(b) ? a : a.apply(Op.MAX, b);
      case WEIGHS -> a.apply(Op.EQUAL, a.constant(0)).apply(Op.NOT);
      default -> throw new IllegalArgumentException(op + " is not written out");
    };
  }

  private double evaluate(double a, double b) {
    double[] values = new double[operands.length];
    for (int k = 0; k < values.length; k++) {
      Expr node = nodes.get(k);
      int[] from = operands[k];
      values[k] =
          switch (node.op()) {
            case CONSTANT -> node.value();
            case REGISTER -> node.slot() == 0 ? a : b;
            default -> node.op().apply(values[from[0]], values[from[1]], values[from[2]]);
          };
    }
    return values[values.length - 1];
  }
}
