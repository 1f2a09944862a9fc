package dev.conjugo.kernels.internal.compiler.layout;

import dev.conjugo.kernels.internal.compiler.layout.Structure.Path;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** Collects a {@link Structure} as planning goes. */
public final class StructureReport {
  private static final int MOST_LINES = 20;

  private final Set<String> lines = new LinkedHashSet<>();
  private Path slowest = Path.FUSED;

  public void add(String line) {
    if (lines.size() < MOST_LINES) {
      lines.add(line);
    }
  }

  public void add(Path path, String line) {
    lines.add(line);
    slowest = path.compareTo(slowest) > 0 ? path : slowest;
  }

  public Structure structure() {
    return new Structure(slowest, List.copyOf(lines));
  }
}
