package dev.conjugo.kernels.internal.compiler.rewrite;

import dev.conjugo.kernels.internal.compiler.bind.BoundFormula;
import dev.conjugo.kernels.internal.compiler.bind.Context;
import dev.conjugo.kernels.internal.compiler.bind.Evaluator;
import dev.conjugo.kernels.internal.compiler.bind.Table;
import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.Factors;
import dev.conjugo.kernels.internal.ir.Op;
import dev.conjugo.kernels.internal.ir.Rewriter;
import dev.conjugo.kernels.internal.threads.StopCheck;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BooleanSupplier;

/** Takes the addends of the form weight |x| out of a formula, as the L1 penalty that they are. */
public final class WrittenPenalty {
  private WrittenPenalty() {}

  /** They stay if a weight is negative, or if the rest has a kink at 0 that might cancel them. */
  public static BoundFormula extract(BoundFormula formula) {
    Context context = formula.context();
    var rests = new HashMap<Expr, Expr>();
    var terms = new HashMap<Expr, List<Term>>();
    for (Expr node : Expr.reachable(List.of(formula.value()), context::readsX)) {
      split(node, context, rests, terms);
    }
    Expr rest = rests.get(formula.value());
    if (rest == null || hasKinkAtZero(rest, context)) {
      return formula;
    }
    List<Term> all = terms.getOrDefault(formula.value(), List.of());
    Expr reads = all.stream().map(Term::weight).reduce(Expr::plus).orElse(rest);
    Table weights =
        context.table(
            reads,
            () -> {
              double[] sums = new double[formula.n()];
              all.forEach(term -> term.addTo(sums, context));
              return sums;
            });
    BooleanSupplier valid =
        () ->
            Arrays.stream(weights.values())
                .allMatch(weight -> weight >= 0 && Double.isFinite(weight));
    boolean taken = valid.getAsBoolean();
    context.assume(reads, () -> valid.getAsBoolean() == taken);
    return taken
        ? new BoundFormula(rest, formula.n(), formula.unknowns(), context, Optional.of(weights))
        : formula;
  }

  /** weight |x[index]| within sums, the innermost first. */
  private record Term(Expr weight, Expr index, List<Expr> sums) {
    Term with(Expr other) {
      return new Term(other, index, sums);
    }

    Term within(Expr sum) {
      var all = new ArrayList<>(sums);
      all.add(sum);
      return new Term(weight, index, all);
    }

    void addTo(double[] weights, Context context) {
      var each = new Evaluator(weight, context);
      var position = new Evaluator(index, context);
      Runnable loops =
          () -> {
            double value = each.getAsDouble();
            if (value != 0) {
              weights[(int) position.getAsDouble() - 1] += value;
            }
          };
      for (Expr sum : sums) {
        loops = over(sum, context, loops);
      }
      loops.run();
    }

    private static Runnable over(Expr sum, Context context, Runnable body) {
      var first = new Evaluator(sum.operand(0), context);
      var last = new Evaluator(sum.operand(1), context);
      double[] cell = context.cell(sum.graph().variable(sum.slot()));
      return () -> {
        double start = first.getAsDouble();
        double count = Evaluator.count(start, last.getAsDouble());
        context.limits.spend(count / 4, 0);
        for (int k = 0; k < count; k++) {
          StopCheck.inRound(k);
          cell[0] = start + k;
          body.run();
        }
      };
    }
  }

  /** If the node has such terms, notes them, and what is left of it without them. */
  private static void split(
      Expr node, Context context, Map<Expr, Expr> rests, Map<Expr, List<Term>> terms) {
    Expr zero = node.graph().constant(0);
    if (node.op() == Op.ABS && context.readsX(node)) {
      Factors factors = Factors.of(node.operand(0), factor -> !context.readsX(factor));
      if (factors.rest().op() == Op.READ) {
        rests.put(node, zero);
        terms.put(
            node,
            List.of(
                new Term(factors.chosen().apply(Op.ABS), factors.rest().operand(0), List.of())));
      }
      return;
    }
    var own = new ArrayList<Term>();
    var operands = new ArrayList<>(node.operands());
    for (int position = 0; position < operands.size(); position++) {
      List<Term> inner = terms.getOrDefault(node.operand(position), List.of());
      if (!inner.isEmpty() && isLinearIn(node, position, context)) {
        for (Term term : inner) {
          own.add(
              node.op() == Op.SUM
                  ? term.within(node)
                  : term.with(applied(node, position, term.weight)));
        }
        operands.set(position, rests.getOrDefault(node.operand(position), zero));
      }
    }
    if (!own.isEmpty()) {
      context.limits.work(own.size());
      boolean vanishes =
          (node.op() == Op.SUM && operands.get(2).is(0))
              || (node.op() == Op.DIV && operands.get(0).is(0));
      rests.put(node, vanishes ? zero : node.graph().rebuild(node, operands));
      terms.put(node, own);
    }
  }

  private static boolean isLinearIn(Expr node, int position, Context context) {
    return switch (node.op()) {
      case ADD, SUB, NEG, SUM -> true;
      case MUL -> !context.readsX(node.operand(1 - position));
      case DIV -> !context.readsX(node.operand(1));
      case SELECT -> !context.readsX(node.operand(0));
      default -> false;
    };
  }

  /** What a node that is linear in one operand makes of a weight there. */
  private static Expr applied(Expr node, int position, Expr weight) {
    Op op = node.op();
    var operands = new ArrayList<>(node.operands());
    for (int k = op == Op.SELECT ? 1 : 0;
        k < operands.size() && op != Op.MUL && op != Op.DIV;
        k++) {
      operands.set(k, node.graph().constant(0));
    }
    operands.set(position, weight);
    return node.graph().rebuild(node, operands);
  }

  private static boolean hasKinkAtZero(Expr rest, Context context) {
    Expr zero = rest.graph().constant(0);
    var atZero =
        new Rewriter(node -> node.op() == Op.READ && node.slot() == Context.X ? zero : node);
    for (Expr node : Expr.reachable(List.of(rest), context::readsX)) {
      boolean switches =
          switch (node.op()) {
            case ABS, SQRT, MIN, MAX, LESS, LESS_EQUAL -> context.readsX(node);
            default -> false;
          };
      if (switches && node.operands().stream().allMatch(side -> atZero.apply(side).is(0))) {
        return true;
      }
    }
    return false;
  }
}
