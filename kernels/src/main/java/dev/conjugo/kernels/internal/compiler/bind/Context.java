package dev.conjugo.kernels.internal.compiler.bind;

import static java.util.Objects.requireNonNull;

import dev.conjugo.kernels.internal.compiler.syntax.Limits;
import dev.conjugo.kernels.internal.data.Data;
import dev.conjugo.kernels.internal.data.DenseData;
import dev.conjugo.kernels.internal.data.IndexData;
import dev.conjugo.kernels.internal.data.Operator;
import dev.conjugo.kernels.internal.data.SparseMatrix;
import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.Op;
import dev.conjugo.kernels.internal.ir.Rewriter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import java.util.function.ToDoubleBiFunction;
import org.jspecify.annotations.Nullable;

/** What the expressions of one bound formula refer to: its inputs, and its loop variables. */
public final class Context {
  /** The array that READ names for the unknowns. Data arrays are numbered from 0. */
  public static final int X = -1;

  /** The free loop variables of an expression, the data that it reads, and whether it reads x. */
  private record Needs(Set<Expr> variables, Set<Integer> arrays, boolean x) {}

  public final Limits limits = new Limits();
  final InputArrays inputs;

  private final Map<Expr, Needs> needs = new HashMap<>();
  private final Map<Expr, List<Expr>> ranges = new HashMap<>();
  private final Map<Expr, double[]> cells = new HashMap<>();
  private final Map<List<Object>, Integer> compressed = new HashMap<>();
  private final Map<Integer, Table> wholeArrays = new HashMap<>();
  private final Map<Integer, Intervals.Summary> entries = new HashMap<>();

  /** What binding has found that {@code explain} should show. */
  public final Set<String> notes = new LinkedHashSet<>();

  /** Each comes after those that it reads. */
  public final List<Recurrence> recurrences = new ArrayList<>();

  /**
   * The user's code for a further addend of f: it returns the value at its first array, and fills
   * the second with the gradient.
   */
  public @Nullable ToDoubleBiFunction<double[], double[]> callback;

  /** For each INPUT, what it stands for and its present value. */
  private final List<Expr> definitions = new ArrayList<>();

  private final List<Double> numbers = new ArrayList<>();

  private final Map<Expr, Expr> folded = new HashMap<>();

  public static boolean isX(Expr node) {
    return node.op() == Op.READ && node.slot() == X;
  }

  private static boolean isData(Expr node) {
    return node.is(Op.READ, Op.LOOKUP) && node.slot() != X;
  }

  /** An operator has no entries to tabulate, so it counts as reading x. */
  public boolean isOperator(Expr node) {
    return isData(node) && data(node.slot()) instanceof Operator;
  }

  Context(boolean inputsVary) {
    inputs = new InputArrays(inputsVary);
  }

  /** The first of the starts, indices and values that hold a matrix by rows or columns. */
  int compressed(int array, boolean transposed) {
    return compressed.computeIfAbsent(
        List.of(array, transposed),
        unused -> {
          var matrix = (SparseMatrix) data(array);
          Supplier<SparseMatrix> lines = () -> transposed ? matrix.transposed() : matrix;
          SparseMatrix pattern = lines.get();
          int starts = inputs.add(new IndexData(pattern.starts()));
          inputs.makeStructural(starts);
          inputs.makeStructural(inputs.add(new IndexData(pattern.indices())));
          inputs.derive(array, () -> Data.of(requireNonNull(lines.get().values())));
          return starts;
        });
  }

  /** Its form lasts as long as the plan, but its numbers may not. */
  public Data data(int array) {
    return inputs.get(array);
  }

  /** The user's parameters and arrays, as they are now. */
  public List<Data> namedData() {
    return inputs.named();
  }

  Intervals.Summary entries(int array) {
    return entries.computeIfAbsent(array, unused -> Intervals.Summary.of(data(array)));
  }

  /** The present value of an INPUT. */
  public double number(Expr input) {
    return numbers.get(input.slot());
  }

  /** The one-element array from which evaluators read this loop variable, or the counter. */
  public double[] cell(Expr variable) {
    return cells.computeIfAbsent(variable, unused -> new double[1]);
  }

  public void declare(Expr variable, Expr first, Expr last) {
    ranges.put(variable, List.of(first, last));
  }

  /** The first and the last value of a loop variable, as it was bound; empty if it has none. */
  public List<Expr> range(Expr variable) {
    return ranges.getOrDefault(variable, List.of());
  }

  public Set<Expr> freeVariables(Expr expression) {
    return needs(expression).variables;
  }

  public boolean readsX(Expr expression) {
    return needs(expression).x;
  }

  /** Whether a refill may change its value. */
  public boolean mayChange(Expr expression) {
    return inputs.mayChange(needs(expression).arrays);
  }

  /**
   * What an expression of neither x nor a loop variable comes to: a constant, or an INPUT if it may
   * change. A 0 removes terms and a condition removes branches, so those are structure.
   */
  public Expr fold(Expr expression) {
    boolean open = readsX(expression) || !freeVariables(expression).isEmpty();
    return open || expression.is(Op.CONSTANT, Op.INPUT)
        ? expression
        : folded.computeIfAbsent(expression, this::evaluate);
  }

  private Expr evaluate(Expr expression) {
    var evaluator = inputs.repeatably(() -> new Evaluator(expression, this));
    limits.foresee(evaluator.terms());
    double value = evaluator.getAsDouble();
    if (!mayChange(expression) || !isOrdinary(value) || expression.op().isCondition()) {
      assume(expression, () -> Double.compare(evaluator.getAsDouble(), value) == 0);
      return expression.constant(value);
    }
    int input = numbers.size();
    definitions.add(expression);
    numbers.add(value);
    assume(expression, () -> renew(input, evaluator.getAsDouble()));
    return expression.graph().input(input);
  }

  private boolean renew(int input, double value) {
    numbers.set(input, value);
    return isOrdinary(value);
  }

  private static boolean isOrdinary(double value) {
    return value != 0 && Double.isFinite(value);
  }

  /** The same with constants for its inputs. They and the data that it reads become structure. */
  public Expr fixed(Expr expression) {
    return mayChange(expression)
        ? new Rewriter(this::mayChange, this::fix).apply(expression)
        : expression;
  }

  Expr fix(Expr node) {
    if (isData(node)) {
      inputs.makeStructural(node.slot());
    }
    if (node.op() != Op.INPUT) {
      return node;
    }
    double value = number(node);
    assume(node, () -> number(node) == value);
    return node.constant(value);
  }

  /** Has the formula planned again if this fails after a change to what the expression reads. */
  public void assume(Expr reads, BooleanSupplier fact) {
    inputs.repeat(needs(reads).arrays, fact);
  }

  /** A table that is made again when something that the expression reads has changed. */
  public Table table(Expr reads, Supplier<double[]> recipe) {
    var table = new Table(inputs.repeatably(recipe));
    assume(reads, () -> table.replace(recipe.get()));
    return table;
  }

  /** The whole of the array that a READ names, which is not sparse. */
  public Table table(Expr read) {
    int array = read.slot();
    Expr any = read.graph().read(array);
    return wholeArrays.computeIfAbsent(array, unused -> table(any, () -> values(data(array))));
  }

  private static double[] values(Data data) {
    return data instanceof IndexData indices
        ? Arrays.stream(indices.values()).asDoubleStream().toArray()
        : ((DenseData) data).values();
  }

  /** A matrix of this pattern, whose values follow those of a table. */
  public SparseMatrix matrix(SparseMatrix pattern, Expr reads, Table values) {
    double[] own = mayChange(reads) ? values.values().clone() : values.values();
    var matrix = new SparseMatrix(pattern.columns(), pattern.starts(), pattern.indices(), own);
    assume(reads, () -> inputs.rewrite(matrix, values.values()));
    return matrix;
  }

  /** Takes new values by name. Gives the matrices that it overwrote, if the plan still holds. */
  public Optional<Set<SparseMatrix>> refill(Map<String, Data> values) {
    limits.reset();
    entries.keySet().removeIf(array -> inputs.mayChange(Set.of(array)));
    return inputs.refill(values);
  }

  private Needs needs(Expr expression) {
    if (!needs.containsKey(expression)) {
      expression
          .nodes(node -> !needs.containsKey(node))
          .forEach(node -> needs.computeIfAbsent(node, this::combine));
    }
    return requireNonNull(needs.get(expression));
  }

  private Needs combine(Expr node) {
    Set<Expr> variables = node.op() == Op.VARIABLE ? Set.of(node) : Set.of();
    boolean data = isData(node);
    boolean x = (node.op().isRead() && !data) || isOperator(node);
    Set<Integer> arrays = data && inputs.vary ? Set.of(node.slot()) : Set.of();
    for (Expr operand :
        node.op() == Op.INPUT ? List.of(definitions.get(node.slot())) : node.operands()) {
      Needs inner = needs(operand);
      x |= inner.x;
      variables = union(variables, inner.variables);
      arrays = union(arrays, inner.arrays);
    }
    if (node.op().isOverRange()) {
      variables = new HashSet<>(variables);
      variables.remove(node.variable());
    }
    return new Needs(variables, arrays, x);
  }

  private static <T> Set<T> union(Set<T> a, Set<T> b) {
    if (b.containsAll(a) || a.containsAll(b)) {
      return a.size() > b.size() ? a : b;
    }
    var both = new HashSet<>(a);
    both.addAll(b);
    return both;
  }
}
