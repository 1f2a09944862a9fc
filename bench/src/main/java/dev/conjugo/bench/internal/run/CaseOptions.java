package dev.conjugo.bench.internal.run;

import dev.conjugo.bench.internal.suite.AnswerProfiler;
import java.util.List;
import org.openjdk.jmh.profile.GCProfiler;
import org.openjdk.jmh.results.format.ResultFormatType;
import org.openjdk.jmh.runner.options.Options;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.util.Optional;

/** The user's JMH options, narrowed to one case. The command writes the result file, once. */
final class CaseOptions extends OptionsBuilder {
  private static final long serialVersionUID = 1;

  private final String pattern;

  CaseOptions(Options user, Case one) {
    pattern = Cases.pattern(one.benchmark());
    parent(user).shouldFailOnError(true);
    one.parameters().forEach(this::param);
    addProfiler(AnswerProfiler.class);
    if (user.getProfilers().stream().noneMatch(profiler -> profiler.getKlass().equals("gc"))) {
      addProfiler(GCProfiler.class);
    }
  }

  @Override
  public List<String> getIncludes() {
    return List.of(pattern);
  }

  @Override
  public Optional<String> getResult() {
    return Optional.none();
  }

  @Override
  public Optional<ResultFormatType> getResultFormat() {
    return Optional.none();
  }
}
