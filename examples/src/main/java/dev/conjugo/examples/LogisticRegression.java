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

/** Ridge logistic regression on a LIBSVM file whose labels are 1 and -1, or 1 and 0. */
public final class LogisticRegression {
  private static final String MODEL =
      """
      sum(r=1..rows(A): softplus(-y[r]*sum(j=1..cols(A): A[r, j]*w[j])))/rows(A)
        + lambda/2*sum(j=1..n: w[j]^2)
      over w[cols(A)]
      """;

  private LogisticRegression() {}

  /** Takes the data, lambda, and a file for the weights. */
  public static void main(String[] args) throws IOException {
    if (args.length != 3) {
      throw new IllegalArgumentException("Arguments: DATA.libsvm LAMBDA WEIGHTS.csv");
    }
    DataFile train = DataFile.of(Path.of(args[0]));
    Matrix features = train.matrix();
    Objective objective =
        Objective.formula(MODEL)
            .with("A", features)
            .with("y", Arrays.stream(train.vector("label")).map(LogisticRegression::sign).toArray())
            .with("lambda", Double.parseDouble(args[1]));

    Result result = Minimizer.builder().build().minimize(objective);
    Files.write(Path.of(args[2]), Arrays.stream(result.x()).mapToObj(Double::toString).toList());
    System.out.printf("%s%n%s%n", features, result);
    if (!result.converged()) {
      throw new IllegalStateException(result.message());
    }
  }

  private static double sign(double label) {
    if (label != 0 && Math.abs(label) != 1) {
      throw new IllegalArgumentException("A label must be 1, 0 or -1, not " + label);
    }
    return label > 0 ? 1 : -1;
  }
}
