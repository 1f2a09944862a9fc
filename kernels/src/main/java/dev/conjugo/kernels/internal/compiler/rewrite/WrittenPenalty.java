package dev.conjugo.kernels.internal.compiler.rewrite;

import dev.conjugo.kernels.internal.compiler.bind.BoundFormula;
import dev.conjugo.kernels.internal.compiler.bind.Context;
import dev.conjugo.kernels.internal.compiler.bind.Evaluator;
import dev.conjugo.kernels.internal.compiler.bind.Table;
import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.Factors;
import dev.conjugo.kernels.internal.ir.Lists;
import dev.conjugo.kernels.internal.ir.Op;
import dev.conjugo.kernels.internal.ir.Rewriter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Takes the addends of the form weight |x| out of a formula, as the L1 penalty that they are. */
public final class WrittenPenalty {
  /** weight |x[index]| within sums, the innermost first. */
  private record Term(Expr weight, Expr index, List<Expr> sums) {}

  private final Context context;

  /** The terms of each node that has any, and what is left of it without them. */
  private final Map<Expr, List<Term>> terms = new HashMap<>();

  private final Map<Expr, Expr> rests = new HashMap<>();

  private WrittenPenalty(Context context) {
    this.context = context;
  }

  /** They stay if a weight is negative, or if the rest has a kink at 0 that might cancel them. */
  public static BoundFormula extract(BoundFormula formula) {
    Context context = formula.context();
    var penalty = new WrittenPenalty(context);
    formula.value().nodes(context::readsX).forEach(penalty::split);
    Expr rest = penalty.rests.get(formula.value());
    if (rest == null || penalty.hasKinkAtZero(rest)) {
      return formula;
    }
    List<Term> all = Lists.at(penalty.terms, formula.value());
    Expr reads = all.stream().map(Term::weight).reduce(Expr::plus).orElse(rest);
    Table weights = context.table(reads, () -> penalty.weights(all, formula.n()));
    boolean taken = areValid(weights);
    context.assume(reads, () -> areValid(weights) == taken);
    return taken
        ? new BoundFormula(rest, formula.n(), formula.unknowns(), context, Optional.of(weights))
        : formula;
  }

  private static boolean areValid(Table weights) {
    return Arrays.stream(weights.values()).allMatch(w -> w >= 0 && Double.isFinite(w));
  }

  private double[] weights(List<Term> all, int n) {
    double[] weights = new double[n];
    for (Term term : all) {
      var each = new Evaluator(term.weight, context);
      var position = new Evaluator(term.index, context);
      Runnable loops =
          () -> {
            double value = each.getAsDouble();
            if (value != 0) {
              weights[(int) position.getAsDouble() - 1] += value;
            }
          };
      for (Expr sum : term.sums) {
        loops = over(sum, loops);
      }
      loops.run();
    }
    return weights;
  }

  private Runnable over(Expr sum, Runnable body) {
    var first = new Evaluator(sum.first(), context);
    var last = new Evaluator(sum.last(), context);
    return () -> {
      double start = first.getAsDouble();
      double count = Evaluator.count(start, last.getAsDouble());
      context.limits.spend(count / 4, 0);
      Evaluator.Run.each(body).over(context.cell(sum.variable()), start, (int) count);
    };
  }

  private void split(Expr node) {
    Expr zero = node.constant(0);
    if (node.op() == Op.ABS && context.readsX(node)) {
      Factors factors = Factors.of(node.operand(0), factor -> !context.readsX(factor));
      if (factors.rest().op() == Op.READ) {
        Expr weight = factors.chosen().apply(Op.ABS);
        Lists.at(terms, node).add(new Term(weight, factors.rest().operand(0), List.of()));
        rests.put(node, zero);
      }
    } else if (!Collections.disjoint(terms.keySet(), node.operands())
        && node.isLinearIn(context::readsX)) {
      for (int position = 0; position < node.operands().size(); position++) {
        for (Term term : terms.getOrDefault(node.operand(position), List.of())) {
          context.limits.work(1);
          Lists.at(terms, node).add(within(node, position, term));
        }
      }
      List<Expr> parts =
          node.operands().stream().map(part -> rests.getOrDefault(part, part)).toList();
      boolean vanishes = node.is(Op.SUM, Op.DIV) && parts.get(node.op() == Op.SUM ? 2 : 0).is(0);
      rests.put(node, vanishes ? zero : node.graph().rebuild(node, parts));
    }
  }

  /** What a node that is linear in one operand makes of a term there. */
  private static Term within(Expr node, int position, Term term) {
    if (node.op() == Op.SUM) {
      return new Term(term.weight, term.index, Lists.concat(term.sums, List.of(node)));
    }
    var operands = new ArrayList<>(node.operands());
    if (!node.is(Op.MUL, Op.DIV)) {
      Collections.fill(
          operands.subList(node.op() == Op.SELECT ? 1 : 0, operands.size()), node.constant(0));
    }
    operands.set(position, term.weight);
    return new Term(node.graph().rebuild(node, operands), term.index, term.sums);
  }

  private boolean hasKinkAtZero(Expr rest) {
    var atZero = new Rewriter(node -> Context.isX(node) ? node.constant(0) : node);
    return rest.nodes(context::readsX).stream()
        .filter(node -> node.is(Op.ABS, Op.SQRT, Op.MIN, Op.MAX, Op.LESS, Op.LESS_EQUAL))
        .filter(context::readsX)
        .anyMatch(node -> node.operands().stream().allMatch(side -> atZero.apply(side).is(0)));
  }
}
