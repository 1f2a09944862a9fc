package dev.conjugo.cli.internal.options;

import dev.conjugo.Backend;
import dev.conjugo.Minimizer;
import dev.conjugo.kernels.internal.engine.Engine;
import dev.conjugo.kernels.internal.engine.Engines;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Where the work runs. */
public final class BackendOptions {
  @Option(
      names = "--backend",
      paramLabel = "ID",
      description = "auto, simd, scalar or cuda. Default: -Dconjugo.backend, or auto.")
  private @Nullable String backend;

  @Option(
      names = "--threads",
      paramLabel = "N",
      converter = Numbers.Size.class,
      description = "Default: -Dconjugo.threads, or all cores.")
  private @Nullable Integer threads;

  public void applyTo(Minimizer.Builder builder) {
    if (backend != null) {
      builder.backend(backend);
    }
    if (threads != null) {
      builder.threads(threads);
    }
  }

  public Backend openBackend() {
    return Backend.open(
        Objects.requireNonNullElse(backend, System.getProperty("conjugo.backend", "auto")),
        threads());
  }

  /** The engine that was asked for, or the one named here in place of auto. */
  public Engine open(String forAuto) {
    String asked =
        Objects.requireNonNullElse(backend, System.getProperty("conjugo.backend", "auto"));
    return Engines.open(Engines.isAuto(asked) ? forAuto : asked, threads());
  }

  /** The best engine that needs no device, whatever was asked for. */
  public Engine openOnHost() {
    return Engines.open("auto", threads());
  }

  private int threads() {
    int cores = Runtime.getRuntime().availableProcessors();
    return Objects.requireNonNullElse(threads, Integer.getInteger("conjugo.threads", cores));
  }
}
