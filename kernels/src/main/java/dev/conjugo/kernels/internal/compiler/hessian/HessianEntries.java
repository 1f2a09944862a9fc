package dev.conjugo.kernels.internal.compiler.hessian;

import dev.conjugo.kernels.internal.compiler.schedule.DerivedSteps;
import dev.conjugo.kernels.internal.data.SparseMatrix;
import dev.conjugo.kernels.internal.ir.Address;
import dev.conjugo.kernels.internal.ir.Box;
import dev.conjugo.kernels.internal.ir.Stencil;
import java.util.List;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;

/** The entries of a Hessian, but for the dense part that global sums add. */
public sealed interface HessianEntries {
  /**
   * They fill the arrays that the rest refers to. Their first register takes the share of a root's
   * curvature that is left out; see {@link TemperedTerm}.
   */
  DerivedSteps steps();

  /** Whether the entries are the same at every x. */
  boolean constant();

  /**
   * On a grid, in which several fields are a last axis. What couples two fields is gathered at each
   * node.
   *
   * @param rowSums the array of the sum of each row
   * @param weights for each shift, the array of minus the entry, or 0 where that is negative
   */
  record OnStencil(
      DerivedSteps steps, boolean constant, Stencil stencil, int rowSums, List<Integer> weights)
      implements HessianEntries {}

  /**
   * As the sum of J_a' h J_b over the terms, where h is the second derivative with respect to two
   * inputs, and each J the gradient of an input.
   *
   * @param jacobians each after those that it needs
   * @param count about how many contributions there are to one triangle of the matrix
   */
  record Sparse(
      DerivedSteps steps,
      boolean constant,
      List<Jacobian> jacobians,
      List<SecondPartial> partials,
      long count)
      implements HessianEntries {}

  /** An entry of an array for each point of a box: at an address, or where a table then leads. */
  @SuppressWarnings("ArrayRecordComponent") // A table is known by its identity.
  record Read(int array, Address address, int @Nullable [] table) {
    /** The array of the variables themselves, plane after plane. */
    public static final int X = 0;
  }

  /** A number for each point of a box, in order: a scale, times the entry of an array if any. */
  record Values(double scale, OptionalInt array) {}

  /** The derivatives of what is added to one array with respect to what is read from another. */
  record Partial(Box box, Address target, Read input, Values values) {}

  /** For two different inputs, it stands for both orders. */
  record SecondPartial(Box box, Read a, Read b, Values values) {}

  /** How the entries of an array depend on those of earlier ones. */
  sealed interface Jacobian {
    int array();
  }

  /** By the chain rule. */
  record Chain(int array, List<Partial> partials) implements Jacobian {}

  /** As the product of a matrix, or of its transpose, with another array. */
  record Product(int array, SparseMatrix matrix, boolean transposed, int source)
      implements Jacobian {}
}
