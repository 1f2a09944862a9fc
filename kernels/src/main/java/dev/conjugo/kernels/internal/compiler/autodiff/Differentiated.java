package dev.conjugo.kernels.internal.compiler.autodiff;

import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.Lists;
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
    // A recursion's slope costs about as much as its gradient, and a callback gives both at once.
    List<Task> affine =
        tape.has(Recursion.class) || tape.has(Opaque.Callback.class)
            ? List.of()
            : LineProducts.affine(tape);
    Optional<LineProducts> line =
        affine.isEmpty() ? Optional.empty() : Optional.of(LineProducts.of(tape, affine, forward));
    boolean onlySums = tape.tasks().stream().allMatch(task -> task instanceof Task.Reduce);
    if (line.isEmpty() && !onlySums) {
      return new Differentiated(tape, adjoints, Optional.empty(), line);
    }
    Expr slope = forward.of(tape.value());
    var rest = new ArrayList<>(tape.tasks());
    rest.removeIf(task -> task.isProduct() && affine.contains(task));
    List<Task> values = line.map(LineProducts::tasks).orElse(tape.tasks());
    List<Task> all = Lists.concat(values, forward.tangents(rest));
    List<Task> tasks = tape.leadingTo(List.of(tape.value(), tape.sides(), slope), all);
    return new Differentiated(tape, adjoints, Optional.of(new Slope(tasks, slope)), line);
  }

  @Override
  public void print(Printer out) {
    tape.print(out);
    out.section("adjoints", adjoints.tasks);
    out.section("gradient", adjoints.gradient);
    for (Expr pick : adjoints.uniform.keySet().stream().filter(u -> u.op() == Op.PICK).toList()) {
      out.assign("further " + out.stored(pick.slot(), pick.address()), adjoints.of(pick));
    }
    line.ifPresent(products -> out.section("images", products.images()));
    slope.ifPresent(along -> out.section("slope", along.tasks()));
    slope.ifPresent(along -> out.assign("slope", along.value()));
  }
}
