package dev.conjugo.cli.internal;

import dev.conjugo.cli.internal.options.BackendOptions;
import dev.conjugo.kernels.internal.conformance.Check;
import dev.conjugo.kernels.internal.conformance.Conformance;
import dev.conjugo.kernels.internal.engine.Engine;
import java.io.PrintWriter;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.function.Supplier;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

/** {@code conjugo selftest}. */
@Command(
    name = "selftest",
    description = "Check a backend against the scalar reference, on this machine.",
    footer = {"", "Exit status: 0 all passed, 1 a check failed, 2 the backend is unavailable."})
final class SelftestCommand implements Callable<Integer> {
  @Spec private CommandSpec spec = CommandSpec.create();
  @Mixin private BackendOptions backend = new BackendOptions();

  @Override
  public Integer call() {
    return run(Conformance.checks(), backend::open, spec.commandLine().getOut());
  }

  static int run(List<Check> checks, Supplier<Engine> engines, PrintWriter out) {
    try (Engine engine = engines.get()) {
      out.println(engine.description());
    }
    int failed = 0;
    for (Check check : checks) {
      Optional<String> failure = check.run(engines);
      out.println(
          failure
              .map(why -> "FAILED  " + check.name() + ": " + why)
              .orElse("ok      " + check.name()));
      failed += failure.isPresent() ? 1 : 0;
    }
    out.println((checks.size() - failed) + " passed, " + failed + " failed");
    return failed == 0 ? Conjugo.SUCCESS : Conjugo.STOPPED_SHORT;
  }
}
