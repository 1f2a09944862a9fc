package dev.conjugo.bench.internal.run;

import dev.conjugo.bench.internal.Numbers;
import dev.conjugo.bench.internal.suite.Answer;
import dev.conjugo.bench.internal.suite.AnswerProfiler;
import java.util.Collection;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.results.BenchmarkResult;
import org.openjdk.jmh.results.IterationResult;
import org.openjdk.jmh.results.RunResult;

/** What came of a case. */
public sealed interface CaseResult {
  /**
   * No time to report.
   *
   * @param broken whether the benchmark itself went wrong
   */
  record Missing(String label, String reason, boolean broken) implements CaseResult {}

  /**
   * The time of one operation, and what the operation consisted of; see the suites' Work.
   *
   * @param allocated bytes of heap
   * @param answer empty unless the operation is a warm solve
   */
  record Timed(
      int n,
      Estimate seconds,
      Estimate solveSeconds,
      double steps,
      double evaluations,
      double bytes,
      Estimate allocated,
      boolean cold,
      Optional<Answer> answer)
      implements CaseResult {

    public Estimate millis() {
      return seconds.times(1e3);
    }

    public Estimate millisPerStep() {
      return seconds.times(1e3 / steps);
    }

    public Estimate allocatedPerStep() {
      return allocated.times(1 / steps);
    }

    public double evaluationsPerIteration() {
      return evaluations / steps;
    }

    /** For each step. */
    public Estimate nanosPerVariable() {
      return seconds.times(1e9 / steps / n);
    }

    public double gigabytesPerSecond() {
      return bytes / nanosPerVariable().value();
    }

    static Timed of(Case one, RunResult run) {
      double unit = run.getParams().getTimeUnit().toNanos(1) * 1e-9;
      boolean rate = run.getParams().getMode() == Mode.Throughput;
      return new Timed(
          Numbers.count("n", one.get("n")),
          estimate(run, it -> unit * Math.pow(it.getPrimaryResult().getScore(), rate ? -1 : 1)),
          counter(run, "solveSeconds"),
          counter(run, "steps").value(),
          counter(run, "evaluations").value(),
          counter(run, "bytes").value(),
          counter(run, "gc.alloc.rate.norm"),
          counter(run, "cold").value() > 0,
          AnswerProfiler.read(run));
    }

    private static Estimate counter(RunResult run, String name) {
      return estimate(
          run,
          iteration -> {
            var result = iteration.getSecondaryResults().get(name);
            return result == null ? Double.NaN : result.getScore();
          });
    }

    /** Given three forks or more, their means are the samples, so that JVMs' differences show. */
    private static Estimate estimate(RunResult run, ToDoubleFunction<IterationResult> score) {
      Collection<BenchmarkResult> forks = run.getBenchmarkResults();
      Stream<DoubleStream> scores =
          forks.stream().map(fork -> fork.getIterationResults().stream().mapToDouble(score));
      DoubleStream samples =
          forks.size() >= 3
              ? scores.mapToDouble(fork -> fork.average().orElseThrow())
              : scores.flatMapToDouble(fork -> fork);
      return Estimate.of(samples.toArray());
    }
  }
}
