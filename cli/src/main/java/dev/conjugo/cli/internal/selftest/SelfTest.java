package dev.conjugo.cli.internal.selftest;

import dev.conjugo.Minimizer;
import dev.conjugo.cli.internal.options.BackendOptions;
import dev.conjugo.kernels.internal.engine.Backend;
import dev.conjugo.kernels.internal.engine.DeviceBackend;
import dev.conjugo.kernels.internal.engine.Engine;
import dev.conjugo.kernels.internal.engine.Engines;
import dev.conjugo.selftest.internal.Check;
import dev.conjugo.selftest.internal.Conformance;
import dev.conjugo.selftest.internal.KernelTimings;
import dev.conjugo.selftest.internal.ModelConstants;
import java.time.Duration;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** The parts of a self-test, in the order of their worth, should it not get to the end. */
public final class SelfTest {
  private static final int SMALLEST = 100_000;
  private static final int LARGEST = 10_000_000;

  private final BackendOptions options;
  private final boolean quick;
  private final Report out;

  /** A quick one has no large checks, and only the smallest timings of a report. */
  public SelfTest(BackendOptions options, boolean quick, Report out) {
    this.options = options;
    this.quick = quick;
    this.out = out;
  }

  /** The checks, and two solves on every backend. */
  public void brief(String version) {
    List<String> usable =
        Engines.backends().stream()
            .filter(each -> each.obstacle().isEmpty())
            .map(Backend::name)
            .sorted()
            .toList();
    check(checks(), () -> options.open(usable.contains("cuda") ? "cuda" : "auto"), out);
    if (!quick) {
      out.line("");
      describeMachine(version);
      solves(usable, Duration.ofSeconds(3)).write(SolveTimings.FEW, 1_000_000);
    }
  }

  /** The checks and all timings. A GPU that is there but cannot run ends it, with the reason. */
  public void full(String version) {
    describeMachine(version);
    out.begin("starting the backend");
    Supplier<Engine> engines = () -> options.open(Engines.devices().isEmpty() ? "auto" : "cuda");
    double start = out.seconds();
    String name;
    int threads;
    try (Engine engine = engines.get()) {
      engine.fetch(engine.allocate(1));
      name = engine.name();
      threads = engine.threads();
    }
    double startSeconds = out.seconds() - start;
    for (Backend backend : Engines.backends()) {
      backend.obstacle().ifPresent(why -> out.line(backend.name() + " is unavailable. " + why));
    }
    Optional<DeviceBackend> device =
        Engines.devices().stream().filter(each -> each.name().equals(name)).findFirst();
    device.ifPresent(each -> out.line(each.software()));
    check(checks(), engines, out);

    int largest = quick ? SMALLEST : LARGEST;
    int n;
    out.begin("choosing the size of the timings");
    try (Engine engine = engines.get()) {
      n = KernelTimings.sizeFor(engine, largest, out);
    }
    var variants = new ArrayList<>(List.of(engines));
    if (device.isPresent()) {
      new ModelConstants(device.get(), threads, n, out).write(startSeconds);
      variants.add(() -> device.get().openWithOtherLaunchBounds(threads));
    }
    KernelTimings.write(variants, n, out);
    SolveTimings solves =
        solves(Stream.of(name, bestOnHost()).distinct().toList(), Duration.ofSeconds(20));
    for (int size = SMALLEST; size <= largest; size *= 10) {
      solves.write(SolveTimings.MANY, size);
    }
    out.line("");
    out.line("The report is complete after %.0f s. Failures: %d", out.seconds(), out.failures());
  }

  /** Writes a line for each check, and then their count. */
  public static void check(List<Check> checks, Supplier<Engine> engines, Report out) {
    try (Engine engine = engines.get()) {
      out.line(engine.description());
    }
    int before = out.failures();
    for (Check check : checks) {
      out.begin(check.name());
      check
          .run(engines)
          .ifPresentOrElse(
              why -> out.failure(check.name() + ": " + why),
              () -> out.line("ok      " + check.name()));
    }
    int failed = out.failures() - before;
    out.line((checks.size() - failed) + " passed, " + failed + " failed");
  }

  private List<Check> checks() {
    var checks = new ArrayList<>(Conformance.checks());
    checks.addAll(quick ? List.of() : Conformance.largeChecks());
    return checks;
  }

  private void describeMachine(String version) {
    out.line("%s; %s", version, LocalDate.now(ZoneOffset.UTC));
    try (Engine host = options.openOnHost()) {
      out.line(
          "%s on %s, %d processors; %s",
          System.getProperty("os.name"),
          System.getProperty("os.arch"),
          Runtime.getRuntime().availableProcessors(),
          host.description());
    }
  }

  private String bestOnHost() {
    try (Engine host = options.openOnHost()) {
      return host.name();
    }
  }

  private SolveTimings solves(List<String> backends, Duration limit) {
    Minimizer.Builder settings = Minimizer.builder();
    options.applyTo(settings);
    return new SolveTimings(settings.build(), backends, limit, out);
  }
}
