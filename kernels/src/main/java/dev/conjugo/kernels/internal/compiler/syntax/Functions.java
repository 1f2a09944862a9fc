package dev.conjugo.kernels.internal.compiler.syntax;

import static java.util.Objects.requireNonNull;

import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.Lists;
import dev.conjugo.kernels.internal.ir.Op;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;

/** The names that the language itself defines. */
public final class Functions {
  /** A parameter of this name is infinite, unless it is given another value. */
  public static final String INFINITY = "inf";

  private static final Map<String, Op> OPERATIONS = new HashMap<>(Map.of("ln", Op.LOG));
  private static final List<Op> BINARY = List.of(Op.MIN, Op.MAX, Op.POW, Op.ATAN2, Op.HYPOT);
  private static final List<String> MEASURES = List.of("rows", "cols", "len", "size", "levels");
  private static final List<String> INTERPOLATIONS = List.of("linear", "cubic");

  /** This never grows: a formula may have taken the name of any newer function for its own. */
  private static final Set<String> RESERVED =
      Set.of(
          "x", "n", "pi", "sum", "if", "exp", "ln", "log", "log1p", "expm1", "sqrt", "sin", "cos",
          "tan", "atan", "tanh", "abs", "floor", "min", "max", "mod");

  static {
    Lists.concat(Op.functions(), BINARY).forEach(op -> OPERATIONS.put(op.id(), op));
  }

  private Functions() {}

  static Set<String> names() {
    var names = new TreeSet<>(Lists.concat(OPERATIONS.keySet(), MEASURES));
    names.addAll(INTERPOLATIONS);
    names.addAll(List.of("sum", "logsumexp", "prod", "if", "mod"));
    return names;
  }

  public static boolean isReserved(String name) {
    return RESERVED.contains(name);
  }

  /** Whether this function takes the name of an array, and gives one of its sizes. */
  static boolean isMeasure(String name) {
    return MEASURES.contains(name);
  }

  /**
   * Whether a call means the function even beside an unknown of that name. This never grows either.
   */
  static boolean hidesUnknown(String name) {
    return List.of("rows", "cols", "len").contains(name);
  }

  /** Whether it takes the name of an array, and then a real index for each axis. */
  public static boolean isInterpolation(String name) {
    return INTERPOLATIONS.contains(name);
  }

  static boolean isRandom(String name) {
    return name.equals("normal") || name.equals("uniform");
  }

  /** The number of arguments, or 0 if this is no function. */
  static int arity(String name) {
    Op op = OPERATIONS.get(name);
    boolean binary = op == null ? name.equals("mod") || name.equals("size") : BINARY.contains(op);
    return binary ? 2 : op != null || isMeasure(name) ? 1 : 0;
  }

  public static Expr call(String name, List<Expr> arguments) {
    Expr a = arguments.get(0);
    Expr b = arguments.get(arguments.size() - 1);
    return name.equals("mod")
        ? a.minus(b.times(a.over(b).apply(Op.FLOOR)))
        : a.graph().apply(requireNonNull(OPERATIONS.get(name)), arguments.toArray(Expr[]::new));
  }
}
