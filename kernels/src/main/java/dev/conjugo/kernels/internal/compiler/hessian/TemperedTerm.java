package dev.conjugo.kernels.internal.compiler.hessian;

import dev.conjugo.kernels.internal.compiler.autodiff.Term;
import dev.conjugo.kernels.internal.compiler.layout.Storage;
import dev.conjugo.kernels.internal.ir.Derivatives;
import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.Graph;
import dev.conjugo.kernels.internal.ir.Op;
import dev.conjugo.kernels.internal.ir.Rewriter;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;

/**
 * The second derivatives of a term whose roots give up a share of their curvature. Newton's model
 * of a norm such as sqrt(e + u'u) is nearly flat along u, and so overshoots. With the root replaced
 * by its tangent, the model lies above it instead, as in reweighted least squares. This blends the
 * two.
 */
final class TemperedTerm {
  private final Graph graph;

  /** Has the original's value and gradient. What it holds constant stands as a VARIABLE. */
  private final Term term;

  private final Map<Expr, Expr> held = new HashMap<>();

  /** With a share of 0, the derivatives are the true ones. */
  TemperedTerm(Term original, Expr share, Storage storage) {
    graph = share.graph();
    Expr value = original.piece.value();
    Expr zero = graph.constant(0);
    Set<Expr> changing = Expr.dependents(List.of(value), storage::changes);
    var blends = new HashMap<Expr, Expr>();
    for (Expr node : value.nodes()) {
      if (changing.contains(node) && isRoot(node)) {
        Expr concave = zero.apply(Op.LESS, derivative(value, node).times(original.weight));
        blends.put(node, blend(node, share.where(concave), Rewriter.replacing(blends)));
      }
    }
    term = original.with(Rewriter.replacing(blends).apply(value));
  }

  /** As {@link Term#eachSecond}, but for global sums. */
  List<Term.Second> seconds() {
    Rewriter release = Rewriter.replacing(held);
    return term.eachSecond().stream()
        .filter(second -> second.a().op() != Op.REGISTER && second.b().op() != Op.REGISTER)
        .map(second -> new Term.Second(second.a(), second.b(), release.apply(second.value())))
        .toList();
  }

  /** The sum of each row of those, in which differences cancel exactly. */
  Map<Expr, Expr> rowSums(Predicate<Expr> isInput) {
    Map<Expr, Expr> sums = new LinkedHashMap<>(term.slopes());
    Rewriter release = Rewriter.replacing(held);
    UnaryOperator<Expr> alongOnes =
        Derivatives.along(graph, leaf -> graph.constant(isInput.test(leaf) ? 1 : 0), false);
    sums.replaceAll((input, slope) -> release.apply(alongOnes.apply(slope)).times(term.weight));
    return sums;
  }

  private Expr blend(Expr root, Expr share, Rewriter inner) {
    Expr a = root.operand(0);
    Expr slope = derivative(root, a).times(share);
    Expr tangent =
        hold(slope).times(inner.apply(a)).plus(hold(root.times(share).minus(slope.times(a))));
    return inner.apply(root).times(hold(share.negate().plus(1))).plus(tangent);
  }

  private Expr hold(Expr value) {
    Expr variable = graph.variable(-2 - held.size());
    held.put(variable, value);
    return variable;
  }

  private Expr derivative(Expr value, Expr part) {
    Expr variable = graph.variable(-1);
    Expr slope =
        Derivatives.of(Rewriter.replacing(Map.of(part, variable)).apply(value), variable::equals)
            .getOrDefault(variable, graph.constant(0));
    return Rewriter.replacing(variable, part).apply(slope);
  }

  private static boolean isRoot(Expr node) {
    double power = node.op() == Op.POW ? node.operand(1).value() : 0;
    return node.op() == Op.SQRT || (power > 0 && power < 1);
  }
}
