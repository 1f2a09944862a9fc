package dev.conjugo.kernels.internal.compiler.bind;

import dev.conjugo.kernels.FormulaException;
import dev.conjugo.kernels.internal.compiler.bind.RangeCheck.Violation;
import dev.conjugo.kernels.internal.compiler.bind.Scope.Range;
import dev.conjugo.kernels.internal.compiler.syntax.Names;
import dev.conjugo.kernels.internal.compiler.syntax.Syntax;
import dev.conjugo.kernels.internal.compiler.syntax.Syntax.Definition;
import dev.conjugo.kernels.internal.compiler.syntax.Syntax.Use;
import dev.conjugo.kernels.internal.data.Data;
import dev.conjugo.kernels.internal.data.SparseMatrix;
import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.Graph;
import dev.conjugo.kernels.internal.ir.Linear;
import dev.conjugo.kernels.internal.ir.Op;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;

/** Binds the uses of unknowns and of data, and checks their indices. */
final class Reads {
  private final Graph graph;
  private final Context context;
  private final Map<String, Definition> definitions;
  private final Map<String, Syntax.Declaration> unknowns;
  private final Map<String, Double> parameters;
  private final Map<String, Data> data;

  /** 0 while it is not known. */
  private final int n;

  final Blocks blocks = new Blocks();
  boolean xAllowed;

  Reads(
      Graph graph,
      Context context,
      Formula formula,
      int n,
      Map<String, Double> parameters,
      Map<String, Data> data) {
    this.graph = graph;
    this.context = context;
    this.n = n;
    this.parameters = parameters;
    this.data = data;
    definitions = formula.definitions();
    unknowns = formula.declarations();
  }

  int size() {
    if (n == 0) {
      throw new Binder.SizeNeeded();
    }
    return n;
  }

  Expr readEntry(Use use, Use bounded, List<Expr> entry, Map<String, Expr> locals, Scope scope) {
    Block block = blocks.of(bounded);
    Data values = context.data(array(use, locals, scope));
    boolean misshapen =
        block.shape().size() == 2
            && values.columns() > 1
            && values.columns() != block.shape().get(1);
    if (values.length() != block.size() || misshapen) {
      throw use.span()
          .error(
              "%s is %s x %s, but the unknown that it bounds has the shape %s."
                  .formatted(use.name(), values.rows(), values.columns(), block.shape()));
    }
    return read(use, List.of(Block.position(graph, block.shape(), entry)), locals, scope);
  }

  Expr readUnknown(Use use, List<Expr> indices, Scope scope) {
    if (!xAllowed) {
      throw use.span().error("An unknown cannot be used here.");
    }
    Block block = blocks.of(use);
    return graph.read(
        Context.X,
        Block.position(graph, block.shape(), checked(use, indices, block.shape(), scope))
            .plus(block.offset()));
  }

  Expr measure(Use use, List<Expr> axis, Map<String, Expr> locals, Scope scope) {
    Use array = (Use) use.arguments().get(0);
    List<Integer> shape =
        unknowns.containsKey(array.name())
            ? blocks.of(array).shape()
            : isPacked(array.name())
                ? List.of(size())
                : context
                    .data(
                        array(
                            new Use(array.span(), array.name(), Syntax.Form.INDEXED, List.of()),
                            locals,
                            scope))
                    .shape();
    if (axis.isEmpty()) {
      int axes = Math.min(1, shape.size());
      List<Integer> counted =
          switch (use.name()) {
            case "rows" -> shape.subList(0, axes);
            case "cols" -> shape.subList(axes, shape.size());
            default -> shape;
          };
      return graph.constant((double) Block.length(counted));
    }
    double number = context.fixed(axis.get(0)).value();
    if (!(number >= 1 && number <= shape.size() && number == Math.rint(number))) {
      throw use.span()
          .error(
              "The second argument of size must be a whole number from 1 to "
                  + shape.size()
                  + " here.");
    }
    return graph.constant(shape.get((int) number - 1));
  }

  /**
   * Whether this is x as the vector of all unknowns. Beside named ones, data may take that name.
   */
  private boolean isPacked(String name) {
    return name.equals("x") && !data.containsKey(name);
  }

  Expr read(Use use, List<Expr> indices, Map<String, Expr> locals, Scope scope) {
    if (isPacked(use.name()) && indices.size() == 1) {
      if (!xAllowed) {
        throw use.span().error("x cannot be used here.");
      }
      return graph.read(Context.X, checked(use, indices, List.of(n), scope).get(0));
    }
    int array = array(use, locals, scope);
    List<Integer> shape = context.data(array).shape();
    List<Expr> at = checked(use, indices, shape, scope);
    if (context.data(array) instanceof SparseMatrix) {
      return at.size() == 1
          ? sparseEntry(array, at.get(0), scope)
          : graph.read(array, at.get(0), at.get(1));
    }
    return graph.read(array, Block.position(graph, shape, at));
  }

  /** The entry at an index that counts row by row, such as j + (r - 1)*n, by its row and column. */
  private Expr sparseEntry(int array, Expr index, Scope scope) {
    int columns = context.data(array).columns();
    Linear form = Linear.of(index);
    Expr rows = graph.constant(0);
    Expr column = graph.constant(0);
    for (Map.Entry<Expr, Double> atom : form.atoms().entrySet()) {
      if (atom.getValue() % columns == 0) {
        rows = rows.plus(atom.getKey().times(atom.getValue() / columns));
      } else {
        column = column.plus(atom.getKey().times(atom.getValue()));
      }
    }
    double wholeRows = Math.rint(form.constant() / columns);
    column = column.plus(form.constant() - wholeRows * columns);
    if (RangeCheck.find(context, scope, column, 1, columns).isEmpty()) {
      return graph.read(array, rows.plus(wholeRows + 1), column);
    }
    rows = index.plus(-1).over(graph.constant(columns)).apply(Op.FLOOR);
    return graph.read(array, rows.plus(1), index.minus(rows.times(columns)));
  }

  private int array(Use use, Map<String, Expr> locals, Scope scope) {
    Data values = data.get(use.name());
    if (values == null) {
      throw unknown(use, locals, scope);
    }
    return context.inputs.add(use.name(), values);
  }

  /** An index for each axis, or one that counts through them all. Indices are structure. */
  private List<Expr> checked(Use use, List<Expr> indices, List<Integer> shape, Scope scope) {
    int rank = indices.size();
    if (rank != 1 && rank != shape.size()) {
      throw use.span()
          .error(
              "'%s' has the shape %s, so it takes 1 or %s indices."
                  .formatted(use.name(), shape, shape.size()));
    }
    var checked = new ArrayList<Expr>();
    for (int axis = 0; axis < rank; axis++) {
      String role = rank == 1 ? "index" : rank > 2 ? "subscript" : axis == 0 ? "row" : "column";
      checked.add(context.fixed(indices.get(axis)));
      check(use, role, checked.get(axis), rank == 1 ? Block.length(shape) : shape.get(axis), scope);
    }
    return checked;
  }

  /** Requires an index, a row or a column to be whole and from 1 to the count. */
  private void check(Use use, String role, Expr index, long count, Scope scope) {
    if (context.readsX(index)) {
      throw use.span().error("An index cannot depend on x.");
    }
    Violation violation = RangeCheck.find(context, scope, index, 1, (double) count).orElse(null);
    if (violation != null) {
      String range =
          role.equals("index")
              ? use.name() + " runs"
              : "the " + role + "s of " + use.name() + " run";
      throw use.span()
          .error(
              "The %s of %s is %s%s"
                  .formatted(
                      role,
                      use.span().quote(),
                      describe(violation),
                      isWhole(violation)
                          ? "out of range: " + range + " from 1 to " + count + "."
                          : "not a whole number."));
    }
  }

  String describe(Violation violation) {
    double value = violation.value();
    String loops = violation.loopValues().isEmpty() ? "" : violation.loopValues() + ", ";
    return (value == (long) value ? Long.toString((long) value) : Double.toString(value))
        + " at "
        + loops
        + "n = "
        + n
        + ", which is ";
  }

  static boolean isWhole(Violation violation) {
    return violation.value() == Math.rint(violation.value());
  }

  FormulaException unknown(Use use, Map<String, Expr> locals, Scope scope) {
    String name = use.nameSpan().quote();
    boolean array = use.form() == Syntax.Form.INDEXED;
    if (array ? parameters.containsKey(name) : data.containsKey(name)) {
      return use.span()
          .error(
              array
                  ? "'" + name + "' was given as a number, but is used as an array."
                  : "'"
                      + name
                      + "' was given as an array, so it needs an index, as in "
                      + name
                      + "[i].");
    }
    for (Range range : scope.ranges) {
      if (range.name().equals(name)) {
        return use.span()
            .error(
                "A definition cannot see the loop variable '"
                    + name
                    + "'; pass it as an argument, as in r["
                    + name
                    + "] = ...");
      }
    }
    var known = new TreeSet<>(array ? data.keySet() : parameters.keySet());
    known.addAll(definitions.keySet());
    known.addAll(array ? Set.of() : locals.keySet());
    var candidates = new ArrayList<>(known);
    candidates.addAll(array ? List.of("x") : List.of("n", "pi"));
    return use.nameSpan()
        .error(
            "Unknown name '"
                + name
                + "': no "
                + (array ? "data array" : "parameter")
                + " of that name was given."
                + Names.nearest(name, candidates)
                    .map(near -> " Did you mean '" + near + "'?")
                    .orElse(""));
  }
}
