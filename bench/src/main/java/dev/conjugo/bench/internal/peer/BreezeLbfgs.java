package dev.conjugo.bench.internal.peer;

import static java.lang.invoke.MethodType.methodType;

import breeze.linalg.DenseVector;
import breeze.linalg.DenseVector$;
import breeze.optimize.DiffFunction;
import breeze.optimize.FirstOrderMinimizer$;
import breeze.optimize.LBFGS;
import dev.conjugo.bench.internal.problem.HeadlineProblem;
import dev.conjugo.internal.driver.Outcome;
import dev.conjugo.internal.driver.Verdict;
import java.lang.invoke.CallSite;
import java.lang.invoke.LambdaMetafactory;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import scala.Tuple2;

/** Breeze's LBFGS. Java sees Scala's Double as Object. */
final class BreezeLbfgs implements Peer {
  private static final int DEFAULT_HISTORY = 7;

  private final HeadlineProblem problem;
  private final double[] start;
  private double[] point;
  private long evaluations;

  BreezeLbfgs(HeadlineProblem problem, double[] start) {
    this.problem = problem;
    this.start = start;
    point = start;
  }

  @Override
  public Outcome solve(double seconds) {
    long began = System.nanoTime();
    evaluations = 0;
    var solver =
        new LBFGS<DenseVector<Object>>(
            FirstOrderMinimizer$.MODULE$.searchFailed(),
            DEFAULT_HISTORY,
            DenseVector$.MODULE$.space_Double());
    var states = solver.iterations(function(), vector(start.clone()));
    long iterations = 0;
    while (states.hasNext()) {
      var state = states.next();
      iterations = state.iter();
      if (Peer.isSmall((double[]) state.grad().data())) {
        point = (double[]) state.x().data();
        return new Outcome(Verdict.CONVERGED, iterations, evaluations);
      }
      if (System.nanoTime() - began > seconds * 1e9) {
        return new Outcome(Verdict.CUT_OFF, iterations, evaluations);
      }
    }
    return new Outcome(Verdict.GAVE_UP, iterations, evaluations);
  }

  @Override
  public String algorithm() {
    return "Breeze's L-BFGS";
  }

  @Override
  public double[] point() {
    return point;
  }

  /** The lambda {@code this::calculate}, made by hand: javac lets nothing implement this trait. */
  @SuppressWarnings("unchecked")
  private DiffFunction<DenseVector<Object>> function() {
    MethodHandles.Lookup lookup = MethodHandles.lookup();
    MethodType typed = methodType(Tuple2.class, DenseVector.class);
    try {
      CallSite factory =
          LambdaMetafactory.metafactory(
              lookup,
              "calculate",
              methodType(DiffFunction.class, BreezeLbfgs.class),
              methodType(Tuple2.class, Object.class),
              lookup.findVirtual(BreezeLbfgs.class, "calculate", typed),
              typed);
      return (DiffFunction<DenseVector<Object>>) factory.getTarget().invoke(this);
    } catch (Throwable e) {
      throw new IllegalStateException("Breeze's DiffFunction has changed", e);
    }
  }

  /** Breeze keeps the gradients that it is given, so each must be new. */
  Tuple2<Object, DenseVector<Object>> calculate(DenseVector<?> x) {
    evaluations++;
    double[] gradient = new double[start.length];
    return new Tuple2<>(problem.evaluate((double[]) x.data(), gradient), vector(gradient));
  }

  private static DenseVector<Object> vector(double[] values) {
    return DenseVector$.MODULE$.apply$mDc$sp(values);
  }
}
