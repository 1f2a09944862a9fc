package dev.conjugo;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Locale;
import java.util.stream.IntStream;
import java.util.zip.GZIPOutputStream;

/**
 * The solves whose checkpoints are kept from every format. It uses the public API alone, so that
 * any release can run {@link #main} to write them.
 */
enum CheckpointCase {
  CG_RULE,
  CG_OPTIONS,
  OWN_RULE,
  LBFGS,
  DENSE_BFGS,
  PRECONDITIONED,
  CALLBACK,
  SUM_OF_FORMULAS,
  AUTO_NEWTON,
  AUTO_PARTIAL_HESSIAN,
  AUTO_LARGE,
  AUTO_PREFIX_SUMS,
  AUTO_CALLBACK,
  AUTO_CANCELLABLE,
  AUTO_OWN_PRECONDITIONER;

  static final int SAVED_AT = 4;

  /** Writes every case's checkpoint, gzipped, to a folder. */
  public static void main(String[] args) throws IOException {
    for (CheckpointCase solve : values()) {
      Path file = Path.of(args[0], solve.fileName() + ".plain");
      solve
          .builder()
          .maxIterations(SAVED_AT)
          .checkpoint(file, 100)
          .build()
          .minimize(solve.objective(), solve.start());
      try (var out =
          new GZIPOutputStream(Files.newOutputStream(Path.of(args[0], solve.fileName())))) {
        Files.copy(file, out);
      }
      Files.delete(file);
    }
  }

  String fileName() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-') + ".gz";
  }

  boolean isAuto() {
    return name().startsWith("AUTO");
  }

  Minimizer.Builder builder() {
    Minimizer.Builder builder = Minimizer.builder().backend("scalar").threads(1);
    return switch (this) {
      case CG_RULE, CALLBACK -> builder.method(Method.PKT);
      case CG_OPTIONS -> builder.method(Method.MMDL.with("mu", 1.5)).protocol(Protocol.KHELLADI);
      case OWN_RULE -> builder.method(Method.plain("mine (v2)", p -> p.gy() / p.pp()));
      case LBFGS, SUM_OF_FORMULAS -> builder.method(Method.LBFGS.withHistory(3));
      case DENSE_BFGS -> builder.method(Method.BFGS);
      case PRECONDITIONED -> builder.method(Method.HZ).precondition(Preconditioning.AUTO);
      case AUTO_OWN_PRECONDITIONER ->
          builder.preconditioner((v, z) -> Arrays.setAll(z, i -> v[i] / (2 + i)));
      default -> builder;
    };
  }

  Objective objective() {
    Objective pairs =
        Objective.formula("sum(i=1..n/2: w*(x[2*i] - x[2*i-1]^2)^2 + (1 - x[2*i-1])^2)")
            .with("w", 10);
    return switch (this) {
      case CALLBACK, AUTO_CALLBACK, AUTO_OWN_PRECONDITIONER ->
          Objective.of(CheckpointCase::quartic);
      case AUTO_CANCELLABLE -> Objective.cancellable((x, g, cancellation) -> quartic(x, g));
      case SUM_OF_FORMULAS -> pairs.plus(Objective.formula("sum(i=1..n: i*(x[i] - 1)^2)"));
      case AUTO_PARTIAL_HESSIAN ->
          Objective.formula(
              "sum(i=1..n-11: i*(x[i] - x[i+11])^2) + sum(i=1..n: (x[i] - 1)^4 + (x[i] - 1)^2)");
      case AUTO_LARGE ->
          Objective.formula(
              "sum(i=1..n-1: (x[i+1] - x[i])^2) + sum(i=1..n: (x[i] - 1)^4 + (x[i] - 1)^2)");
      case AUTO_PREFIX_SUMS -> Objective.formula("sum(i=1..n: (sum(j=1..i: x[j]) - i)^2)");
      case LBFGS ->
          Objective.formula("sum(i=1..n: c[i]*(x[i] - 1)^2)")
              .with("c", IntStream.rangeClosed(1, 24).asDoubleStream().toArray());
      default -> pairs;
    };
  }

  /** Every case has its minimum, 0, where all variables are 1. */
  double[] start() {
    double[] x = new double[this == AUTO_LARGE ? 32_768 : this == AUTO_PREFIX_SUMS ? 100 : 24];
    Arrays.setAll(x, i -> i < 24 ? -1 - i / 10.0 : -1);
    return x;
  }

  private static double quartic(double[] x, double[] g) {
    double f = 0;
    for (int i = 0; i < x.length; i++) {
      double t = x[i] - 1;
      f += t * t * t * t + (1 + i) * t * t;
      g[i] = 4 * t * t * t + 2 * (1 + i) * t;
    }
    return f;
  }
}
