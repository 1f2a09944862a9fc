package dev.conjugo.kernels.internal.ir;

import dev.conjugo.kernels.internal.data.BlockMatrix;
import java.util.List;

/** Sets the first entries of the target to a matrix of blocks times another array. */
public record BlockProduct(BlockMatrix matrix, int source, int target) implements Step {
  /** For an engine that has no kernel for blocks. */
  Step.Product scalar() {
    return new Step.Product(matrix.scalar(), false, List.of(source), List.of(target));
  }

  @Override
  public void accept(Visitor visitor) {
    visitor.visit(this);
  }

  @Override
  public Work work() {
    double vectors =
        (double) matrix.rows() * matrix.height() + (double) matrix.columns() * matrix.width();
    return new Work(
        (double) matrix.bytes() + Double.BYTES * vectors,
        (double) matrix.blocks() * (Op.GATHER.cost() + 4.0 * matrix.area()),
        1);
  }

  @Override
  public void print(Printer out) {
    out.line(
        "%s = blocks(%s x %s)*%s"
            .formatted(out.array(target), matrix.rows(), matrix.columns(), out.array(source)));
  }
}
