package dev.conjugo.kernels.internal.compiler.hessian;

import dev.conjugo.kernels.internal.compiler.schedule.DerivedSteps;
import dev.conjugo.kernels.internal.data.SparseMatrix;
import dev.conjugo.kernels.internal.engine.Cost;
import dev.conjugo.kernels.internal.ir.Address;
import dev.conjugo.kernels.internal.ir.Box;
import dev.conjugo.kernels.internal.ir.Stencil;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;

/**
 * The entries of a Hessian, but for the dense part that global sums add. The first register of any
 * steps that work them out takes the share of a root's curvature that is left out; see {@link
 * TemperedTerm}.
 */
public sealed interface HessianEntries {
  /** Of working them out. */
  Cost cost();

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
      implements HessianEntries {
    @Override
    public Cost cost() {
      return steps.cost().get();
    }
  }

  /**
   * As a sum of small dense matrices, and of what reads x through other arrays.
   *
   * @param hasModes whether more than a constant may have little energy, as in a solid or a plate
   * @param hasMass whether most nodes have a curvature of their own, which may make the matrix easy
   */
  record Sparse(
      Nodes nodes,
      List<Elements> elements,
      Optional<Chained> chained,
      boolean hasModes,
      boolean hasMass)
      implements HessianEntries {
    @Override
    public Cost cost() {
      double operations =
          elements.stream().mapToDouble(kind -> kind.box().size() * kind.operations()).sum();
      return chained
          .map(rest -> rest.steps.cost().get())
          .orElse(Cost.NONE)
          .plus(Cost.ofWork(0, operations, elements.size()));
    }

    @Override
    public boolean constant() {
      return elements.stream().allMatch(Elements::constant)
          && chained.map(Chained::constant).orElse(true);
    }

    /** About how many entries the matrix has. */
    public double entries() {
      double blocks =
          nodes.count + elements.stream().mapToDouble(kind -> kind.links(nodes.count)).sum();
      return blocks * nodes.size * nodes.size + chained.map(Chained::count).orElse(0L);
    }

    /** About how many contributions there are to one triangle of the matrix. */
    public long count() {
      return elements.stream().mapToLong(Elements::contributions).sum()
          + chained.map(Chained::count).orElse(0L);
    }
  }

  /**
   * The sum of J_a' h J_b over some terms, where h is the second derivative with respect to two
   * inputs, and each J the gradient of an input.
   *
   * @param steps fill the arrays that the rest refers to
   * @param jacobians each after those that it needs
   */
  record Chained(
      DerivedSteps steps,
      boolean constant,
      List<Jacobian> jacobians,
      List<SecondPartial> partials,
      long count) {}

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
