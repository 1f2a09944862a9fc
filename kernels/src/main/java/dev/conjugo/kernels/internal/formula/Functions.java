package dev.conjugo.kernels.internal.formula;

import dev.conjugo.kernels.internal.data.Data;
import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.Op;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;

/** The names that the language itself defines. */
final class Functions {
  private static final Map<String, Op> UNARY = new HashMap<>(Map.of("ln", Op.LOG));
  private static final List<String> BINARY = List.of("min", "max", "mod");
  private static final List<String> MEASURES = List.of("rows", "cols", "len");
  private static final String SOFTPLUS = "softplus";

  /** This never grows: a formula may have taken the name of any newer function for its own. */
  private static final Set<String> RESERVED =
      Set.of(
          "x", "n", "pi", "sum", "if", "exp", "ln", "log", "log1p", "expm1", "sqrt", "sin", "cos",
          "tan", "atan", "tanh", "abs", "floor", "min", "max", "mod");

  static {
    for (Op function : Op.functions()) {
      UNARY.put(function.id(), function);
    }
  }

  private Functions() {}

  static Set<String> names() {
    var names = new TreeSet<>(UNARY.keySet());
    names.addAll(BINARY);
    names.addAll(MEASURES);
    names.addAll(List.of(SOFTPLUS, "sum", "if"));
    return names;
  }

  static boolean isReserved(String name) {
    return RESERVED.contains(name);
  }

  /** Whether this function takes the name of an array, and gives one of its sizes. */
  static boolean isMeasure(String name) {
    return MEASURES.contains(name);
  }

  static double measure(String name, Data data) {
    return switch (name) {
      case "rows" -> data.rows();
      case "cols" -> data.columns();
      default -> (double) data.length();
    };
  }

  /** The number of arguments, or 0 if this is no function. */
  static int arity(String name) {
    return UNARY.containsKey(name) || MEASURES.contains(name) || name.equals(SOFTPLUS)
        ? 1
        : BINARY.contains(name) ? 2 : 0;
  }

  static Expr call(String name, List<Expr> arguments) {
    Expr a = arguments.get(0);
    Expr b = arguments.get(arguments.size() - 1);
    return switch (name) {
      case "min" -> a.apply(Op.MIN, b);
      case "max" -> a.apply(Op.MAX, b);
      case "mod" -> a.minus(b.times(a.over(b).apply(Op.FLOOR)));
      case SOFTPLUS -> softplus(a);
      default -> a.apply(Objects.requireNonNull(UNARY.get(name)));
    };
  }

  /**
   * log(1 + exp(z)) without overflow. Both branches are exact for any z, and with the test just off
   * 0 neither choice is a kink that needs averaging.
   */
  private static Expr softplus(Expr z) {
    Expr zero = z.graph().constant(0);
    Expr negative = z.apply(Op.LESS, z.graph().constant(-Double.MIN_NORMAL));
    return negative
        .select(zero, z)
        .plus(negative.select(z, z.negate()).apply(Op.EXP).apply(Op.LOG1P));
  }
}
