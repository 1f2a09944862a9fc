package dev.conjugo.kernels.internal.compiler.bind;

import dev.conjugo.kernels.FormulaException;
import dev.conjugo.kernels.internal.compiler.bind.RangeCheck.Violation;
import dev.conjugo.kernels.internal.compiler.bind.Scope.Range;
import dev.conjugo.kernels.internal.compiler.syntax.Functions;
import dev.conjugo.kernels.internal.compiler.syntax.Limits;
import dev.conjugo.kernels.internal.compiler.syntax.Syntax;
import dev.conjugo.kernels.internal.compiler.syntax.Syntax.Definition;
import dev.conjugo.kernels.internal.compiler.syntax.Syntax.Use;
import dev.conjugo.kernels.internal.data.Data;
import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.Graph;
import dev.conjugo.kernels.internal.ir.Op;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Turns syntax into an expression: writes out definitions, puts in values, and checks indices. */
final class Binder {
  /** Leaves room for the sum of a bound and an offset in an int. */
  private static final int LARGEST_BOUND = 1_000_000_000;

  private final Graph graph = new Graph();
  private final Context context;
  private final Reductions reductions;
  private final TextbookForms textbook;
  private final Map<String, Definition> definitions;
  private final Map<String, Syntax.Declaration> unknowns;
  private final Reads reads;

  /** 0 while it is not known. */
  private final int n;

  private final Map<String, Double> parameters;
  private final Map<String, Data> data;
  private final Map<List<Object>, Expr> expansions = new HashMap<>();
  private final Map<List<Object>, Expr> variables = new HashMap<>();
  private final Set<String> expanding = new HashSet<>();

  /** While a bound is bound: the unknown that it belongs to, and the indices of one entry. */
  private @Nullable Use bounded;

  private List<Expr> entry = List.of();
  private int depth;
  private int size;

  /** An expression of the indices of an unknown's entry. */
  record Entrywise(Expr value, List<Expr> indices, Context context) {}

  /** The shapes of the unknowns depend on n, which is not known. */
  static final class SizeNeeded extends RuntimeException {
    private static final long serialVersionUID = 1;
  }

  Binder(
      Formula formula,
      int n,
      Map<String, Double> parameters,
      Map<String, Data> data,
      boolean inputsVary) {
    context = new Context(inputsVary);
    reductions = new Reductions(context, this::newVariable);
    textbook = new TextbookForms(context, reductions);
    this.definitions = formula.definitions();
    this.unknowns = formula.declarations();
    this.n = n;
    this.parameters = parameters;
    this.data = data;
    reads = new Reads(graph, context, formula, n, parameters, data);
    for (Syntax.Declaration declared : unknowns.values()) {
      reads.blocks.add(
          declared.unknown(), extent -> context.fixed(bind(extent, Map.of(), Scope.TOP)).value());
    }
    int total = reads.blocks.entries();
    if (n > 0 && !unknowns.isEmpty() && total != n) {
      throw Objects.requireNonNull(formula.overClause())
          .error("The unknowns have " + total + " entries in all, but n is " + n + ".");
    }
  }

  /** The unknowns of {@code over}, in their order. */
  List<Block> blocks() {
    return reads.blocks.all();
  }

  BoundFormula objective(Syntax body) {
    reads.xAllowed = true;
    return new BoundFormula(
        bind(body, Map.of(), Scope.TOP), n, blocks(), context, Optional.empty());
  }

  /** One of an unknown's bounds, or the given value if it has none. */
  Entrywise bound(Block block, Function<Syntax.Declaration, @Nullable Syntax> side, double none) {
    Syntax.Declaration declared = Objects.requireNonNull(unknowns.get(block.name()));
    Scope scope = Scope.TOP;
    var indices = new ArrayList<Expr>();
    for (int extent : block.shape()) {
      Expr index = newVariable();
      indices.add(index);
      scope =
          scope.within(
              new Range(
                  "index " + indices.size(), index, graph.constant(1), graph.constant(extent)));
    }
    bounded = declared.unknown();
    entry = indices;
    Syntax syntax = side.apply(declared);
    return new Entrywise(
        syntax == null ? graph.constant(none) : bind(syntax, Map.of(), scope), indices, context);
  }

  /** A formula without x; if it is indexed, i is variable 0 and runs from 1 to n. */
  BoundFormula sequence(Syntax body, boolean indexed) {
    Expr i = variable(List.of());
    Scope scope = Scope.TOP.within(new Range("i", i, graph.constant(1), graph.constant(n)));
    return new BoundFormula(
        indexed ? bind(body, Map.of("i", i), scope) : bind(body, Map.of(), Scope.TOP),
        n,
        List.of(),
        context,
        Optional.empty());
  }

  private Expr bind(Syntax syntax, Map<String, Expr> locals, Scope scope) {
    if (++depth > Limits.EXPANDED_DEPTH) {
      throw syntax
          .span()
          .error(
              "With its definitions written out, the formula nests deeper than the limit of "
                  + Limits.EXPANDED_DEPTH
                  + " levels.");
    }
    if (++size > Limits.EXPANDED_SIZE) {
      throw syntax
          .span()
          .error(
              "With its definitions written out, the formula is longer than the limit of "
                  + Limits.EXPANDED_SIZE
                  + " parts.");
    }
    try {
      return context.fold(bindParts(syntax, locals, scope));
    } catch (FormulaException refusal) {
      throw Limits.isTooManyTerms(refusal)
          ? syntax.span().error(String.valueOf(refusal.getMessage()))
          : refusal;
    } finally {
      depth--;
    }
  }

  private Expr bindParts(Syntax syntax, Map<String, Expr> locals, Scope scope) {
    if (syntax instanceof Syntax.Literal literal) {
      return graph.constant(literal.value());
    } else if (syntax instanceof Syntax.Unary unary) {
      return bind(unary.operand(), locals, scope).apply(unary.op());
    } else if (syntax instanceof Syntax.Chain chain) {
      return chain(chain, locals, scope);
    } else if (syntax instanceof Syntax.If choice) {
      return choice(choice, locals, scope);
    } else if (syntax instanceof Syntax.Sum sum) {
      return sum(sum, locals, scope);
    }
    return use((Use) syntax, locals, scope);
  }

  private Expr chain(Syntax.Chain chain, Map<String, Expr> locals, Scope scope) {
    Expr result = bind(chain.operands().get(0), locals, scope);
    for (int k = 0; k < chain.operators().size(); k++) {
      Op op = chain.operators().get(k);
      // As in Java, "i > 1 and x[i-1] > 0" reads x[i-1] only where the left side leaves it open.
      Scope reached = op == Op.AND || op == Op.OR ? assume(scope, result, op == Op.AND) : scope;
      Expr next = bind(chain.operands().get(k + 1), locals, reached);
      result = context.fold(result.apply(op, op == Op.POW ? exponent(result, next) : next));
      result =
          Boundaries.isOne(result)
              ? Boundaries.spelledOut(context.fixed(result))
              : textbook.stabilised(result);
    }
    return result;
  }

  /** Whole powers of x are products, and roots have rules of their own. */
  private Expr exponent(Expr base, Expr exponent) {
    return exponent.op() == Op.INPUT && context.readsX(base) ? context.fixed(exponent) : exponent;
  }

  private Expr choice(Syntax.If choice, Map<String, Expr> locals, Scope scope) {
    Expr condition = bind(choice.condition(), locals, scope);
    return condition.select(
        bind(choice.then(), locals, assume(scope, condition, true)),
        bind(choice.otherwise(), locals, assume(scope, condition, false)));
  }

  /** Narrows a scope by the parts of a condition that are certain and known before the solve. */
  private Scope assume(Scope scope, Expr condition, boolean holds) {
    Op joint = holds ? Op.AND : Op.OR;
    Expr known = graph.constant(1);
    List<Expr> parts = Expr.reachable(List.of(condition), node -> node.op() == joint);
    size += parts.size();
    for (Expr part : parts) {
      if (part.op() != joint && !context.readsX(part)) {
        Expr fact = holds ? part : part.apply(Op.NOT);
        if (scope.conditions.size() < Limits.NESTING) {
          scope = scope.provided(fact);
        } else {
          known = known.apply(Op.AND, fact);
        }
      }
    }
    return known.is(1) ? scope : scope.provided(known);
  }

  private Expr sum(Syntax.Sum sum, Map<String, Expr> locals, Scope scope) {
    if (scope.ranges.size() >= Limits.NESTED_SUMS) {
      throw sum.span().error("Sums nest deeper than the limit of " + Limits.NESTED_SUMS + ".");
    }
    Expr first = bound(sum.first(), locals, scope);
    Expr last = bound(sum.last(), locals, scope);
    // The same sum in the same surroundings gets the same variable, and so is computed once.
    Expr variable = variable(List.of(sum.span().start(), locals));
    var inside = new HashMap<>(locals);
    inside.put(sum.variable(), variable);
    Scope within = scope.within(new Range(sum.variable(), variable, first, last));
    reductions.declare(variable, first, last);
    Expr term = bind(sum.term(), inside, within);
    Expr total = graph.sum(variable.slot(), first, last, term);
    if (sum.reduction() != Syntax.Reduction.SUM) {
      return expansions.computeIfAbsent(
          List.of(total),
          unused ->
              sum.reduction() == Syntax.Reduction.PROD
                  ? reductions.product(total)
                  : reductions.logSumExp(total));
    }
    if (first.isConstant() && last.isConstant() && !(first.value() <= last.value())) {
      return graph.constant(0);
    }
    if (context.readsX(total)) {
      return total;
    }
    return SparseFactor.of(total, context)
        .map(factor -> factor.overStoredEntries(total, context))
        .orElse(total);
  }

  private Expr newVariable() {
    return variable(List.of(variables.size()));
  }

  private Expr variable(List<Object> key) {
    return variables.computeIfAbsent(key, unused -> graph.variable(variables.size()));
  }

  private Expr bound(Syntax syntax, Map<String, Expr> locals, Scope scope) {
    Expr bound = bind(syntax, locals, scope);
    if (context.readsX(bound)) {
      throw syntax.span().error("The bound of a sum cannot depend on x.");
    }
    bound = context.fixed(bound);
    Violation violation =
        RangeCheck.find(context, scope, bound, -LARGEST_BOUND, LARGEST_BOUND).orElse(null);
    if (violation != null) {
      throw syntax
          .span()
          .error(
              "The bound "
                  + syntax.span().quote()
                  + " is "
                  + reads.describe(violation)
                  + (Reads.isWhole(violation)
                      ? "past the limit of " + LARGEST_BOUND + "."
                      : "not a whole number. Change n, or round with floor(...)."));
    }
    return bound;
  }

  private Expr use(Use use, Map<String, Expr> locals, Scope scope) {
    if (use.isMeasure(definitions)) {
      List<Syntax> axis = use.arguments().subList(1, use.arguments().size());
      return reads.measure(
          use, axis.stream().map(part -> bind(part, locals, scope)).toList(), locals, scope);
    }
    var arguments = new ArrayList<Expr>();
    for (Syntax argument : use.arguments()) {
      arguments.add(bind(argument, locals, scope));
    }
    String name = use.name();
    Expr local = locals.get(name);
    Definition definition = definitions.get(name);
    if (local != null) {
      return local;
    }
    if (unknowns.containsKey(name)) {
      return reads.readUnknown(use, arguments, scope);
    }
    if (definition != null && !parameters.containsKey(name)) {
      return expand(
          use,
          definition,
          isEntrywise(use) && !definition.parameters().isEmpty() ? entry : arguments,
          scope);
    }
    if (use.form() == Syntax.Form.CALLED) {
      if (name.equals("pow")) {
        arguments.set(1, exponent(arguments.get(0), arguments.get(1)));
      }
      return textbook.stabilised(Functions.call(name, arguments));
    }
    if (bounded != null && isEntrywise(use) && data.containsKey(name)) {
      return reads.readEntry(use, bounded, entry, locals, scope);
    }
    if (use.form() == Syntax.Form.INDEXED) {
      return reads.read(use, arguments, locals, scope);
    }
    if (name.equals("n") || name.equals("pi")) {
      return graph.constant(name.equals("n") ? reads.size() : Math.PI);
    }
    Double value = parameters.get(name);
    if (value == null && name.equals(Formula.INFINITY)) {
      return graph.constant(Double.POSITIVE_INFINITY);
    }
    if (value == null) {
      throw reads.unknown(use, locals, scope);
    }
    return graph.read(context.inputs.add(name, Data.of(value)), graph.constant(1));
  }

  /**
   * In a bound, an array stands for its entries if it is bare, or is written with the unknown's own
   * shape.
   */
  private boolean isEntrywise(Use use) {
    return bounded != null
        && !entry.isEmpty()
        && expanding.isEmpty()
        && (use.form() == Syntax.Form.BARE
            || spelling(use.arguments()).equals(spelling(bounded.arguments())));
  }

  private static List<String> spelling(List<Syntax> parts) {
    return parts.stream().map(part -> part.span().quote().replace(" ", "")).toList();
  }

  private Expr expand(Use use, Definition definition, List<Expr> arguments, Scope scope) {
    List<Object> key = List.of(use.name(), arguments, scope);
    Expr expansion = expansions.get(key);
    if (expansion == null) {
      if (!expanding.add(use.name())) {
        throw use.span().error("'" + use.name() + "' is defined in terms of itself.");
      }
      var locals = new HashMap<String, Expr>();
      for (int k = 0; k < arguments.size(); k++) {
        locals.put(definition.parameters().get(k), arguments.get(k));
      }
      expansion = bind(definition.body(), locals, scope);
      expanding.remove(use.name());
      expansions.put(key, expansion);
    }
    return expansion;
  }
}
