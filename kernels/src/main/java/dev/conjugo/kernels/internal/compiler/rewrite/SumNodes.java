package dev.conjugo.kernels.internal.compiler.rewrite;

import dev.conjugo.kernels.internal.compiler.bind.Context;
import dev.conjugo.kernels.internal.compiler.bind.Evaluator;
import dev.conjugo.kernels.internal.ir.Expr;
import java.util.ArrayList;
import java.util.List;

/**
 * The parts of a SUM node, and of a LARGEST. A sum is global if it depends on no enclosing loop
 * variable, so that it is one number wherever it stands, and inner if it does.
 */
public final class SumNodes {
  private SumNodes() {}

  public static Expr variable(Expr sum) {
    return sum.graph().variable(sum.slot());
  }

  public static Expr first(Expr sum) {
    return sum.operand(0);
  }

  public static Expr last(Expr sum) {
    return sum.operand(1);
  }

  public static Expr term(Expr sum) {
    return sum.operand(2);
  }

  public static Expr withTerm(Expr sum, Expr term) {
    return sum.graph().sum(sum.slot(), first(sum), last(sum), term);
  }

  /** Writing out a sum can leave the bounds of one inside it as reads of data at fixed places. */
  static Expr withFoldedBounds(Expr global, Context context) {
    return global
        .graph()
        .rebuild(
            global, List.of(context.fold(first(global)), context.fold(last(global)), term(global)));
  }

  public static boolean hasFixedBounds(Expr sum) {
    return first(sum).isConstant() && last(sum).isConstant();
  }

  /** The number of terms of a sum with fixed bounds. */
  public static double count(Expr sum) {
    return Evaluator.count(first(sum).value(), last(sum).value());
  }

  static boolean isGlobal(Expr node, Context context) {
    return node.op().isOverRange() && context.freeVariables(node).isEmpty();
  }

  static boolean isInner(Expr node, Context context) {
    return node.op().isOverRange() && !isGlobal(node, context);
  }

  /** A sum and the inner sums with fixed bounds that are directly its term, outermost first. */
  static List<Expr> nest(Expr sum, Context context) {
    var nest = new ArrayList<>(List.of(sum));
    for (Expr term = term(sum); isInner(term, context) && hasFixedBounds(term); term = term(term)) {
      nest.add(term);
    }
    return nest;
  }

  static boolean hasInner(Expr expression, Context context) {
    for (Expr node : outside(expression)) {
      if (isInner(node, context)) {
        return true;
      }
    }
    return false;
  }

  /** The nodes that are not inside a sum, the outermost sums among them. */
  static List<Expr> outside(Expr expression) {
    return Expr.reachable(List.of(expression), node -> !node.op().isOverRange());
  }

  /** The global sums that are not inside another. */
  public static List<Expr> globalsIn(Expr expression, Context context) {
    var globals =
        new ArrayList<>(Expr.reachable(List.of(expression), node -> !isGlobal(node, context)));
    globals.removeIf(node -> !isGlobal(node, context));
    return globals;
  }

  /** About how many operations a sum takes. A range that moves is taken to be short. */
  public static double work(Expr sum, Context context) {
    double each = 0;
    for (Expr node : outside(term(sum))) {
      each += isInner(node, context) ? work(node, context) : 1;
    }
    return each * (hasFixedBounds(sum) ? count(sum) : 8);
  }
}
