package dev.conjugo.kernels.internal.compiler.autodiff;

import dev.conjugo.kernels.internal.data.Operator;
import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.Graph;
import dev.conjugo.kernels.internal.ir.HostCall;
import dev.conjugo.kernels.internal.ir.Piece;
import dev.conjugo.kernels.internal.ir.Printer;
import dev.conjugo.kernels.internal.ir.Step;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.ToDoubleBiFunction;
import java.util.function.UnaryOperator;

/** A task that has no pieces to look into, so that no entry of the Hessian can be read off it. */
public sealed interface Opaque extends Task
    permits Recursion, Opaque.Output, Opaque.Apply, Opaque.Callback {
  @Override
  default List<Piece> pieces() {
    return List.of();
  }

  @Override
  default Task withPieces(UnaryOperator<Piece> change) {
    return this;
  }

  /** Stands for one of the arrays that a recursion fills. */
  record Output(int target, int recursion) implements Opaque {
    @Override
    public List<Expr> operands(Graph graph) {
      return List.of(graph.load(recursion, 0));
    }

    @Override
    public Task tangent(ForwardMode forward) {
      return new Output(forward.array(target), forward.array(recursion));
    }

    /** Only marks the recursion as read. */
    @Override
    public void transpose(Adjoints adjoints) {
      adjoints.addArray(recursion, 0, recursion);
    }

    @Override
    public void schedule(Round round) {}

    @Override
    public void print(Printer out) {}
  }

  /**
   * The array takes a callback's gradient at a copy of x, and then its value, which is an addend of
   * f.
   */
  record Callback(int target, ToDoubleBiFunction<double[], double[]> code, int x, int n)
      implements Opaque {
    private static final String NAME = "callback";

    public static boolean isCall(Step step) {
      return step instanceof HostCall call && call.name().equals(NAME);
    }

    @Override
    public List<Expr> operands(Graph graph) {
      return List.of(graph.load(x, 0));
    }

    @Override
    public Task tangent(ForwardMode forward) {
      throw new IllegalStateException("A callback has no second derivatives");
    }

    @Override
    public void transpose(Adjoints adjoints) {
      adjoints.addArray(x, 0, target, n);
    }

    @Override
    public void schedule(Round round) {
      double[] gradient = new double[n];
      round.then(
          step(
              (point, results) -> {
                results[n] = code.applyAsDouble(point, gradient);
                System.arraycopy(gradient, 0, results, 0, n);
              }));
    }

    private Step step(BiConsumer<double[], double[]> call) {
      return new HostCall(NAME, call, x, target, 2L * n);
    }

    @Override
    public void print(Printer out) {
      step((point, results) -> {}).print(out);
    }
  }

  /** The array takes an operator's product with another, in rows of this width. */
  record Apply(int target, Operator operator, int source, int width) implements Opaque {
    @Override
    public List<Expr> operands(Graph graph) {
      return List.of(graph.load(source, 0));
    }

    @Override
    public Task tangent(ForwardMode forward) {
      return new Apply(forward.array(target), operator, forward.array(source), width);
    }

    @Override
    public void transpose(Adjoints adjoints) {
      int weights = adjoints.ofArray(target);
      adjoints.addArray(
          source,
          0,
          adjoints.emit(
              width * operator.columns(),
              array -> new Apply(array, operator.transposed(), weights, width)));
    }

    @Override
    public boolean isProduct() {
      return true;
    }

    @Override
    public void schedule(Round round) {
      round.then(step());
    }

    private Step step() {
      return new HostCall(
          "operator",
          (x, y) -> operator.multiply(x, y, width),
          source,
          target,
          width * ((long) operator.rows() + operator.columns()));
    }

    @Override
    public void print(Printer out) {
      step().print(out);
    }
  }
}
