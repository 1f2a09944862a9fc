package dev.conjugo.internal.objective;

import dev.conjugo.internal.Text;
import dev.conjugo.kernels.internal.data.Operator;
import java.util.Arrays;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/** Tests an operator by the identity y'(A x) = (A' y)'x. */
final class Transposes {
  /** As a share of |y| |A x|. It leaves room for products in single precision. */
  private static final double TOLERANCE = 1e-6;

  private Transposes() {}

  static Optional<String> mismatch(String name, Operator operator) {
    var random = new SplittableRandom(1);
    double[] x = random.doubles(operator.columns(), -1, 1).toArray();
    double[] image = new double[operator.rows()];
    operator.multiply(x.clone(), image, 1);
    // Half of y is A x itself, or both sides would be small by chance.
    double size = Math.sqrt(dot(image, image) / image.length);
    double[] y =
        Arrays.stream(image)
            .map(entry -> entry + (size > 0 ? size : 1) * random.nextDouble(-1, 1))
            .toArray();
    double[] back = new double[x.length];
    operator.transposed().multiply(y.clone(), back, 1);
    double forward = dot(y, image);
    double backward = dot(back, x);
    return Math.abs(forward - backward) <= TOLERANCE * Math.sqrt(dot(y, y) * dot(image, image))
        ? Optional.empty()
        : Optional.of(
            "The two functions of the operator %s are not each other's transposes: for random x and y, y'(A x) is %s, but (A'y)'x is %s."
                .formatted(name, Text.exact(forward), Text.exact(backward)));
  }

  private static double dot(double[] a, double[] b) {
    return IntStream.range(0, a.length).mapToDouble(k -> a[k] * b[k]).sum();
  }
}
