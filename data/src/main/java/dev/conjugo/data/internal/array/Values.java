package dev.conjugo.data.internal.array;

import dev.conjugo.Matrix;
import dev.conjugo.data.internal.input.FileException;
import dev.conjugo.data.internal.input.Limits;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Numbers read from a file, with words on where in it they stood. */
public final class Values {

  private final Matrix matrix;
  private final double @Nullable [] dense;
  private final List<Integer> shape;
  private final String origin;
  private List<String> labels = List.of();
  private boolean image;

  private Values(Matrix matrix, double @Nullable [] dense, List<Integer> shape, String origin) {
    this.shape = shape;
    this.matrix = matrix;
    this.dense = dense;
    this.origin = origin;
  }

  /** A plain array has one column. */
  public static Values dense(double[] byRows, int cols, String origin) {
    return new Values(
        Matrix.dense(byRows.length / cols, cols, byRows),
        byRows,
        List.of(byRows.length / cols, cols),
        origin);
  }

  public static Values sparse(Matrix matrix, String origin) {
    return new Values(matrix, null, List.of(matrix.rows(), matrix.cols()), origin);
  }

  public Values shaped(int[] extents) {
    return new Values(matrix, dense, Arrays.stream(extents).boxed().toList(), origin);
  }

  public static Values image(double[] pixels, int[] shape, String origin) {
    Values values = dense(pixels, pixels.length / shape[0], origin).shaped(shape);
    values.image = true;
    return values;
  }

  public boolean isImage() {
    return image;
  }

  static Values categories(double[] numbers, List<String> labels, String origin) {
    Values values = dense(numbers, 1, origin);
    values.labels = List.copyOf(labels);
    return values;
  }

  public List<String> labels() {
    return labels;
  }

  /** The same, if they are categories already, and else with each number as a label. */
  public Values asCategories() {
    if (!labels.isEmpty()) {
      return this;
    }
    if (matrix.cols() > 1 && matrix.rows() > 1) {
      throw new FileException(origin, "categories are one column, but this is a " + matrix);
    }
    var categories = new Categories();
    Arrays.stream(array())
        .forEach(id -> categories.add(BigDecimal.valueOf(id).stripTrailingZeros().toPlainString()));
    return categories.values(origin);
  }

  public int[] shape() {
    return shape.stream().mapToInt(Integer::intValue).toArray();
  }

  public Matrix matrix() {
    return matrix;
  }

  public boolean isSparse() {
    return dense == null;
  }

  /** The numbers themselves, not a copy. Of sparse matrices, only a row or a column has them. */
  public double[] array() {
    if (dense != null) {
      return dense;
    }
    int cols = matrix.cols();
    if (cols != 1 && matrix.rows() != 1) {
      throw new FileException(origin, "it holds a " + matrix + ", not a vector");
    }
    int length = cols * matrix.rows();
    Limits.requireHeap((long) Double.BYTES * length, origin, "its " + length + " values");
    double[] values = new double[length];
    for (int k = 0; k < length; k++) {
      values[k] = matrix.get(k / cols, k % cols);
    }
    return values;
  }

  /** Such as "4 values from data.csv, column 'y', lines 2 to 5". */
  @Override
  public String toString() {
    if (!labels.isEmpty()) {
      return "%s values in %s from %s"
          .formatted(
              matrix.rows(),
              labels.size() + (labels.size() == 1 ? " category" : " categories"),
              origin);
    }
    if (image) {
      return "a %s x %s %s image from %s"
          .formatted(shape.get(0), shape.get(1), shape.size() > 2 ? "colour" : "gray", origin);
    }
    if (dense == null || matrix.cols() > 1) {
      return "a " + matrix + " from " + origin;
    }
    return dense.length + (dense.length == 1 ? " value from " : " values from ") + origin;
  }
}
