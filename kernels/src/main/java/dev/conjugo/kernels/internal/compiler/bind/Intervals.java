package dev.conjugo.kernels.internal.compiler.bind;

import dev.conjugo.kernels.internal.data.Data;
import dev.conjugo.kernels.internal.data.SparseMatrix;
import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.Memo;
import dev.conjugo.kernels.internal.ir.Op;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Finds limits on expressions that hold for any x. It reads only the data that it needs. */
final class Intervals {
  /** Nothing is known of what lies deeper. */
  private static final int DEEPEST = 100;

  private final Context context;
  private final Map<Expr, List<Expr>> ends = new HashMap<>();
  private Memo<Expr, Interval> known = new Memo<>();

  private int depth;

  /** For the parts of an expression. */
  Intervals(Context context, Expr whole) {
    this.context = context;
    for (Expr node : whole.nodes()) {
      if (node.op().isOverRange()) {
        // A variable that runs over several ranges is not followed.
        List<Expr> range = List.of(node.first(), node.last());
        ends.merge(node.variable(), range, (a, b) -> a.equals(b) ? a : List.of());
      }
    }
  }

  /** For expressions within a scope. */
  Intervals(Context context, Scope scope) {
    this.context = context;
    scope
        .ranges()
        .forEach(range -> ends.put(range.variable(), List.of(range.first(), range.last())));
  }

  /** After the inputs have changed. */
  Intervals anew() {
    known = new Memo<>();
    return this;
  }

  Interval of(Expr node) {
    depth++;
    Interval interval = known.get(node, () -> depth > DEEPEST ? Interval.ALL : find(node));
    depth--;
    return interval;
  }

  private Interval find(Expr node) {
    List<Expr> of = node.operands();
    return switch (node.op()) {
      case CONSTANT -> Interval.of(node.value());
      case INPUT -> Interval.of(context.number(node));
      case VARIABLE -> variable(ends.getOrDefault(node, List.of()));
      case READ -> context.readsX(node) ? Interval.ALL : context.entries(node.slot()).limits();
      case NEG -> of(of.get(0)).negated();
      case ADD -> of(of.get(0)).plus(of(of.get(1)));
      case SUB -> of(of.get(0)).plus(of(of.get(1)).negated());
      case MUL -> product(of.get(0), of.get(1));
      case DIV -> of(of.get(0)).times(of(of.get(1)).inverse());
      case SELECT -> of(of.get(1)).or(of(of.get(2)));
      case SUM -> of(of.get(2)).times(Interval.NOT_NEGATIVE);
      case ABS -> of(of.get(0)).magnitude();
      case SIN, COS -> new Interval(-1, 1);
      case COSH -> new Interval(1, Double.POSITIVE_INFINITY);
      case HYPOT -> Interval.NOT_NEGATIVE;
      case POW -> of(of.get(0)).least() >= 0 ? Interval.NOT_NEGATIVE : Interval.ALL;
      case SQRT -> rising(Op.SQRT, of(of.get(0)).magnitude(), Interval.ALL);
      case FLOOR, EXP, EXPM1, LOG, LOG1P, SOFTPLUS, SIGMOID, TANH, ATAN, NORMCDF ->
          rising(node.op(), of(of.get(0)), Interval.ALL);
      case MIN, MAX -> rising(node.op(), of(of.get(0)), of(of.get(1)));
      default -> Interval.ALL;
    };
  }

  private static Interval rising(Op op, Interval a, Interval b) {
    return new Interval(op.apply(a.least(), b.least(), 0), op.apply(a.most(), b.most(), 0));
  }

  private Interval variable(List<Expr> range) {
    return range.isEmpty()
        ? Interval.ALL
        : new Interval(of(range.get(0)).least(), of(range.get(1)).most());
  }

  private Interval product(Expr a, Expr b) {
    if (a.equals(b)) {
      return of(a).magnitude().times(of(a).magnitude());
    }
    // The matrix of A x need not be read.
    return of(context.readsX(a) ? a : b).equals(Interval.ALL) ? Interval.ALL : of(a).times(of(b));
  }

  /** What one pass over an array tells. */
  record Summary(Interval limits, boolean whole) {
    static Summary of(Data data) {
      SparseMatrix sparse = data instanceof SparseMatrix matrix ? matrix : null;
      double least = sparse != null ? 0 : Double.POSITIVE_INFINITY;
      double most = -least;
      boolean whole = true;
      for (long k = 0, count = sparse != null ? sparse.entries() : data.length(); k < count; k++) {
        double value = sparse != null ? sparse.value((int) k) : data.get(k);
        least = Math.min(least, value);
        most = Math.max(most, value);
        whole &= value == Math.rint(value);
      }
      return new Summary(new Interval(least, most), whole);
    }
  }
}
