package dev.conjugo.cli.internal.options;

import dev.conjugo.Minimizer;
import dev.conjugo.Norm;
import dev.conjugo.Protocol;
import java.time.Duration;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** When a solve ends. */
public final class StopOptions {
  @Option(
      names = "--tolerance",
      paramLabel = "TOL",
      converter = Numbers.Real.class,
      description =
          "Converged then means a gradient norm of at most this, and no more. By default it means 1e-6,"
              + " next to nothing left to gain, and no saddle. Some applications have a tolerance of their own.")
  private @Nullable Double tolerance;

  @Option(names = "--norm", paramLabel = "inf|2", description = "The norm. Default: inf.")
  private @Nullable String norm;

  @Option(
      names = "--max-iterations",
      paramLabel = "N",
      converter = Numbers.Count.class,
      description = "0 evaluates the start. Default: 100000.")
  private @Nullable Long iterations;

  @Option(
      names = "--max-evaluations",
      paramLabel = "N",
      converter = Numbers.Count.class,
      description = "Of value and gradient together. Default: no limit.")
  private @Nullable Long evaluations;

  @Option(
      names = "--time-limit",
      paramLabel = "SECONDS",
      converter = Numbers.Seconds.class,
      description = "Default: no limit.")
  private @Nullable Duration time;

  @Option(
      names = "--target",
      paramLabel = "F",
      converter = Numbers.Real.class,
      description = "Also stop once f is at most this.")
  private @Nullable Double target;

  @Option(
      names = "--relative-gradient",
      paramLabel = "R",
      converter = Numbers.Real.class,
      description = "Also stop once the norm is R times that at the start.")
  private @Nullable Double relativeGradient;

  @Option(
      names = "--relative-change",
      paramLabel = "R",
      converter = Numbers.Real.class,
      description = "Also stop once a step changes f by R times its decrease so far.")
  private @Nullable Double relativeChange;

  public void applyTo(Minimizer.Builder builder, @Nullable Protocol preset, double usualTolerance) {
    builder.norm(norm(preset));
    if (tolerance != null || preset != null || usualTolerance != ProblemOptions.USUAL_TOLERANCE) {
      builder.tolerance(tolerance(preset, usualTolerance));
    }
    if (iterations != null) {
      builder.maxIterations(iterations);
    }
    if (evaluations != null) {
      builder.maxEvaluations(evaluations);
    }
    if (time != null) {
      builder.timeLimit(time);
    }
    if (target != null) {
      builder.targetValue(target);
    }
    if (relativeGradient != null) {
      builder.relativeGradient(relativeGradient);
    }
    if (relativeChange != null) {
      builder.relativeChange(relativeChange);
    }
  }

  public double tolerance(@Nullable Protocol preset, double usual) {
    return tolerance != null ? tolerance : preset != null ? preset.tolerance() : usual;
  }

  public Norm norm(@Nullable Protocol preset) {
    return norm != null ? Norm.byId(norm) : preset != null ? preset.norm() : Norm.INF;
  }
}
