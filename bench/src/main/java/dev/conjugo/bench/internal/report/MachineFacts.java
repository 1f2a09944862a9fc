package dev.conjugo.bench.internal.report;

import com.sun.management.OperatingSystemMXBean;
import dev.conjugo.bench.internal.Numbers;
import dev.conjugo.bench.internal.Unmeasured;
import dev.conjugo.bench.internal.peer.NativeBlas;
import dev.conjugo.kernels.internal.engine.Backend;
import dev.conjugo.kernels.internal.engine.Engine;
import dev.conjugo.kernels.internal.engine.Engines;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Collectors;

/** The hardware and software that the figures belong to. */
public final class MachineFacts {
  private MachineFacts() {}

  public static Map<String, String> facts() {
    var system = ManagementFactory.getPlatformMXBean(OperatingSystemMXBean.class);
    int cores = Runtime.getRuntime().availableProcessors();
    var facts = new LinkedHashMap<String, String>();
    facts.put("Processor", processor() + ", " + cores + " logical cores");
    facts.put("Memory", Numbers.rounded(system.getTotalMemorySize() / 0x1p30) + " GiB");
    facts.put("System", system.getName() + " " + system.getArch());
    facts.put("Java", System.getProperty("java.vm.name") + " " + Runtime.version());
    facts.put(
        "JVM tuning",
        ManagementFactory.getRuntimeMXBean().getInputArguments().stream()
            .filter(flag -> flag.startsWith("-X") && !flag.matches("-Xlog.*|.*Stderr"))
            .collect(Collectors.joining(" ")));
    for (Backend backend : Engines.backends()) {
      facts.put(
          "Backend " + backend.name(),
          backend.obstacle().isPresent() ? "unavailable" : describe(backend, cores));
    }
    facts.put("C compiler", about(() -> NativeBlas.streamLoop(1, 1)));
    facts.put("OpenBLAS", about(() -> NativeBlas.openBlas(1, 1)));
    return facts;
  }

  private static String processor() {
    try {
      var fields = new LinkedHashMap<String, String>();
      for (String line : Files.readAllLines(Path.of("/proc/cpuinfo"))) {
        String[] parts = line.split(":", 2);
        fields.putIfAbsent(parts[0].strip(), parts[parts.length - 1].strip());
      }
      String family = fields.get("cpu family");
      return fields.getOrDefault("model name", System.getProperty("os.arch"))
          + (family == null ? "" : " (family " + family + ", model " + fields.get("model") + ")");
    } catch (IOException notLinux) {
      return System.getProperty("os.arch");
    }
  }

  private static String describe(Backend backend, int threads) {
    try (Engine engine = backend.open(threads)) {
      return engine.description();
    }
  }

  private static String about(Supplier<NativeBlas> program) {
    try (NativeBlas blas = program.get()) {
      return blas.about();
    } catch (Unmeasured absent) {
      return absent.label();
    }
  }
}
