package dev.conjugo;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Data fits for choosing the constants of truncated Newton, and for testing it. None is built in or
 * appears in a reported benchmark. {@link #main} prints the figures that the constants cite.
 */
final class FitSet {
  private static final String NAMES =
      " where z(r) = sum(j=1..n: A[r, j]*x[j]); u(k) = sin(k*k); ridge = sum(j=1..n: x[j]^2)";

  /** Those that start with "dense" have correlated columns of very different sizes. */
  private static final Map<String, String> FITS = new LinkedHashMap<>();

  static {
    FITS.put("squares", "sum(r=1..M: (z(r) - 3*u(r))^2) + ridge/10");
    FITS.put("counts", "sum(r=1..M: exp(z(r)) - floor(2 + 2*u(r))*z(r)) + ridge");
    FITS.put("robust", "sum(r=1..M: sqrt(0.1 + (z(r) - 3*u(r))^2)) + ridge/2");
    FITS.put("outliers", "sum(r=1..M: log1p((z(r) - 3*u(r))^2)) + ridge/2");
    FITS.put("margin", "sum(r=1..M: max(0, 1 - if(u(r) > 0.3, 1, -1)*z(r))^2) + ridge");
    FITS.put("sparsity", "sum(r=1..M: (z(r) - 3*u(r))^2) + sum(j=1..n: sqrt(0.01 + x[j]^2))");
    FITS.put("entropy", "M*log(sum(r=1..M: exp(z(r) + u(r)))) + ridge");
    FITS.put("easy", "sum(r=1..M: softplus(u(r)*z(r)))/1000 + ridge");
    FITS.put("dense-squares", "sum(r=1..M: (z(r) - 3*u(r))^2) + ridge");
    FITS.put("dense-labels", "sum(r=1..M: softplus(z(r)) - if(u(r) > 0.3, z(r), 0)) + ridge");
    FITS.put("dense-curve", "sum(r=1..M: (tanh(z(r)) - u(r))^2) + ridge");
  }

  private FitSet() {}

  static List<String> names() {
    return List.copyOf(FITS.keySet());
  }

  static Objective objective(String name, int n) {
    var random = new SplittableRandom(3);
    int rows = name.startsWith("dense") ? 10 * n : n;
    int each = name.startsWith("dense") ? n : 12;
    int[] starts = IntStream.rangeClosed(0, rows).map(row -> row * each).toArray();
    int[] columns = new int[rows * each];
    double[] values = new double[columns.length];
    for (int k = 0; k < values.length; k++) {
      columns[k] = each == n ? k % n : (int) (n * Math.pow(random.nextDouble(), 4));
      int row = k / each;
      double shared = Math.sin(row * (1.0 + columns[k] % 7));
      values[k] = (random.nextDouble(-1, 1) + shared) * Math.exp(2 * Math.sin(columns[k]) - 1);
    }
    return Objective.formula(FITS.get(name) + NAMES)
        .with("M", rows)
        .with("A", Matrix.csr(rows, n, starts, columns, values));
  }

  /** Prints the geometric mean of the warm times. */
  public static void main(String[] args) {
    Minimizer minimizer = Minimizer.builder().tolerance(1e-4).maxIterations(3000).build();
    double seconds = 0;
    for (String name : names()) {
      int n = name.startsWith("dense") ? 300 : 20_000;
      Objective fit = objective(name, n);
      seconds +=
          Math.log(
              Stream.generate(() -> minimizer.minimize(fit, new double[n]))
                  .limit(4)
                  .mapToDouble(Result::seconds)
                  .min()
                  .orElseThrow());
    }
    System.out.printf("%.3f s%n", Math.exp(seconds / names().size()));
  }
}
