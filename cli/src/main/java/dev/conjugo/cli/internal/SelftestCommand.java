package dev.conjugo.cli.internal;

import dev.conjugo.cli.internal.options.BackendOptions;
import dev.conjugo.cli.internal.options.Numbers;
import dev.conjugo.cli.internal.selftest.Report;
import dev.conjugo.cli.internal.selftest.SelfTest;
import dev.conjugo.kernels.BackendException;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code conjugo selftest}. */
@Command(
    name = "selftest",
    description =
        "Check a backend (by default the GPU, if there is one), then time all that run here.",
    footer = {"", "Exit status: 0 all passed, 1 a check failed, 2 the backend is unavailable."})
final class SelftestCommand implements Callable<Integer> {
  @Spec private CommandSpec spec = CommandSpec.create();
  @Mixin private BackendOptions backend = new BackendOptions();

  @Option(
      names = "--report",
      paramLabel = "FILE",
      description =
          "Also time each kind of kernel and solves up to n = 1e7, and write all to a file as it goes.")
  private @Nullable Path report;

  @Option(
      names = "--quick",
      description = "Leave out the large checks, and all timings but a report's smallest.")
  private boolean quick;

  @Option(
      names = "--time-limit",
      paramLabel = "SECONDS",
      converter = Numbers.Seconds.class,
      description = "Leave out timings that would end later. All checks run. Default: 300.")
  private Duration limit = Duration.ofMinutes(5);

  @Override
  public Integer call() throws IOException {
    String version = String.join("; ", new Conjugo.Version().getVersion());
    try (var out = new Report(spec.commandLine().getOut(), report, limit)) {
      var test = new SelfTest(backend, quick, out);
      try {
        if (report == null) {
          test.brief(version);
        } else {
          test.full(version);
        }
      } catch (BackendException unavailable) {
        out.note(String.valueOf(unavailable.getMessage()));
        if (out.failures() == 0) {
          throw unavailable;
        }
        spec.commandLine().getErr().println("conjugo: " + unavailable.getMessage());
      }
      return out.failures() == 0 ? Conjugo.SUCCESS : Conjugo.STOPPED_SHORT;
    }
  }
}
