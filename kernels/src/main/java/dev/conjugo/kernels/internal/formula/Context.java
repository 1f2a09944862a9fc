package dev.conjugo.kernels.internal.formula;

import dev.conjugo.kernels.FormulaException;
import dev.conjugo.kernels.internal.data.Data;
import dev.conjugo.kernels.internal.data.IndexData;
import dev.conjugo.kernels.internal.data.SparseMatrix;
import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.Op;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;

/** What the expressions of one bound formula refer to: its data, and its loop variables. */
public final class Context {
  /** The array that READ names for the unknowns. Data arrays are numbered from 0. */
  public static final int X = -1;

  private static final String TOO_MANY_TERMS =
      "The formula is too large: its sums have more than "
          + Limits.ENUMERATED_TERMS
          + " terms that must be visited one by one. Give what does not depend on x as data, keep"
          + " indices linear in the loop variables, or list the pairs that matter in a sparse matrix.";

  /** The loop variables that an expression leaves free, and whether it reads x. */
  private record Needs(Set<Expr> variables, boolean x) {}

  private static final Needs NOTHING = new Needs(Set.of(), false);

  /** A term costs this many operations or fewer; a longer one counts as several. */
  private static final int OPERATIONS_PER_TERM = 16;

  private final List<Data> data = new ArrayList<>();
  private final Map<Expr, Needs> needs = new HashMap<>();
  private final Map<Expr, double[]> cells = new HashMap<>();
  private final Map<List<Object>, Integer> compressed = new HashMap<>();
  private final Set<String> notes = new LinkedHashSet<>();
  private double enumerated;
  private long work;

  Context() {}

  int addData(Data values) {
    data.add(values);
    return data.size() - 1;
  }

  /**
   * The first of three arrays that hold a matrix by rows or columns: starts, indices and values.
   */
  int compressed(SparseMatrix matrix, boolean transposed) {
    return compressed.computeIfAbsent(
        List.of(matrix, transposed),
        unused -> {
          SparseMatrix lines = transposed ? matrix.transposed() : matrix;
          int starts = addData(new IndexData(lines.starts()));
          addData(new IndexData(lines.indices()));
          addData(Data.of(Objects.requireNonNull(lines.values())));
          return starts;
        });
  }

  void note(String finding) {
    notes.add(finding);
  }

  /** What binding has found that {@code explain} should show. */
  public List<String> notes() {
    return List.copyOf(notes);
  }

  public Data data(int array) {
    return data.get(array);
  }

  /** The one-element array from which evaluators read this loop variable, or the counter. */
  public double[] cell(Expr variable) {
    return cells.computeIfAbsent(variable, unused -> new double[1]);
  }

  public Set<Expr> freeVariables(Expr expression) {
    return needs(expression).variables;
  }

  public boolean readsX(Expr expression) {
    return needs(expression).x;
  }

  /** The constant that an expression of neither x nor a loop variable comes to. */
  public Expr fold(Expr expression) {
    if (expression.isConstant()) {
      return expression;
    }
    var evaluator = new Evaluator(expression, this);
    foresee(evaluator.terms());
    return expression.graph().constant(evaluator.getAsDouble());
  }

  /** Refuses to visit more terms, of that many operations each, than the limit leaves room for. */
  public void spend(double terms, int operations) {
    foresee(terms * Math.max(1, operations / OPERATIONS_PER_TERM));
    enumerated += terms * Math.max(1, operations / OPERATIONS_PER_TERM);
  }

  /** Counts steps of analysis, and refuses a formula that takes too many. */
  public void work(int steps) {
    work += steps;
    if (work > Limits.PLANNING_STEPS) {
      throw new FormulaException(
          "The formula is too large: planning it takes more than "
              + Limits.PLANNING_STEPS
              + " steps. Use sums and data arrays in place of written-out terms.");
    }
  }

  /** Whether this is the refusal of {@link #foresee}, which shows no place. */
  static boolean isTooManyTerms(FormulaException refusal) {
    return TOO_MANY_TERMS.equals(refusal.getMessage());
  }

  /** Refuses at once if that many more terms would pass the limit. */
  public void foresee(double terms) {
    if (enumerated + terms > Limits.ENUMERATED_TERMS) {
      throw new FormulaException(TOO_MANY_TERMS);
    }
  }

  private Needs needs(Expr expression) {
    if (!needs.containsKey(expression)) {
      for (Expr node : Expr.reachable(List.of(expression), n -> !needs.containsKey(n))) {
        if (!needs.containsKey(node)) {
          needs.put(node, combine(node));
        }
      }
    }
    return needs.getOrDefault(expression, NOTHING);
  }

  private Needs combine(Expr node) {
    Set<Expr> variables = node.op() == Op.VARIABLE ? Set.of(node) : Set.of();
    boolean x = node.op() == Op.READ && node.slot() == X;
    for (Expr operand : node.operands()) {
      Needs inner = needs.getOrDefault(operand, NOTHING);
      x |= inner.x;
      if (inner.variables.containsAll(variables)) {
        variables = inner.variables;
      } else {
        variables = new HashSet<>(variables);
        variables.addAll(inner.variables);
      }
    }
    if (node.op().isOverRange()) {
      variables = new HashSet<>(variables);
      variables.remove(node.graph().variable(node.slot()));
    }
    return new Needs(variables, x);
  }
}
