package dev.conjugo.bench.internal.suite;

import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.infra.BenchmarkParams;
import org.openjdk.jmh.infra.IterationParams;
import org.openjdk.jmh.profile.InternalProfiler;
import org.openjdk.jmh.results.IterationResult;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.results.TextResult;

/**
 * Carries an {@link Answer} out of JMH's fork, since the counters of {@link Work} hold no text. A
 * suite posts it in its tear-down, which JMH runs within the last iteration.
 */
public final class AnswerProfiler implements InternalProfiler {
  private static final String LABEL = "answer";
  private static final AtomicReference<@Nullable Answer> POSTED = new AtomicReference<>();

  static void post(Answer answer) {
    POSTED.set(answer);
  }

  /** Empty unless the run was of whole solves. */
  public static Optional<Answer> read(RunResult run) {
    return run.getBenchmarkResults().stream()
        .flatMap(fork -> fork.getIterationResults().stream())
        .flatMap(iteration -> iteration.getRawSecondaryResults().get(LABEL).stream())
        .findFirst()
        .map(text -> text.extendedInfo().split(" ", 2))
        .map(words -> new Answer(Double.parseDouble(words[0]), words[1]));
  }

  @Override
  public String getDescription() {
    return "The value that a solve reached, and what ran";
  }

  @Override
  public void beforeIteration(BenchmarkParams benchmark, IterationParams iteration) {}

  @Override
  public List<TextResult> afterIteration(
      BenchmarkParams benchmark, IterationParams iteration, IterationResult result) {
    Answer answer = POSTED.getAndSet(null);
    return answer == null
        ? List.of()
        : List.of(new TextResult(answer.f() + " " + answer.algorithm(), LABEL));
  }
}
