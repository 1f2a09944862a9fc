package dev.conjugo.kernels.internal.plan;

import dev.conjugo.kernels.internal.formula.BoundFormula;
import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.Loop;
import dev.conjugo.kernels.internal.ir.Step;
import java.util.List;
import java.util.Optional;

/**
 * How a formula's value and gradient are computed, for any engine. It is a template: reading a
 * plane's slot stands for reading the point, and storing to it for producing the gradient. A pass
 * fills in what the point is and what becomes of each gradient entry. Never changed once made.
 *
 * @param setup fills, once, the arrays that do not depend on x
 * @param slope empty unless the slope along a line costs less than the gradient
 * @param line empty unless a line search can do without the formula's matrices
 */
public record Plan(
    BoundFormula formula,
    Layout layout,
    Grid grid,
    Storage storage,
    List<Step> setup,
    Gradient gradient,
    Locality locality,
    Optional<Slope> slope,
    Optional<Line> line,
    Structure structure,
    Hessians hessians) {
  /**
   * The steps of one evaluation.
   *
   * @param prelude the sums that the gradient depends on
   * @param body the gradient, and the sums that only the fixed rows and the value depend on
   * @param fixedIndexGradient the gradient in the rows read at a fixed index, which needs the
   *     body's sums; its offsets are rows, and nothing in it varies
   * @param value f, once the body has run; it does not vary
   * @param sides likewise {@link BoundFormula#sidesOfPoles}
   */
  public record Gradient(
      List<Step> prelude,
      List<Loop> body,
      List<Loop.Store> fixedIndexGradient,
      Expr value,
      Expr sides) {}

  /** The slope along the direction: a register, plus the product with what gradient is stored. */
  public record Slope(Gradient gradient, int register) {
    /**
     * Whether the register alone has it, as a sum over the terms. Bounds leave such a sum as it is.
     */
    public boolean isByTerms() {
      return gradient.prelude().isEmpty()
          && gradient.body().stream().allMatch(loop -> loop.stores().isEmpty());
    }
  }

  /**
   * A function of A x along a direction d, where A (x + step d) is A x + step A d.
   *
   * @param images works out A x and A d
   * @param step the register in which the slope and the completion find the step
   * @param completion the value and the whole gradient, with one product, by the transpose of A
   */
  public record Line(List<Step> images, int step, Gradient completion) {}
}
