package dev.conjugo.examples;

import dev.conjugo.Matrix;
import dev.conjugo.Minimizer;
import dev.conjugo.Objective;
import dev.conjugo.Result;
import dev.conjugo.data.DataFile;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.function.BiConsumer;
import org.jtransforms.fft.DoubleFFT_2D;
import org.visnow.jlargearrays.ConcurrencyUtils;

/**
 * Sharpens an image that a wide Gaussian has blurred. The blur is an operator, by way of an FFT
 * library.
 */
public final class Deconvolve {
  private static final String MODEL =
      """
    sum(r=1..n: (sum(k=1..n: blur[r, k]*u[k]) - y[r])^2)/2
      + weight*sum(i=1..rows(y)-1: sum(j=1..cols(y)-1:
          sqrt(1e-4 + (u[i, j+1] - u[i, j])^2 + (u[i+1, j] - u[i, j])^2)))
    over u[rows(y), cols(y)]
    """;

  private Deconvolve() {}

  /**
   * Takes the input, the output, the blur's standard deviation in pixels, and optionally the weight
   * of smoothness.
   */
  public static void main(String[] args) throws IOException {
    if (args.length < 3 || args.length > 4) {
      throw new IllegalArgumentException("Arguments: BLURRED.png SHARP.png SIGMA [WEIGHT]");
    }
    // The library's own threads would outlive the program.
    ConcurrencyUtils.setNumberOfThreads(1);
    DataFile file = DataFile.of(Path.of(args[0]));
    Matrix y = file.matrix("gray");
    int n = y.rows() * y.cols();
    BiConsumer<double[], double[]> blur = gaussian(y.rows(), y.cols(), Double.parseDouble(args[2]));
    // A symmetric blur is its own transpose.
    Objective model =
        Objective.formula(MODEL)
            .with("blur", Matrix.operator(n, n, blur, blur))
            .with("y", y)
            .with("weight", args.length == 4 ? Double.parseDouble(args[3]) : 5e-4);

    Result result =
        Minimizer.builder().tolerance(1e-5).build().minimize(model, file.vector("gray"));

    System.out.printf("In %.1f s: %s%n", result.seconds(), result);
    if (!result.converged()) {
      throw new IllegalStateException(result.message());
    }
    try (OutputStream out = Files.newOutputStream(Path.of(args[1]))) {
      DataFile.writePng(result.unknowns(), result.x(), out);
    }
  }

  /** It wraps around the edges. */
  private static BiConsumer<double[], double[]> gaussian(int rows, int cols, double sigma) {
    var fft = new DoubleFFT_2D(rows, cols);
    double[] gains = new double[rows * cols];
    Arrays.setAll(gains, k -> gain(k / cols, rows, sigma) * gain(k % cols, cols, sigma));
    double[] complex = new double[2 * gains.length];
    return (x, y) -> {
      System.arraycopy(x, 0, complex, 0, x.length);
      fft.realForwardFull(complex);
      Arrays.setAll(complex, k -> complex[k] * gains[k / 2]);
      fft.complexInverse(complex, true);
      Arrays.setAll(y, k -> complex[2 * k]);
    };
  }

  private static double gain(int index, int count, double sigma) {
    double frequency = 2 * Math.PI * Math.min(index, count - index) / count;
    return Math.exp(-Math.pow(sigma * frequency, 2) / 2);
  }
}
