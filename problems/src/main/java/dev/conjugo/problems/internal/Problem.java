package dev.conjugo.problems.internal;

import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A test function or an application of the catalogue.
 *
 * @param data the arrays that the formula reads at every size; callers must not change them
 * @param start the standard start, in a form that {@link Starts#of} reads; an application's in
 *     words
 * @param family the class of structure, such as "chain" or "blocks of 2"
 * @param minimum what is known of the minimum, in words
 * @param notes variants and pitfalls; may be empty
 * @param unconfirmed whether the source leaves the formula in doubt
 * @param application null for a test function
 */
public record Problem(
    String id,
    String formula,
    Map<String, double[]> data,
    String start,
    Sizes sizes,
    String family,
    String minimum,
    String source,
    String notes,
    boolean unconfirmed,
    @Nullable Application application) {

  public static final double USUAL_TOLERANCE = 1e-6;

  public boolean scalable() {
    return sizes.least() != sizes.most();
  }

  /** Throws an IllegalArgumentException that names the valid sizes, unless n is one of them. */
  public void requireSize(int n) {
    if (!sizes.contains(n)) {
      String hint = scalable() ? "; try n = " + sizes.atMost(n) : "";
      throw new IllegalArgumentException(id + " needs " + sizes + ", not n = " + n + hint);
    }
  }

  /** The standard start for n variables, after checking n. */
  public double[] start(int n) {
    requireSize(n);
    return application == null ? Starts.of(start, n) : application.start().apply(n);
  }

  /** The values of the formula's names for n variables, after checking n. */
  public Inputs inputs(int n) {
    requireSize(n);
    return application == null ? Inputs.of(data) : application.inputs().apply(n);
  }

  /** The largest gradient entry at which it counts as solved. */
  public double tolerance() {
    return application == null ? USUAL_TOLERANCE : application.tolerance();
  }
}
