package dev.conjugo.kernels.internal.ir;

import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * An expression as a constant plus multiples of atoms, the parts that are not themselves sums or
 * constant multiples.
 */
public record Linear(double constant, Map<Expr, Double> atoms) {
  public static Linear of(Expr expression) {
    return of(new HashMap<>(Map.of(expression, 1.0)));
  }

  /** That of a - b. */
  static Linear ofDifference(Expr a, Expr b) {
    var weights = new HashMap<>(Map.of(a, 1.0));
    weights.merge(b, -1.0, Double::sum);
    return of(weights);
  }

  private static Linear of(Map<Expr, Double> weights) {
    List<Expr> nodes = Expr.reachable(weights.keySet(), Linear::isLinear);
    for (int k = nodes.size() - 1; k >= 0; k--) {
      Expr node = nodes.get(k);
      if (isLinear(node)) {
        distribute(node, weights.getOrDefault(node, 0.0), weights);
      }
    }
    double constant = 0;
    var atoms = new LinkedHashMap<Expr, Double>();
    for (Expr node : nodes) {
      double weight = weights.getOrDefault(node, 0.0);
      if (weight != 0 && node.isConstant()) {
        constant += weight * node.value();
      } else if (weight != 0 && !isLinear(node)) {
        atoms.put(node, weight);
      }
    }
    return new Linear(constant, atoms);
  }

  public Expr firstAtom() {
    return atoms.keySet().iterator().next();
  }

  public double coefficient(Expr atom) {
    return atoms.getOrDefault(atom, 0.0);
  }

  /** Whether this is a whole number plus whole multiples of loop variables or of the counter. */
  public boolean isWholeAffine() {
    for (Map.Entry<Expr, Double> atom : atoms.entrySet()) {
      Op op = atom.getKey().op();
      if ((op != Op.VARIABLE && op != Op.INDEX) || !isSmallWhole(atom.getValue())) {
        return false;
      }
    }
    return isSmallWhole(constant);
  }

  private static boolean isSmallWhole(double value) {
    return value == (int) value;
  }

  public static boolean isLinear(Expr node) {
    return switch (node.op()) {
      case ADD, SUB, NEG -> true;
      case MUL -> isModerateConstant(node.operand(0));
      case DIV -> isModerateConstant(node.operand(1));
      default -> false;
    };
  }

  private static boolean isModerateConstant(Expr node) {
    return node.isConstant() && Math.abs(Math.getExponent(node.value())) < 100;
  }

  private static void distribute(Expr node, double weight, Map<Expr, Double> weights) {
    switch (node.op()) {
      case NEG -> weights.merge(node.operand(0), -weight, Double::sum);
      case MUL -> weights.merge(node.operand(1), weight * node.operand(0).value(), Double::sum);
      case DIV -> weights.merge(node.operand(0), weight / node.operand(1).value(), Double::sum);
      default -> {
        weights.merge(node.operand(0), weight, Double::sum);
        weights.merge(node.operand(1), node.op() == Op.ADD ? weight : -weight, Double::sum);
      }
    }
  }
}
