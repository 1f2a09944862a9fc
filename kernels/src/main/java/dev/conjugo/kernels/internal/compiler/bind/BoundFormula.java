package dev.conjugo.kernels.internal.compiler.bind;

import dev.conjugo.kernels.internal.data.Data;
import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.Graph;
import dev.conjugo.kernels.internal.ir.Lists;
import dev.conjugo.kernels.internal.ir.Op;
import dev.conjugo.kernels.internal.ir.Printer;
import dev.conjugo.kernels.internal.ir.Program;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;

/**
 * A formula as an expression of numbers, loop variables, reads and sums. Every read that can affect
 * the value is in range; the others may be given any value.
 *
 * @param unknowns empty if x is packed by hand
 * @param penalty the weights of |x| that were taken out of the value
 */
public record BoundFormula(
    Expr value, int n, List<Block> unknowns, Context context, Optional<Table> penalty)
    implements Program {
  public BoundFormula with(Expr other) {
    return new BoundFormula(other, n, unknowns, context, penalty);
  }

  /** This plus the product of x with these numbers. */
  public BoundFormula plusLinear(double[] slopes) {
    Graph graph = value.graph();
    Expr i = graph.variable(Integer.MAX_VALUE);
    Expr term = graph.read(context.inputs.add(Data.of(slopes)), i).times(graph.read(Context.X, i));
    return with(value.plus(graph.sum(i.slot(), graph.constant(1), graph.constant(n), term)));
  }

  @Override
  public void print(Printer out) {
    out.withArrays(array -> array == Context.X ? "x" : context.inputs.name(array));
    context.recurrences.forEach(recurrence -> recurrence.print(out));
    out.assign("f", value);
    penalty.ifPresent(weights -> out.line("plus an L1 penalty"));
  }

  /** Whether an index stays within a range. False if in doubt. */
  public boolean isWithin(Expr index, double least, double most) {
    Interval values = new Intervals(context, value).of(index);
    return least <= values.least() && values.most() <= most;
  }

  /** False if in doubt. */
  public boolean isConvex() {
    return new Convexity(value, context).isProven(value);
  }

  public boolean hasRoot() {
    return Expr.reachable(withSteps()).stream()
        .anyMatch(node -> node.is(Op.SQRT, Op.HYPOT, Op.POW) && context.readsX(node));
  }

  /** Whether it has neither a kink nor a jump. False if in doubt. */
  public boolean isSmooth() {
    var intervals = new Intervals(context, value);
    Predicate<Expr> breaks =
        node ->
            node.is(Op.ABS, Op.MIN, Op.MAX, Op.FLOOR, Op.HYPOT, Op.ATAN2, Op.LESS, Op.LESS_EQUAL)
                || (node.is(Op.SQRT, Op.POW) && intervals.of(node.operand(0)).least() <= 0);
    List<Expr> nodes =
        Expr.reachable(withSteps(), node -> context.readsX(node) && node.op() != Op.FROZEN_MAX);
    return nodes.stream().filter(context::readsX).noneMatch(breaks);
  }

  /** The value, and those of the recurrences' steps. */
  private List<Expr> withSteps() {
    return Lists.concat(List.of(value), Lists.flatMap(context.recurrences, Recurrence::values));
  }

  /** A number that changes just when x crosses a pole; the constant 0 if there is none. */
  public Expr sidesOfPoles() {
    return new Poles(value, context).count(value);
  }
}
