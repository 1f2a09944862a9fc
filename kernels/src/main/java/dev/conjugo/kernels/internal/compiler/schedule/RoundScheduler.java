package dev.conjugo.kernels.internal.compiler.schedule;

import dev.conjugo.kernels.internal.compiler.autodiff.Recursion;
import dev.conjugo.kernels.internal.compiler.autodiff.Tape;
import dev.conjugo.kernels.internal.compiler.autodiff.Task;
import dev.conjugo.kernels.internal.ir.Box;
import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.MatrixProduct;
import dev.conjugo.kernels.internal.ir.Piece;
import dev.conjugo.kernels.internal.ir.Repeat;
import dev.conjugo.kernels.internal.ir.Serial;
import dev.conjugo.kernels.internal.ir.Step;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/** Makes the steps of a recursion: serial loops if its rounds are small, and else a repeat. */
final class RoundScheduler {
  /**
   * In additions: about what it takes to start the loop of a task, and the most that the JIT is
   * given to compile.
   */
  private static final int TASK = 1000;

  private static final int LARGEST_SERIAL = 16_000;

  /**
   * In terms. A round's product of a matrix and a vector below this runs as a plain contraction.
   */
  private static final int SMALL_PRODUCT = 1 << 16;

  private RoundScheduler() {}

  static List<Step> steps(Tape tape, Recursion task) {
    Expr zero = tape.graph().constant(0);
    List<Task.Fill> zeros =
        task.cleared().stream()
            .map(
                array ->
                    Task.Fill.flat(
                        array, List.of(new Piece(Box.of(0, tape.storage().length(array)), zero))))
            .toList();
    var steps =
        new ArrayList<Step>(List.of(new Step.Sweep(LoopFusion.fuse(tape, zeros, List.of()))));
    if (task.bodies().stream().allMatch(RoundScheduler::isNarrow)) {
      for (Repeat.Run run : task.runs()) {
        steps.add(
            new Serial(
                new UnrolledRound(tape, task.bodies().get(run.body()))
                    .over(Box.of(run.first(), run.first() + run.count())),
                run.backward()));
      }
    } else {
      steps.add(
          new Repeat(
              task.bodies().stream().map(Recursion.Body::frame).toList(),
              task.bodies().stream().map(body -> steps(tape, body)).toList(),
              task.runs()));
    }
    return steps;
  }

  private static List<Step> steps(Tape tape, Recursion.Body body) {
    return StepScheduler.steps(tape, body.tasks(), Set.copyOf(body.results(tape.graph()))).stream()
        .map(
            step ->
                step instanceof MatrixProduct product
                        && !product.adds()
                        && !product.hasRowsAndColumns()
                        && product.box().size() < SMALL_PRODUCT
                    ? new Step.Contraction(product.loop())
                    : step)
        .toList();
  }

  private static boolean isNarrow(Recursion.Body body) {
    List<Repeat.Move> moves = body.frame().moves();
    double cost =
        moves.stream().mapToDouble(Repeat.Move::length).sum()
            + body.tasks().stream().mapToDouble(UnrolledRound::cost).sum();
    return moves.stream().allMatch(move -> move.starts() instanceof Repeat.Evenly)
        && cost <= Math.min(LARGEST_SERIAL, TASK * (1.0 + body.tasks().size()));
  }
}
