package dev.conjugo.kernels.internal.data;

import dev.conjugo.kernels.FormulaException;
import java.util.function.BiConsumer;

/** A matrix that is known only by its products, which the user's code works out on the host. */
public record Operator(
    int rows,
    int columns,
    BiConsumer<double[], double[]> product,
    BiConsumer<double[], double[]> transposedProduct)
    implements Data {
  @Override
  public double get(long position) {
    throw hasNoEntries();
  }

  @Override
  public Data copy() {
    return this;
  }

  public static FormulaException hasNoEntries() {
    return new FormulaException(
        "An operator has no entries of its own. It can only be a factor of a sum along a whole row or column, as in sum(j=1..cols(A): A[r, j]*x[j]).");
  }

  public Operator transposed() {
    return new Operator(columns, rows, transposedProduct, product);
  }

  /**
   * Sets the first entries of the target to the product with a dense matrix of this width, row by
   * row.
   */
  public void multiply(double[] source, double[] target, int width) {
    if (width == 1 && source.length == columns && target.length == rows) {
      product.accept(source, target);
      return;
    }
    double[] x = new double[columns];
    double[] y = new double[rows];
    for (int k = 0; k < width; k++) {
      for (int j = 0; j < columns; j++) {
        x[j] = source[j * width + k];
      }
      product.accept(x, y);
      for (int i = 0; i < rows; i++) {
        target[i * width + k] = y[i];
      }
    }
  }
}
