package dev.conjugo.kernels.internal.compiler.bind;

import dev.conjugo.kernels.FormulaException;
import dev.conjugo.kernels.internal.compiler.syntax.Functions;
import dev.conjugo.kernels.internal.compiler.syntax.Limits;
import dev.conjugo.kernels.internal.compiler.syntax.Names;
import dev.conjugo.kernels.internal.compiler.syntax.Syntax;
import dev.conjugo.kernels.internal.compiler.syntax.Syntax.Use;
import dev.conjugo.kernels.internal.data.Data;
import dev.conjugo.kernels.internal.data.IndexData;
import dev.conjugo.kernels.internal.data.Operator;
import dev.conjugo.kernels.internal.data.SparseMatrix;
import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.Graph;
import dev.conjugo.kernels.internal.ir.Linear;
import dev.conjugo.kernels.internal.ir.Lists;
import dev.conjugo.kernels.internal.ir.Op;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.DoubleSupplier;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/** Binds the uses of unknowns, parameters and data, and checks their indices. */
final class Reads {
  private final Graph graph;
  private final Context context;
  private final Syntax.Source source;
  private final Given given;
  final Map<String, Block> blocks = new LinkedHashMap<>();
  int entries;
  boolean xAllowed;

  /** Indices go unchecked while it is not yet known where the recurrences are needed. */
  boolean checks = true;

  Reads(Graph graph, Context context, Syntax.Source source, Given given) {
    this.graph = graph;
    this.context = context;
    this.source = source;
    this.given = given;
  }

  /** Lays an unknown out in x after the others, given the value of each part of its shape. */
  void declare(Use unknown, ToDoubleFunction<Syntax> value) {
    var shape = new ArrayList<Integer>();
    double size = 1;
    for (Syntax argument : unknown.arguments()) {
      double extent = value.applyAsDouble(argument);
      if (!(extent >= 1 && extent == Math.rint(extent))) {
        String text = argument.span().quote();
        throw argument.error("The size %s is %s, not a whole number from 1 up.", text, extent);
      }
      size *= extent;
      shape.add((int) extent);
    }
    if (entries + size > Limits.UNKNOWNS) {
      throw unknown.error("The unknowns have more entries than the limit of %s.", Limits.UNKNOWNS);
    }
    blocks.put(unknown.name(), new Block(unknown.name(), entries, List.copyOf(shape)));
    entries += (int) size;
  }

  Block block(Use use) {
    Block block = blocks.get(use.name());
    if (block == null) {
      throw use.error("The size of '%s' is not known yet; declare it earlier.", use.name());
    }
    return block;
  }

  Expr number(Use use, Scope scope) {
    String name = use.name();
    Double value = given.parameters().get(name);
    if (name.equals("n") || name.equals("pi")) {
      return graph.constant(name.equals("n") ? given.size() : Math.PI);
    } else if (value != null) {
      return graph.read(context.inputs.add(name, Data.of(value)), graph.constant(1));
    } else if (name.equals(Functions.INFINITY)) {
      return graph.constant(Double.POSITIVE_INFINITY);
    }
    throw unknown(use, false, scope);
  }

  Expr readEntry(Use use, Use bounded, List<Expr> entry, Scope scope) {
    List<Integer> shape = block(bounded).shape();
    Data values = context.data(array(use, scope));
    if (values.length() != Block.length(shape)
        || (shape.size() == 2 && values.columns() > 1 && values.columns() != shape.get(1))) {
      String cause = "%s is %s x %s, but the unknown that it bounds has the shape %s.";
      throw use.error(cause, use.name(), values.rows(), values.columns(), shape);
    }
    return read(use, List.of(Block.position(graph, shape, entry)), scope);
  }

  Expr readUnknown(Use use, List<Expr> indices, Scope scope) {
    if (!xAllowed) {
      throw use.error("An unknown cannot be used here.");
    }
    Block block = block(use);
    List<Expr> at = checked(use, indices, block.shape(), scope);
    return graph.read(Context.X, Block.position(graph, block.shape(), at).plus(block.offset()));
  }

  Expr measure(Use use, List<Expr> axis, Scope scope) {
    if (use.name().equals("levels")) {
      return levels(use, scope);
    }
    List<Integer> shape = shape((Use) use.arguments().get(0), scope);
    if (axis.isEmpty()) {
      int first = Math.min(1, shape.size());
      int from = use.name().equals("cols") ? first : 0;
      int to = use.name().equals("rows") ? first : shape.size();
      return graph.constant((double) Block.length(shape.subList(from, to)));
    }
    double number = context.fixed(axis.get(0)).value();
    if (!(number >= 1 && number <= shape.size() && number == Math.rint(number))) {
      String cause = "The second argument of size must be a whole number from 1 to %s here.";
      throw use.error(cause, shape.size());
    }
    return graph.constant(shape.get((int) number - 1));
  }

  private Expr levels(Use use, Scope scope) {
    int array = tableOf(use, scope);
    DoubleSupplier levels =
        () ->
            context.data(array) instanceof IndexData indices && indices.levels() > 0
                ? indices.levels()
                : context.entries(array).whole()
                    ? Math.max(0, context.entries(array).limits().most())
                    : Double.NaN;
    double count = levels.getAsDouble();
    if (Double.isNaN(count)) {
      throw use.error("'levels' takes whole numbers, such as categories.");
    }
    context.assume(graph.read(array), () -> levels.getAsDouble() == count);
    return graph.constant(count);
  }

  Expr interpolate(Use use, List<Expr> indices, Scope scope) {
    int array = tableOf(use, scope);
    Data data = context.data(array);
    List<Integer> shape = data.shape();
    boolean line = indices.size() == 1 && shape.contains((int) data.length());
    if (data.length() == 0 || (!line && indices.size() != shape.size())) {
      throw use.error(
          "'%s' needs some entries, and an index for each axis; the shape is %s.",
          use.name(), shape);
    }
    return new Interpolation(
            array, line ? List.of((int) data.length()) : shape, use.name().equals("cubic"))
        .at(indices);
  }

  /** The dense data that a function takes first. */
  private int tableOf(Use call, Scope scope) {
    var name = (Use) call.arguments().get(0);
    if (source.unknowns().containsKey(name.name()) || isPacked(name)) {
      throw name.error("'%s' takes data, and no unknown.", call.name());
    }
    int array = array(name, scope);
    if (hasPattern(array)) {
      throw name.error("'%s' takes a dense array.", call.name());
    }
    return array;
  }

  /** Whether it is read by row and column, and only in part. */
  private boolean hasPattern(int array) {
    return context.data(array) instanceof SparseMatrix || context.data(array) instanceof Operator;
  }

  /** The arguments of a recurrence, which are whole numbers in any range. */
  List<Expr> ofRecurrence(Use use, List<Expr> arguments, Scope scope) {
    if (!xAllowed) {
      throw use.error("A recurrence cannot be used here.");
    }
    List<Expr> fixed = arguments.stream().map(context::fixed).toList();
    for (Expr argument : fixed) {
      if (context.readsX(argument)) {
        throw use.error(
            "'%s' is a recurrence, so its arguments are indices and cannot depend on x.",
            use.name());
      }
      RangeCheck.Violation wrong =
          violation(scope, argument, 1 - Reach.FURTHEST, Reach.FURTHEST - 1);
      if (wrong != null) {
        throw use.error(
            "An argument of the recurrence %s is %s.",
            use.span().quote(),
            wrong.describe(given.n(), "past the limit of " + Reach.FURTHEST, "not a whole number"));
      }
    }
    return fixed;
  }

  RangeCheck.@Nullable Violation violation(Scope scope, Expr index, double least, double most) {
    return checks ? RangeCheck.find(context, scope, index, least, most).orElse(null) : null;
  }

  private List<Integer> shape(Use array, Scope scope) {
    return source.unknowns().containsKey(array.name())
        ? block(array).shape()
        : isPacked(array) ? List.of(given.size()) : context.data(array(array, scope)).shape();
  }

  /** Whether this is x as the vector of all unknowns. Beside named ones, x may be data. */
  private boolean isPacked(Use use) {
    return use.name().equals("x") && !given.data().containsKey("x");
  }

  Expr read(Use use, List<Expr> indices, Scope scope) {
    if (isPacked(use) && indices.size() == 1) {
      if (!xAllowed) {
        throw use.error("x cannot be used here.");
      }
      return graph.read(Context.X, checked(use, indices, List.of(given.n()), scope).get(0));
    }
    int array = array(use, scope);
    List<Integer> shape = context.data(array).shape();
    List<Expr> at = checked(use, indices, shape, scope);
    if (!hasPattern(array)) {
      return graph.read(array, Block.position(graph, shape, at));
    }
    return at.size() == 1
        ? sparseEntry(array, at.get(0), scope)
        : graph.read(array, at.get(0), at.get(1));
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
    if (violation(scope, column, 1, columns) == null) {
      return graph.read(array, rows.plus(wholeRows + 1), column);
    }
    rows = index.plus(-1).over(graph.constant(columns)).apply(Op.FLOOR);
    return graph.read(array, rows.plus(1), index.minus(rows.times(columns)));
  }

  private int array(Use use, Scope scope) {
    Data values = given.data().get(use.name());
    if (values == null) {
      throw unknown(use, true, scope);
    }
    return context.inputs.add(use.name(), values);
  }

  /** An index for each axis, or one that counts through them all. Indices are structure. */
  private List<Expr> checked(Use use, List<Expr> indices, List<Integer> shape, Scope scope) {
    int rank = indices.size();
    if (rank != 1 && rank != shape.size()) {
      String cause = "'%s' has the shape %s, so it takes 1 or %s indices.";
      throw use.error(cause, use.name(), shape, shape.size());
    }
    List<Expr> fixed = indices.stream().map(context::fixed).toList();
    for (int axis = 0; axis < rank; axis++) {
      if (context.readsX(fixed.get(axis))) {
        throw use.error("An index cannot depend on x.");
      }
      long count = rank == 1 ? Block.length(shape) : shape.get(axis);
      var wrong = violation(scope, fixed.get(axis), 1, (double) count);
      if (wrong != null) {
        String role = rank == 1 ? "index" : rank > 2 ? "subscript" : axis == 0 ? "row" : "column";
        String runs =
            rank == 1 ? use.name() + " runs" : "the " + role + "s of " + use.name() + " run";
        String outside = "out of range: " + runs + " from 1 to " + count;
        String cause = wrong.describe(given.n(), outside, "not a whole number");
        throw use.error("The %s of %s is %s.", role, use.span().quote(), cause);
      }
    }
    return fixed;
  }

  private FormulaException unknown(Use use, boolean array, Scope scope) {
    String name = use.nameSpan().quote();
    if (array && given.parameters().containsKey(name)) {
      return use.error("'%s' was given as a number, but is used as an array.", name);
    } else if (!array && given.data().containsKey(name)) {
      return use.error("'%s' was given as an array, so it needs an index, as in %1$s[i].", name);
    } else if (scope.ranges().stream().anyMatch(range -> range.name().equals(name))) {
      String cause = "A definition cannot see the loop variable '%s'; pass it as an argument";
      return use.error(cause + ", as in r[%1$s] = ...", name);
    }
    var known = new TreeSet<>(array ? given.data().keySet() : given.parameters().keySet());
    known.addAll(source.definitions().keySet());
    known.addAll(array ? Set.of() : scope.locals().keySet());
    String hint =
        Names.didYouMean(name, Lists.concat(known, array ? List.of("x") : List.of("n", "pi")));
    String cause = "Unknown name '%s': no %s of that name was given.%s";
    return use.nameSpan().error(cause, name, array ? "data array" : "parameter", hint);
  }
}
