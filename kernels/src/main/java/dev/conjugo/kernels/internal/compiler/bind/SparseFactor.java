package dev.conjugo.kernels.internal.compiler.bind;

import dev.conjugo.kernels.internal.data.Data;
import dev.conjugo.kernels.internal.data.Operator;
import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.Graph;
import dev.conjugo.kernels.internal.ir.Linear;
import dev.conjugo.kernels.internal.ir.Op;
import dev.conjugo.kernels.internal.ir.Rewriter;
import java.util.ArrayDeque;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * An entry of a sparse matrix that is a factor of a sum's term, and that the sum moves along a row
 * or a column. Only the stored entries then count.
 *
 * @param transposed whether the sum moves down a column
 * @param line the index that stays as it is
 * @param offset what the moving index adds to the sum's variable
 */
public record SparseFactor(Expr read, boolean transposed, Expr line, int offset) {
  public static Optional<SparseFactor> of(Expr sum, Context context) {
    Expr variable = sum.variable();
    var waiting = new ArrayDeque<>(List.of(sum.term()));
    var seen = new HashSet<Expr>();
    while (!waiting.isEmpty()) {
      Expr factor = waiting.pop();
      if (!seen.add(factor)) {
        continue;
      }
      if (factor.is(Op.MUL, Op.NEG)) {
        waiting.addAll(factor.operands());
      } else if (factor.op() == Op.DIV) {
        waiting.add(factor.operand(0));
      }
      for (int moving = 0; moving < 2 && isSparseRead(factor); moving++) {
        Expr line = factor.operand(1 - moving);
        Linear offset = Linear.of(factor.operand(moving).minus(variable));
        boolean moves = offset.isWholeAffine() && offset.atoms().isEmpty();
        if (moves && !context.freeVariables(line).contains(variable)) {
          return Optional.of(new SparseFactor(factor, moving == 0, line, (int) offset.constant()));
        }
      }
    }
    return Optional.empty();
  }

  /** Whether an expression reads a sparse matrix at all. */
  public static boolean occursIn(Expr expression) {
    return expression.contains(SparseFactor::isSparseRead);
  }

  private static boolean isSparseRead(Expr node) {
    return node.op() == Op.READ && node.operands().size() == 2;
  }

  /** A sparse matrix, or an operator. */
  public Data matrix(Context context) {
    return context.data(read.slot());
  }

  /** The number of entries, stored or not, in a line. */
  public int length(Context context) {
    return transposed ? matrix(context).rows() : matrix(context).columns();
  }

  /** The same sum, over the positions of the line's stored entries. */
  public Expr overStoredEntries(Expr sum, Context context) {
    if (context.isOperator(read)) {
      throw Operator.hasNoEntries();
    }
    Graph graph = sum.graph();
    int starts = context.compressed(read.slot(), transposed);
    Expr entry = sum.variable();
    Expr index = graph.read(starts + 1, entry).plus(1.0 - offset);

    Expr term =
        Rewriter.replacing(Map.of(read, graph.read(starts + 2, entry), entry, index))
            .apply(sum.term());
    Expr inRange = graph.constant(1);
    if (!sum.first().isConstant() || sum.first().value() + offset > 1) {
      inRange = sum.first().apply(Op.LESS_EQUAL, index);
    }
    if (!sum.last().isConstant() || sum.last().value() + offset < length(context)) {
      inRange = inRange.apply(Op.AND, index.apply(Op.LESS_EQUAL, sum.last()));
    }
    Expr first = graph.read(starts, line).plus(1);
    return graph.sum(sum.slot(), first, graph.read(starts, line.plus(1)), term.where(inRange));
  }
}
