package dev.conjugo.kernels.internal.compiler;

import static java.util.Objects.requireNonNull;

import dev.conjugo.kernels.internal.data.Data;
import dev.conjugo.kernels.internal.data.DenseData;
import dev.conjugo.kernels.internal.data.IndexData;
import dev.conjugo.kernels.internal.data.SparseMatrix;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/** Seeded patterns, with empty rows and columns, under each way of writing a product or a mesh. */
public final class RandomMatrices {
  /** A and B are M by n, S is n by n, and ptr, col, val, a and b list the entries of A. */
  static final List<String> FORMULAS =
      List.of(
          "sum(r=1..rows(A): softplus(-y[r]*sum(j=1..cols(A): A[r, j]*x[j]))) + sum(j=1..n: x[j]^2)/2",
          "sum(r=1..rows(A): log1p(exp(-y[r]*sum(j=1..n: A[j + (r-1)*n]*x[j]))))",
          "sum(r=1..rows(A): (sum(k=ptr[r]..ptr[r+1]-1: val[k]*x[col[k]]) - y[r])^2) + sum(j=1..n: x[j]^4)",
          "sum(r=1..rows(A): sin(sum(k=ptr[r]..ptr[r+1]-1: val[k]*sin(x[col[k]] - y[r]))))",
          "sum(i=1..n: sum(j=1..n: S[i, j]*x[i]*x[j]))/2 - sum(i=1..n: y[i]*x[i])",
          "sum(i=1..n: sum(j=1..n: S[i, j]*(x[i] - x[j])^2))",
          "sum(i=1..n: sum(j=1..i: S[j, i]^2*cos(x[i]*x[j])))",
          "sum(j=1..n: (sum(r=1..rows(A): A[r, j]*(sum(i=1..n: A[r, i]*x[i]) - y[r])))^2)",
          "sum(r=1..rows(A): sin(x[n] + sum(j=1..n-1: A[r, j+1]*(x[j] - y[j]) + B[r, j]*exp(x[j])/3)))",
          "sum(r=1..rows(A): sum(j=1..n: A[r, j]*x[j])^2/(1 + sum(j=1..n: A[r, j]^2)))*sum(j=1..n: x[j]^2)/n",
          "sum(r=1..rows(A): sum(j=1..n: (A[r, j] - y[r]*x[j])^2)) + x[1]*sum(r=1..rows(A): sum(j=1..n: A[r, j]))",
          "sum(e=1..len(a): (x[a[e]] - x[b[e]])^2)/2 + sum(i=1..n: x[i]^4/4 - y[i]*x[i])",
          "sum(e=1..len(a): val[e]*sqrt(1 + (x[a[e]] - x[b[e]])^2 + x[col[e]]^2))",
          "sum(i=1..n-1: sum(j=i+1..n: val[1 + mod(col[1]*i*j, len(val))]/(1 + (x[i] - x[j])^2)))",
          "sum(i=1..n-39: sin(sum(k=1..40: y[k]*x[i+k-1]))) + sum(i=1..n-5: exp(sum(k=0..floor(n/2): if(i+k <= n, x[min(n, i+k)], 0))/n))",
          "sum(i=1..floor(n/10)-6: sum(j=1..4: (sum(a=1..7: sum(b=1..7: x[a*b]*x[10*(i+6-a) + j+7-b])) - y[j])^2))",
          "sum(i=1..n-35: cos(sum(k=0..35: sin(y[k+1]*i + x[i+k]))/9)) + sum(i=1..floor(n/40): sum(j=1..40: sin(j)*x[i + (j - 1)*floor(n/40)])^2)",
          "sum(k=1..floor(n/3): (x[3*k] - x[3*k-1]*x[3*k-2])^2*exp(x[3*k]) + sin(x[3*k-1] + k)) + sum(e=1..2: (x[col[min(e, len(col))]] - x[1])^4)");

  private static final int[] SIZES = {1, 2, 7, 33, 40, 90};
  private static final double[] DENSITIES = {0, 0.02, 0.2, 1};

  private RandomMatrices() {}

  public static Model sample(int seed) {
    var random = new Random(seed * 0x9E3779B97F4A7C15L);
    int rows = SIZES[random.nextInt(SIZES.length)];
    int n = SIZES[random.nextInt(SIZES.length)];
    double density = DENSITIES[random.nextInt(DENSITIES.length)];
    return sample(
        FORMULAS.get(seed % FORMULAS.size()), random, rows, n, density, random.nextInt(3) == 0);
  }

  static Model sample(String text, Random random, int rows, int n, double density, boolean dense) {
    SparseMatrix a = pattern(random, rows, n, density);
    var data = new HashMap<String, Data>();
    data.put("A", dense ? dense(a) : a);
    data.put("B", pattern(random, rows, n, density));
    SparseMatrix square = pattern(random, n, n, density);
    data.put("S", dense ? dense(square) : square);
    data.put("y", Data.of(RandomFormulas.point(5, Math.max(rows, n))));
    // One entry more, so that no array is empty.
    int[] columns =
        Arrays.stream(Arrays.copyOf(a.indices(), a.entries() + 1)).map(j -> j + 1).toArray();
    data.put("ptr", new IndexData(Arrays.stream(a.starts()).map(k -> k + 1).toArray()));
    data.put(
        "col",
        dense
            ? Data.of(Arrays.stream(columns).asDoubleStream().toArray())
            : new IndexData(columns));
    data.put("val", Data.of(Arrays.copyOf(requireNonNull(a.values()), columns.length)));
    data.put(
        "a",
        new IndexData(
            IntStream.range(0, columns.length).map(e -> 1 + e * n / columns.length).toArray()));
    data.put("b", new IndexData(columns));
    return new Model(text, n, data);
  }

  private static SparseMatrix pattern(Random random, int rows, int columns, double density) {
    int[] starts = new int[rows + 1];
    IntStream.Builder indices = IntStream.builder();
    for (int row = 0; row < rows; row++) {
      starts[row + 1] = starts[row];
      for (int column = 0; column < columns && row % 5 != 3; column++) {
        if (column % 7 != 5 && random.nextDouble() < density) {
          indices.add(column);
          starts[row + 1]++;
        }
      }
    }
    return new SparseMatrix(
        columns,
        starts,
        indices.build().toArray(),
        random.doubles(starts[rows], -0.5, 0.5).toArray());
  }

  private static Data dense(SparseMatrix matrix) {
    return new DenseData(
        matrix.rows(),
        matrix.columns(),
        LongStream.range(0, matrix.length()).mapToDouble(matrix::get).toArray());
  }
}
