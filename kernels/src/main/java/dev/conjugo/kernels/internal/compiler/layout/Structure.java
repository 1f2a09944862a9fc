package dev.conjugo.kernels.internal.compiler.layout;

import java.util.List;

/**
 * What planning found in a formula.
 *
 * @param path the slowest path that any part of it takes
 * @param findings a line for each kind of structure, and for each reason not to fuse
 */
public record Structure(Path path, List<String> findings) {
  /** From fastest to slowest; each is linear in the number of terms. */
  public enum Path {
    /** Unit-stride loops, with the solver's vector work in the same loops. */
    FUSED,
    /** Running sums, forward for the value and backward for the gradient. */
    SCAN,
    /** Products with matrices, sums over pairs, and tables of indices built before the solve. */
    GENERAL
  }
}
