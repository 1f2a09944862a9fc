package dev.conjugo.examples;

import dev.conjugo.Matrix;
import dev.conjugo.Minimizer;
import dev.conjugo.Objective;
import dev.conjugo.Result;
import dev.conjugo.data.DataFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;

/** The lasso on a LIBSVM file whose labels are the responses, with a free intercept. */
public final class Lasso {
  private static final String MODEL =
      """
      sum(r=1..rows(A): (sum(j=1..cols(A): A[r, j]*w[j]) + intercept - y[r])^2)/(2*rows(A))
      over w[cols(A)], intercept
      """;

  private Lasso() {}

  /** Takes the data, lambda, and a file for the weights and then the intercept. */
  public static void main(String[] args) throws IOException {
    if (args.length != 3) {
      throw new IllegalArgumentException("Arguments: DATA.libsvm LAMBDA WEIGHTS.csv");
    }
    DataFile train = DataFile.of(Path.of(args[0]));
    Matrix features = train.matrix();
    double[] penalties = new double[features.cols() + 1];
    Arrays.fill(penalties, 0, features.cols(), Double.parseDouble(args[1]));
    Objective objective =
        Objective.formula(MODEL)
            .with("A", features)
            .with("y", train.vector("label"))
            .plusL1(penalties);

    Result result = Minimizer.builder().build().minimize(objective);

    Files.write(Path.of(args[2]), Arrays.stream(result.x()).mapToObj(Double::toString).toList());
    System.out.printf("%s%n%s%n", features, result);
    if (!result.converged()) {
      throw new IllegalStateException(result.message());
    }
  }
}
