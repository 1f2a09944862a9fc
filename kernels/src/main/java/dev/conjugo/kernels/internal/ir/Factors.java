package dev.conjugo.kernels.internal.ir;

import java.util.HashMap;
import java.util.function.Predicate;

/** An expression as the product of the factors that pass a test, and of the rest. */
public record Factors(Expr chosen, Expr rest) {
  public static Factors of(Expr product, Predicate<Expr> test) {
    Expr one = product.constant(1);
    var parts = new HashMap<Expr, Factors>();
    for (Expr node : product.nodes(part -> isProduct(part) && !test.test(part))) {
      Factors split = test.test(node) ? new Factors(node, one) : new Factors(one, node);
      if (isProduct(node) && !test.test(node)) {
        Factors a = parts.getOrDefault(node.operand(0), split);
        Factors b = parts.getOrDefault(node.lastOperand(), split);
        split =
            node.op() == Op.NEG
                ? new Factors(a.chosen, a.rest.negate())
                : new Factors(a.chosen.apply(node.op(), b.chosen), a.rest.apply(node.op(), b.rest));
      }
      parts.put(node, split);
    }
    return parts.getOrDefault(product, new Factors(one, product));
  }

  private static boolean isProduct(Expr node) {
    return node.is(Op.MUL, Op.DIV, Op.NEG);
  }
}
