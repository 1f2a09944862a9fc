package dev.conjugo.internal.auto;

import dev.conjugo.internal.direction.Direction;
import dev.conjugo.internal.direction.DirectionFactory;
import dev.conjugo.internal.direction.PreconditionerSpec;
import dev.conjugo.kernels.internal.workspace.Workspace;
import java.util.function.Function;

/**
 * What a formula's second derivatives offer. Costs are in plain iterations.
 *
 * @param preconditioner for any method
 * @param directions the method that {@code auto} runs with them
 * @param open opens those directions
 */
record SecondOrder(
    PreconditionerSpec preconditioner,
    DirectionFactory directions,
    Function<Workspace, Opened> open) {
  record Opened(Direction direction, SwitchPolicy.Terms terms) {}
}
