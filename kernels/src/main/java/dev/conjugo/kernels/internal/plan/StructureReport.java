package dev.conjugo.kernels.internal.plan;

import dev.conjugo.kernels.internal.plan.Structure.Path;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** Collects a {@link Structure} as planning goes. */
final class StructureReport {
  private static final int MOST_LINES = 20;

  private final Set<String> lines = new LinkedHashSet<>();
  private Path slowest = Path.FUSED;

  void add(String line) {
    if (lines.size() < MOST_LINES) {
      lines.add(line);
    }
  }

  void add(Path path, String line) {
    lines.add(line);
    slowest = path.compareTo(slowest) > 0 ? path : slowest;
  }

  Structure structure() {
    return new Structure(slowest, List.copyOf(lines));
  }
}
