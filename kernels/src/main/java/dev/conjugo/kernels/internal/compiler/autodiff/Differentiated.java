package dev.conjugo.kernels.internal.compiler.autodiff;

import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.Op;
import dev.conjugo.kernels.internal.ir.Printer;
import dev.conjugo.kernels.internal.ir.Program;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * A tape with the tasks for its derivatives.
 *
 * @param slope empty unless the slope along a line may cost less than the gradient
 * @param line empty unless a line search can do without the formula's matrices
 */
public record Differentiated(
    Tape tape, Adjoints adjoints, Optional<Slope> slope, Optional<LineProducts> line)
    implements Program {
  /** The tasks for the value and the slope, and the slope in terms of their results. */
  public record Slope(List<Task> tasks, Expr value) {}

  public static Differentiated of(Tape tape) {
    Adjoints adjoints = Adjoints.ofGradient(tape);
    var forward = ForwardMode.ofValues(tape);
    List<Task> affine = LineProducts.affine(tape);
    Optional<LineProducts> line =
        affine.isEmpty() ? Optional.empty() : Optional.of(LineProducts.of(tape, affine, forward));
    if (line.isEmpty()
        && !tape.tasks().stream().allMatch(task -> task.result(tape.graph()).op() == Op.REGISTER)) {
      return new Differentiated(tape, adjoints, Optional.empty(), line);
    }
    Expr slope = forward.of(tape.value());
    var tasks = new ArrayList<>(line.map(LineProducts::tasks).orElse(tape.tasks()));
    tasks.addAll(
        forward.tangents(
            tape.tasks().stream()
                .filter(task -> !(task.isProduct() && affine.contains(task)))
                .toList()));
    return new Differentiated(
        tape,
        adjoints,
        Optional.of(
            new Slope(tape.leadingTo(List.of(tape.value(), tape.sides(), slope), tasks), slope)),
        line);
  }

  @Override
  public void print(Printer out) {
    tape.print(out);
    out.section("adjoints", adjoints.tasks);
    out.block(
        "gradient",
        () ->
            adjoints.gradient.forEach(
                plane -> out.add(out.stored(plane.target(), plane.address()), plane.pieces())));
    adjoints.uniform.forEach(
        (input, value) -> {
          if (input.op() == Op.PICK) {
            out.assign("further " + out.stored(input.slot(), input.address()), value);
          }
        });
    line.ifPresent(products -> out.section("images", products.images()));
    slope.ifPresent(
        along ->
            out.block(
                "slope",
                () -> {
                  along.tasks().forEach(task -> task.print(out));
                  out.assign("slope", along.value());
                }));
  }
}
