package dev.conjugo.kernels.internal.compiler.hessian;

import dev.conjugo.kernels.internal.compiler.autodiff.Term;
import dev.conjugo.kernels.internal.compiler.layout.Storage;
import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.Op;
import dev.conjugo.kernels.internal.ir.Rewriter;
import dev.conjugo.kernels.internal.threads.StopCheck;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * A part of a term that is not linear, and that the term depends on linearly.
 *
 * @param inputs the reads of x, and of arrays that change with it, that it is a function of
 */
record Addend(Term term, Expr core, List<Expr> inputs) {
  static List<Addend> of(Term term, Storage storage) {
    Expr value = term.piece.value();
    Set<Expr> active = active(value, storage);
    var addends = new ArrayList<Addend>();
    for (Expr node : value.nodes(part -> isLinear(part, active))) {
      if (active.contains(node) && node.op().isArithmetic() && !isLinear(node, active)) {
        List<Expr> inputs = node.nodes(part -> part.op().isArithmetic() && active.contains(part));
        inputs.removeIf(part -> !isInput(part, storage));
        StopCheck.count(inputs.size());
        addends.add(new Addend(term, node, inputs));
      }
    }
    return addends;
  }

  /** The term of some of its addends, without the others. */
  static Term sum(List<Addend> some, Storage storage) {
    Term term = some.get(0).term;
    Expr value = term.piece.value();
    Set<Expr> active = active(value, storage);
    var others = new HashSet<>(value.nodes(part -> isLinear(part, active)));
    others.removeIf(node -> !active.contains(node) || isLinear(node, active));
    some.forEach(addend -> others.remove(addend.core));
    return term.with(
        new Rewriter(
                part -> isLinear(part, active),
                node -> others.contains(node) ? node.constant(0) : node)
            .apply(value));
  }

  /** Global sums are left out, since their part of the Hessian has low rank. */
  static boolean isInput(Expr node, Storage storage) {
    return node.op() != Op.REGISTER && storage.changes(node);
  }

  static boolean isLinear(Expr value, Storage storage) {
    Set<Expr> active = active(value, storage);
    return active.stream().allMatch(node -> !node.op().isArithmetic() || isLinear(node, active));
  }

  private static Set<Expr> active(Expr value, Storage storage) {
    return Expr.dependents(List.of(value), node -> isInput(node, storage));
  }

  private static boolean isLinear(Expr node, Set<Expr> active) {
    return active.contains(node) && node.isLinearIn(active::contains);
  }

  /** Whether its second derivatives are the same at every x. */
  boolean isQuadratic(Storage storage) {
    return core.op() == Op.MUL
        && core.operands().stream().allMatch(factor -> isLinear(factor, storage))
        && !storage.changes(List.of(term.weight))
        && !term.piece.value().contains(node -> node.op() == Op.REGISTER && storage.changes(node));
  }
}
