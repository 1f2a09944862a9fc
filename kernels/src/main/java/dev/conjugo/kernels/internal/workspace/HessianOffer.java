package dev.conjugo.kernels.internal.workspace;

import dev.conjugo.kernels.internal.plan.Curvature;
import dev.conjugo.kernels.internal.plan.Plan;
import java.util.Optional;

/**
 * What a formula's preconditioner would give and cost, known before anything is allocated.
 *
 * @param exact whether it is the whole Hessian wherever that is positive definite
 * @param constant whether the formula is quadratic
 * @param price a Newton iteration over a conjugate gradient one, by a count of their passes
 */
public record HessianOffer(String name, boolean exact, boolean constant, long bytes, double price) {
  public static Optional<HessianOffer> of(Plan plan) {
    return plan.curvature().get().map(curvature -> of(plan, curvature));
  }

  private static HessianOffer of(Plan plan, Curvature curvature) {
    int width = curvature.width();
    int columns = curvature.columns().size();
    int period = plan.layout().period();
    String name =
        (width > 0
                ? "band preconditioner of half-width " + width
                : period > 1
                    ? period + " x " + period + " block preconditioner"
                    : "diagonal preconditioner")
            + (columns > 0 ? " plus rank " + columns : "");
    int vectors =
        (width > 0 ? 2 * width + 1 : 0)
            + columns
            + (width + columns > 0 || !curvature.exact() ? 1 : 0);
    double solve = width == 0 ? 0.3 : width;
    double price =
        Locality.of(plan) == Locality.SEPARABLE ? 1 : 1 + 1.5 * solve + columns * (0.5 + solve);
    return new HessianOffer(
        name,
        curvature.exact(),
        curvature.constant(),
        (long) Double.BYTES * vectors * plan.layout().n(),
        price);
  }
}
