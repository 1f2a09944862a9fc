package dev.conjugo.kernels.internal.compiler.bind;

import dev.conjugo.kernels.FormulaException;
import dev.conjugo.kernels.internal.compiler.bind.Scope.Range;
import dev.conjugo.kernels.internal.compiler.syntax.Functions;
import dev.conjugo.kernels.internal.compiler.syntax.Limits;
import dev.conjugo.kernels.internal.compiler.syntax.Span;
import dev.conjugo.kernels.internal.compiler.syntax.Syntax;
import dev.conjugo.kernels.internal.compiler.syntax.Syntax.Definition;
import dev.conjugo.kernels.internal.compiler.syntax.Syntax.Form;
import dev.conjugo.kernels.internal.compiler.syntax.Syntax.Use;
import dev.conjugo.kernels.internal.ir.Box;
import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.Graph;
import dev.conjugo.kernels.internal.ir.Memo;
import dev.conjugo.kernels.internal.ir.Op;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/** Turns syntax into an expression: writes out definitions, puts in values, and checks indices. */
final class Binder {
  /** Leaves room for the sum of a bound and an offset in an int. */
  private static final int LARGEST_BOUND = 1_000_000_000;

  private final Graph graph = new Graph();
  private final Syntax.Source source;
  private final Given given;
  private final Context context;
  private final Reductions reductions;
  private final TextbookForms textbook;
  private final Reads reads;
  private final Recurrences recurrences;
  private final Memo<List<Object>, Expr> expansions = new Memo<>();
  private final Map<List<Object>, Expr> variables = new HashMap<>();
  private final Set<String> expanding = new HashSet<>();

  /** While a bound is bound: the unknown that it belongs to. */
  private @Nullable Use bounded;

  Draws draws = Draws.NONE;

  private int depth;
  private int size;

  Binder(Syntax.Source source, Given given, boolean inputsVary) {
    this.source = source;
    this.given = given;
    context = new Context(inputsVary);
    reductions = new Reductions(context, this::newVariable);
    textbook = new TextbookForms(context, reductions);
    reads = new Reads(graph, context, source, given);
    recurrences = new Recurrences(graph, context, source, given, this::newVariable);
    source.unknowns().values().forEach(each -> reads.declare(each.unknown(), this::number));

    Span over = source.overClause();
    if (given.n() > 0 && over != null && reads.entries != given.n()) {
      throw over.error(
          "The unknowns have %s entries in all, but n is %s.", reads.entries, given.n());
    }
  }

  /** The unknowns of {@code over}, in their order. */
  List<Block> blocks() {
    return List.copyOf(reads.blocks.values());
  }

  BoundFormula objective() {
    return whole(source.body(), Scope.TOP);
  }

  BoundArray array(Syntax.Array array) {
    Scope scope = Scope.TOP;
    double entries = 1;
    for (Syntax.Index index : array.indices()) {
      var range =
          new Range(
              index.variable(), newVariable(), end(index.first(), scope), end(index.last(), scope));
      if (!range.first().isConstant() || !range.last().isConstant()) {
        throw index
            .span()
            .error(
                "The range of '%s' cannot depend on another index, since the values make an array.",
                index.variable());
      }
      entries *= Evaluator.count(range.first().value(), range.last().value());
      if (entries > Limits.ENUMERATED_TERMS) {
        throw index
            .span()
            .error("The array has more entries than the limit of %s.", Limits.ENUMERATED_TERMS);
      }
      context.declare(range.variable(), range.first(), range.last());
      scope = scope.within(range);
    }
    return new BoundArray(
        whole(array.value(), scope), scope.ranges().stream().map(Range::variable).toList());
  }

  /** An expression that may read x, with the recurrences that it needs. */
  private BoundFormula whole(Syntax root, Scope scope) {
    reads.xAllowed = true;
    if (recurrences.mayOccur()) {
      reads.checks = false;
      bind(root, scope);
      recurrences.settle(this::bind);
      reads.checks = true;
      expansions.clear();
      size = 0;
    }
    Expr value = bind(root, scope);
    recurrences.finish(this::bind);
    return new BoundFormula(value, given.n(), blocks(), context, Optional.empty());
  }

  /** The value of an expression without x. */
  double number(Syntax syntax) {
    return context.fixed(bind(syntax, Scope.TOP)).value();
  }

  /** A bound of each of an unknown's entries, or one for all. */
  double[] bound(Use unknown, @Nullable Syntax side, double none) {
    bounded = unknown;
    Syntax bound = side == null ? new Syntax.Literal(unknown.span(), none) : side;
    return entries(bound, reads.block(unknown).shape(), axis -> "index " + (axis + 1));
  }

  /** An expression's value at each entry of an array with these indices, or one for all. */
  double[] entries(Syntax syntax, List<Integer> shape, IntFunction<String> names) {
    Scope scope = Scope.TOP;

    var indices = new ArrayList<Expr>();
    for (int axis = 0; axis < shape.size(); axis++) {
      indices.add(0, newVariable());
      Expr last = graph.constant(shape.get(axis));
      scope = scope.within(new Range(names.apply(axis), indices.get(0), graph.constant(1), last));
    }
    Expr value = bind(syntax, scope);
    Box box = Box.of(shape.size(), axis -> 1, axis -> 1 + shape.get(shape.size() - 1 - axis));
    return value.isConstant()
        ? new double[] {value.value()}
        : new Evaluator(value, context).over(box, indices);
  }

  private Expr bind(Syntax syntax, Scope scope) {
    String limit = "With its definitions written out, the formula %s than the limit of %s %s.";
    if (++depth > Limits.EXPANDED_DEPTH) {
      throw syntax.error(limit, "nests deeper", Limits.EXPANDED_DEPTH, "levels");
    } else if (++size > Limits.EXPANDED_SIZE) {
      throw syntax.error(limit, "is longer", Limits.EXPANDED_SIZE, "parts");
    }
    try {
      return context.fold(bindParts(syntax, scope));
    } catch (FormulaException refusal) {
      throw Limits.isTooManyTerms(refusal)
          ? syntax.error(String.valueOf(refusal.getMessage()))
          : refusal;
    } finally {
      depth--;
    }
  }

  private Expr bindParts(Syntax syntax, Scope scope) {
    if (syntax instanceof Syntax.Literal literal) {
      return graph.constant(literal.value());
    } else if (syntax instanceof Syntax.Unary unary) {
      return bind(unary.operand(), scope).apply(unary.op());
    } else if (syntax instanceof Syntax.Chain chain) {
      return chain(chain, scope);
    } else if (syntax instanceof Syntax.If choice) {
      Expr condition = bind(choice.condition(), scope);
      Expr then = bind(choice.then(), assume(scope, condition, true));
      return condition.select(then, bind(choice.otherwise(), assume(scope, condition, false)));
    }
    return syntax instanceof Syntax.Sum sum ? sum(sum, scope) : use((Use) syntax, scope);
  }

  private Expr chain(Syntax.Chain chain, Scope scope) {
    Expr result = bind(chain.operands().get(0), scope);
    for (int k = 0; k < chain.operators().size(); k++) {
      Op op = chain.operators().get(k);
      // As in Java, "i > 1 and x[i-1] > 0" reads x[i-1] only where the left side leaves it open.
      Scope reached = op == Op.AND || op == Op.OR ? assume(scope, result, op == Op.AND) : scope;
      Expr next = bind(chain.operands().get(k + 1), reached);
      result = context.fold(result.apply(op, op == Op.POW ? exponent(result, next) : next));
      boolean isBoundary = Boundaries.isOne(result);
      result =
          isBoundary ? Boundaries.spelledOut(context.fixed(result)) : textbook.stabilised(result);
    }
    return result;
  }

  /** Whole powers of x are products, and roots have rules of their own. */
  private Expr exponent(Expr base, Expr exponent) {
    return exponent.op() == Op.INPUT && context.readsX(base) ? context.fixed(exponent) : exponent;
  }

  /** Narrows a scope by the parts of a condition that are certain and known before the solve. */
  private Scope assume(Scope scope, Expr condition, boolean holds) {
    Op joint = holds ? Op.AND : Op.OR;
    Expr known = graph.constant(1);
    List<Expr> parts = condition.nodes(node -> node.op() == joint);
    size += parts.size();
    for (Expr part : parts) {
      if (part.op() != joint && !context.readsX(part)) {
        Expr fact = holds ? part : part.apply(Op.NOT);
        if (scope.conditions().size() < Limits.NESTING) {
          scope = scope.provided(fact);
        } else {
          known = known.apply(Op.AND, fact);
        }
      }
    }
    return known.is(1) ? scope : scope.provided(known);
  }

  private Expr sum(Syntax.Sum sum, Scope scope) {
    if (scope.ranges().size() >= Limits.NESTED_SUMS) {
      throw sum.error("Sums nest deeper than the limit of %s.", Limits.NESTED_SUMS);
    }
    Expr first = end(sum.first(), scope);
    Expr last = end(sum.last(), scope);
    if (recurrences.isLag(sum.variable(), sum.term())) {
      return overLags(sum, first, last, scope);
    }
    // The same sum in the same surroundings gets the same variable, and so is computed once.
    Expr variable = variable(List.of(sum.span().start(), scope.locals()));
    context.declare(variable, first, last);
    Expr term = bind(sum.term(), scope.within(new Range(sum.variable(), variable, first, last)));
    Expr total = graph.sum(variable.slot(), first, last, term);
    if (recurrences.hasMovingRange(total)) {
      throw sum.error(
          "A sum that reads its own recurrence must have the same range at every step. Use if(...) in its term.");
    }
    if (sum.reduction() != Syntax.Reduction.SUM) {
      boolean product = sum.reduction() == Syntax.Reduction.PROD;
      return expansions.get(
          List.of(total), () -> product ? reductions.product(total) : reductions.logSumExp(total));
    }
    if (first.isConstant() && last.isConstant() && !(first.value() <= last.value())) {
      return graph.constant(0);
    }
    var sparse = context.readsX(total) ? null : SparseFactor.of(total, context).orElse(null);
    return sparse == null ? total : sparse.overStoredEntries(total, context);
  }

  /**
   * Writes out a sum over earlier steps of a recurrence. Its window may be cut short by min and
   * max.
   */
  private Expr overLags(Syntax.Sum sum, Expr first, Expr last, Scope scope) {
    Window window =
        Window.of(first, last, Limits.LAG)
            .orElseThrow(
                () ->
                    sum.error(
                        "A sum over earlier steps of its own recurrence must have a fixed number of terms, at most %s.",
                        Limits.LAG));
    var terms = new ArrayList<Expr>(List.of(Reductions.ofNoTerms(sum.reduction(), graph)));
    for (int k = 0; k < window.count(); k++) {
      Expr inside = context.fold(window.has(k));
      Scope own = assume(scope, inside, true).naming(sum.variable(), window.at(k));
      terms.add(inside.select(bind(sum.term(), own), terms.get(0)));
    }
    return Reductions.ofTerms(sum.reduction(), terms);
  }

  private Expr newVariable() {
    return variable(List.of(variables.size()));
  }

  private Expr variable(List<Object> key) {
    return variables.computeIfAbsent(key, unused -> graph.variable(variables.size()));
  }

  private Expr end(Syntax syntax, Scope scope) {
    Expr end = bind(syntax, scope);
    if (context.readsX(end)) {
      throw syntax.error("The bound of a sum cannot depend on x.");
    }
    end = context.fixed(end);
    var wrong = reads.violation(scope, end, -LARGEST_BOUND, LARGEST_BOUND);
    if (wrong != null) {
      String broken = "not a whole number. Change n, or round with floor(...)";
      String cause = wrong.describe(given.n(), "past the limit of " + LARGEST_BOUND, broken);
      throw syntax.error("The bound %s is %s.", syntax.span().quote(), cause);
    }
    return end;
  }

  private Expr use(Use use, Scope scope) {
    if (use.isRandom()) {
      return draws.of(use, scope, context);
    }
    String name = use.name();
    boolean takesArray = use.takesArray(source);
    var arguments = new ArrayList<Expr>();
    for (Syntax argument : use.arguments().subList(takesArray ? 1 : 0, use.arguments().size())) {
      arguments.add(bind(argument, scope));
    }
    Expr local = scope.locals().get(name);
    Definition definition = source.definitions().get(name);
    List<Expr> entry = entry(use, scope);
    if (takesArray) {
      return use.isMeasure(source)
          ? reads.measure(use, arguments, scope)
          : reads.interpolate(use, arguments, scope);
    } else if (local != null) {
      return local;
    } else if (source.unknowns().containsKey(name)) {
      return reads.readUnknown(use, arguments, scope);
    } else if (definition != null && recurrences.defines(name)) {
      return recurrences.read(use, reads.ofRecurrence(use, arguments, scope), scope);
    } else if (definition != null && !given.parameters().containsKey(name)) {
      return expand(use, definition, entry.isEmpty() ? arguments : entry, scope);
    } else if (use.form() == Form.CALLED) {
      if (name.equals("pow")) {
        arguments.set(1, exponent(arguments.get(0), arguments.get(1)));
      }
      return textbook.stabilised(Functions.call(name, arguments));
    } else if (bounded != null && !entry.isEmpty() && given.data().containsKey(name)) {
      return reads.readEntry(use, bounded, entry, scope);
    }
    return use.form() == Form.INDEXED
        ? reads.read(use, arguments, scope)
        : reads.number(use, scope);
  }

  /**
   * In a bound, an array stands for its entries if it is bare, or is written with the unknown's own
   * shape. This gives their indices, or else none.
   */
  private List<Expr> entry(Use use, Scope scope) {
    return bounded != null
            && expanding.isEmpty()
            && (use.form() == Form.BARE || spelling(use).equals(spelling(bounded)))
        ? scope.ranges().stream().limit(bounded.arguments().size()).map(Range::variable).toList()
        : List.of();
  }

  private static List<String> spelling(Use use) {
    return use.arguments().stream().map(part -> part.span().quote().replace(" ", "")).toList();
  }

  private Expr expand(Use use, Definition definition, List<Expr> arguments, Scope outer) {
    var locals = new HashMap<String, Expr>();
    for (int k = 0; k < Math.min(arguments.size(), definition.parameters().size()); k++) {
      locals.put(definition.parameters().get(k), arguments.get(k));
    }
    var scope = new Scope(outer.ranges(), outer.conditions(), locals);
    if (!expanding.add(use.name())) {
      throw use.error("'%s' is defined in terms of itself.", use.name());
    }
    Expr value = expansions.get(List.of(use.name(), scope), () -> bind(definition.body(), scope));
    expanding.remove(use.name());
    return value;
  }
}
