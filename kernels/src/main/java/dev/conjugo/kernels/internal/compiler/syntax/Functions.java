package dev.conjugo.kernels.internal.compiler.syntax;

import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.Op;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.BinaryOperator;

/** The names that the language itself defines. */
public final class Functions {
  private static final Map<String, Op> UNARY = new HashMap<>(Map.of("ln", Op.LOG));
  private static final Map<String, BinaryOperator<Expr>> BINARY =
      Map.of(
          "min", (a, b) -> a.apply(Op.MIN, b),
          "max", (a, b) -> a.apply(Op.MAX, b),
          "mod", (a, b) -> a.minus(b.times(a.over(b).apply(Op.FLOOR))),
          "pow", (a, b) -> a.apply(Op.POW, b),
          "atan2", (a, b) -> a.apply(Op.ATAN2, b),
          "hypot", (a, b) -> a.apply(Op.HYPOT, b));
  private static final List<String> MEASURES = List.of("rows", "cols", "len", "size");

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
    names.addAll(BINARY.keySet());
    names.addAll(MEASURES);
    names.addAll(List.of("sum", "logsumexp", "prod", "if"));
    return names;
  }

  public static boolean isReserved(String name) {
    return RESERVED.contains(name);
  }

  /** Whether this function takes the name of an array, and gives one of its sizes. */
  static boolean isMeasure(String name) {
    return MEASURES.contains(name);
  }

  /** The number of arguments, or 0 if this is no function. */
  static int arity(String name) {
    return BINARY.containsKey(name) || name.equals("size")
        ? 2
        : UNARY.containsKey(name) || isMeasure(name) ? 1 : 0;
  }

  public static Expr call(String name, List<Expr> arguments) {
    Expr a = arguments.get(0);
    return arguments.size() == 1
        ? a.apply(Objects.requireNonNull(UNARY.get(name)))
        : Objects.requireNonNull(BINARY.get(name)).apply(a, arguments.get(1));
  }
}
