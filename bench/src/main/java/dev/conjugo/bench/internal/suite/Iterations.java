package dev.conjugo.bench.internal.suite;

import dev.conjugo.Method;
import dev.conjugo.bench.internal.Numbers;
import dev.conjugo.bench.internal.Unmeasured;
import dev.conjugo.bench.internal.problem.HeadlineProblem;
import dev.conjugo.bench.internal.problem.Workload;
import dev.conjugo.internal.driver.Stepper;
import dev.conjugo.kernels.internal.engine.Engine;
import dev.conjugo.kernels.internal.numerics.workspace.BoundCallback;
import dev.conjugo.kernels.internal.numerics.workspace.BoundObjective;
import dev.conjugo.kernels.internal.numerics.workspace.BoundsAndPenalty;
import dev.conjugo.kernels.internal.numerics.workspace.PerVariable;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.function.DoubleFunction;
import java.util.stream.DoubleStream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Level;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.TearDown;

/**
 * Iterations of the real drivers, with all their probes. An operation is the opening stretch of a
 * solve, which ends sooner if the solve does, and never holds a search that fails. The return to
 * the start and the evaluation there are off the clock.
 */
@SuppressWarnings("NullAway.Init")
public class Iterations extends EngineSuite {
  static final String STRETCH = "40";

  /**
   * One of each family: projected CG, plain CG, the hybrid and L-BFGS. Dense bfgs needs a small n.
   */
  @Param({"pkt", "hz", "bfgs-cg", "lbfgs"})
  public String method;

  @Param("ext-rosenbrock")
  public String problem;

  /**
   * A formula, or a callback in scalar Java on one thread. Or the formula within bounds:
   * within-numbers, or within-arrays.
   */
  @Param({"formula", "callback"})
  public String objective;

  @Param(STRETCH)
  public String stretch;

  private Engine engine;
  private Stepper stepper;
  private double[] start;
  private long iterations;

  @Setup
  public void open() {
    if (Method.byId(method).equals(Method.BFGS) && size() > Method.MAX_DENSE_SIZE) {
      throw Unmeasured.unavailable("A dense matrix takes n <= " + Method.MAX_DENSE_SIZE + ".");
    }
    Workload workload = Workload.of(problem, size());
    BoundObjective bound = bind(workload);
    start = bound.constraints().projected(workload.start());
    engine = openEngine();
    stepper = new Stepper(engine, bound, start, method);
    iterations = Numbers.count("stretch", stretch);
    var work = new Work();
    warmUp(
        this::restart,
        () -> {
          run(work);
          iterations = stepper.iterations();
        });
    if (iterations == 0) {
      throw Unmeasured.fails("It completes no iteration.");
    }
  }

  @Setup(Level.Invocation)
  public void restart() {
    stepper.reset(start);
  }

  @Benchmark
  public double run(Work work) {
    long atStart = stepper.evaluations();
    boolean going = true;
    while (going && stepper.iterations() < iterations) {
      going = stepper.iterate();
    }
    work.iterations(stepper.iterations(), stepper.evaluations() - atStart, warm);
    return stepper.f();
  }

  @TearDown
  public void close() {
    engine.close();
  }

  private BoundObjective bind(Workload workload) {
    return switch (objective) {
      case "formula" -> workload.bind();
      case "within-numbers" -> within(workload, PerVariable::of);
      case "within-arrays" ->
          within(
              workload,
              bound -> PerVariable.of(DoubleStream.generate(() -> bound).limit(size()).toArray()));
      case "callback" -> {
        HeadlineProblem function = HeadlineProblem.of(problem);
        yield new BoundCallback(size(), unused -> function::evaluate);
      }
      default ->
          throw new IllegalArgumentException(
              "objective must be formula, callback, within-numbers or within-arrays, not '"
                  + objective
                  + "'");
    };
  }

  /** The bounds leave out the top quarter of the start's range, so that some are active. */
  private static BoundObjective within(Workload workload, DoubleFunction<PerVariable> form) {
    DoubleSummaryStatistics range = Arrays.stream(workload.start()).summaryStatistics();
    double upper = (range.getMin() + 3 * range.getMax()) / 4;
    return workload
        .under(BoundsAndPenalty.bounds(form.apply(range.getMin()), form.apply(upper)))
        .bind();
  }
}
