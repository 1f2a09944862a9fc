package dev.conjugo.spark;

import static dev.conjugo.spark.example.LogisticRegression.meanLoss;

import dev.conjugo.Method;
import dev.conjugo.Minimizer;
import dev.conjugo.Objective;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.mllib.linalg.Vector;
import org.apache.spark.mllib.linalg.Vectors;
import org.apache.spark.mllib.optimization.LBFGS;
import org.apache.spark.mllib.optimization.LogisticGradient;
import org.apache.spark.mllib.optimization.SquaredL2Updater;
import org.apache.spark.mllib.regression.LabeledPoint;
import scala.Tuple2;

/**
 * Conjugo and MLlib on one ridge logistic regression. Each solver's regulariser logs the point and
 * the time after every pass over the data. The same local code then values all the points.
 */
final class MllibComparison {
  /** A pass, counted from 1, and the share of f(0) - min f that its point leaves. */
  record Pass(int number, double seconds, double gap) {}

  private static final class Log {
    private final long start = System.nanoTime();
    private final List<double[]> points = new ArrayList<>();
    private final List<Double> seconds = new ArrayList<>();

    void add(double[] point) {
      seconds.add((System.nanoTime() - start) / 1e9);
      points.add(point.clone());
    }
  }

  private final int features;
  private final double lambda;
  private final JavaRDD<LabeledPoint> rows;
  private final Objective loss;
  private final Objective reference;
  private final double least;

  MllibComparison(JavaSparkContext spark, Samples samples, double lambda) {
    this.lambda = lambda;
    features = samples.features();
    rows = samples.on(spark);
    loss = meanLoss(rows);
    reference = Objective.of(samples.reference(lambda));
    least =
        Minimizer.builder().tolerance(1e-10).build().minimize(reference, new double[features]).f();
  }

  static Optional<Pass> firstWithin(double gap, List<Pass> passes) {
    return passes.stream().filter(pass -> pass.gap() <= gap).findFirst();
  }

  List<Pass> conjugo(Method method, int iterations) {
    Log log = new Log();
    Objective ridge =
        Objective.of(
            (w, gradient) -> {
              log.add(w);
              double squares = 0;
              for (int i = 0; i < w.length; i++) {
                squares += w[i] * w[i];
                gradient[i] = lambda * w[i];
              }
              return lambda / 2 * squares;
            });
    Minimizer.builder()
        .method(method)
        .tolerance(1e-9)
        .maxIterations(iterations)
        .build()
        .minimize(loss.plus(ridge), new double[features]);
    return passes(log);
  }

  /** With MLlib's default of 10 corrections. */
  List<Pass> mllib(int iterations) {
    Log log = new Log();
    var ridge =
        new SquaredL2Updater() {
          @Override
          public Tuple2<Vector, Object> compute(
              Vector w, Vector gradient, double step, int iteration, double regularisation) {
            // LBFGS calls this twice after a pass: with step 0 for the value, and 1 for the
            // gradient.
            if (step == 0) {
              log.add(w.toArray());
            }
            return super.compute(w, gradient, step, iteration, regularisation);
          }
        };
    var pairs = rows.map(row -> new Tuple2<Object, Vector>(row.label(), row.features()));
    new LBFGS(new LogisticGradient(), ridge)
        .setRegParam(lambda)
        .setConvergenceTol(0)
        .setNumIterations(iterations)
        .optimize(pairs.rdd(), Vectors.zeros(features));
    return passes(log);
  }

  private List<Pass> passes(Log log) {
    Minimizer once = Minimizer.builder().maxIterations(0).build();
    double span = once.minimize(reference, new double[features]).f() - least;
    List<Pass> passes = new ArrayList<>();
    for (int k = 0; k < log.points.size(); k++) {
      double f = once.minimize(reference, log.points.get(k)).f();
      passes.add(new Pass(k + 1, log.seconds.get(k), (f - least) / span));
    }
    return passes;
  }
}
