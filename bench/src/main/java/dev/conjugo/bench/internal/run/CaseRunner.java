package dev.conjugo.bench.internal.run;

import dev.conjugo.bench.internal.Unmeasured;
import dev.conjugo.kernels.internal.engine.Backend;
import dev.conjugo.kernels.internal.engine.Engines;
import java.io.PrintStream;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.format.OutputFormatFactory;
import org.openjdk.jmh.runner.options.Options;
import org.openjdk.jmh.runner.options.VerboseMode;

/** Hands JMH each case when that is first asked for, and only once. */
public final class CaseRunner {
  private static final double LONG_SECONDS = 2;

  private final Options options;
  private final PrintStream log;
  private final PrintStream progress;
  private final Map<Case, CaseResult> results = new LinkedHashMap<>();
  private final Map<Case, RunResult> jmhResults = new LinkedHashMap<>();

  /**
   * @param log gets JMH's own output
   * @param progress gets a line for each case
   */
  public CaseRunner(Options options, PrintStream log, PrintStream progress) {
    this.options = options;
    this.log = log;
    this.progress = progress;
  }

  public CaseResult measure(Case one) {
    CaseResult result = results.get(one);
    if (result == null) {
      progress.print(one + ": ");
      progress.flush();
      long began = System.nanoTime();
      result = obstacle(one).orElseGet(() -> run(one));
      results.put(one, result);
      progress.println(summary(result) + " [" + (System.nanoTime() - began) / 1_000_000 + " ms]");
    }
    return result;
  }

  public Map<Case, CaseResult> results() {
    return Collections.unmodifiableMap(results);
  }

  public List<RunResult> jmhResults() {
    return List.copyOf(jmhResults.values());
  }

  private static Optional<CaseResult> obstacle(Case one) {
    return Engines.backends().stream()
        .filter(backend -> backend.name().equals(one.get("backend")))
        .findFirst()
        .flatMap(Backend::obstacle)
        .map(reason -> missing(Unmeasured.unavailable(reason)));
  }

  /** A peer's solve is timed once, and then as usual only if it proves short. */
  private CaseResult run(Case one) {
    if (one.suite().equals("PeerSolves") && !options.getMeasurementIterations().hasValue()) {
      var once = new CaseOptions(options, one);
      once.measurementIterations(1);
      CaseResult first = run(one, once);
      if (!(first instanceof CaseResult.Timed timed && timed.seconds().value() < LONG_SECONDS)) {
        return first;
      }
    }
    return run(one, new CaseOptions(options, one));
  }

  private CaseResult run(Case one, Options narrowed) {
    var format =
        OutputFormatFactory.createFormatInstance(
            log, options.verbosity().orElse(VerboseMode.NORMAL));
    try {
      RunResult result = new Runner(narrowed, format).run().iterator().next();
      jmhResults.put(one, result);
      return CaseResult.Timed.of(one, result);
    } catch (RunnerException e) {
      return missing(origin(e));
    }
  }

  /** JMH hands back what a fork threw as a suppressed exception of the cause. */
  private static Throwable origin(Throwable thrown) {
    if (!thrown.getClass().getName().startsWith("org.openjdk.jmh.")) {
      return thrown;
    }
    Throwable[] suppressed = thrown.getSuppressed();
    Throwable inner = suppressed.length > 0 ? suppressed[0] : thrown.getCause();
    return inner == null ? thrown : origin(inner);
  }

  private static CaseResult missing(Throwable thrown) {
    String reason = thrown.getMessage() == null ? thrown.toString() : thrown.getMessage();
    return thrown instanceof Unmeasured excuse
        ? new CaseResult.Missing(excuse.label(), reason, false)
        : new CaseResult.Missing("error", reason, true);
  }

  private static String summary(CaseResult result) {
    if (result instanceof CaseResult.Missing missing) {
      return missing.label() + ". " + missing.reason();
    }
    var timed = (CaseResult.Timed) result;
    return timed.millis() + " ms/op" + (timed.cold() ? ", not warm" : "");
  }
}
