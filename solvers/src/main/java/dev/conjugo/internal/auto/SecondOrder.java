package dev.conjugo.internal.auto;

import dev.conjugo.internal.direction.Direction;
import dev.conjugo.internal.direction.DirectionFactory;
import dev.conjugo.internal.direction.PreconditionerSpec;
import dev.conjugo.kernels.internal.numerics.workspace.Workspace;
import java.util.Map;
import java.util.function.Function;

/**
 * What a formula's second derivatives offer.
 *
 * @param preconditioner for any method
 * @param label of the method that {@code auto} runs with them; this and the next two are as in
 *     {@link DirectionFactory}
 */
record SecondOrder(
    PreconditionerSpec preconditioner,
    String label,
    Map<String, String> identity,
    long bytes,
    Function<Workspace, Opened> open) {

  /** With the label, identity and bytes of these directions. */
  SecondOrder(
      PreconditionerSpec preconditioner, DirectionFactory like, Function<Workspace, Opened> open) {
    this(preconditioner, like.label(), like.identity(), like.bytes(), open);
  }

  /** The same, but tried only once the plain method slows, and with no benefit of the doubt. */
  SecondOrder distrusted() {
    return new SecondOrder(
        preconditioner,
        label,
        identity,
        bytes,
        open.andThen(opened -> new Opened(opened.direction, opened.terms.distrusted())));
  }

  record Opened(Direction direction, SwitchPolicy.Terms terms) {}
}
