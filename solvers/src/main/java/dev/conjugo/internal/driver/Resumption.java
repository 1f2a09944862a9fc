package dev.conjugo.internal.driver;

import dev.conjugo.internal.checkpoint.Archive;
import dev.conjugo.internal.checkpoint.CheckpointFailure;
import dev.conjugo.internal.checkpoint.CheckpointReader;
import dev.conjugo.internal.checkpoint.Header;
import dev.conjugo.internal.direction.DirectionFactory;
import dev.conjugo.internal.objective.CallbackSpec;
import dev.conjugo.internal.objective.ConstrainedSpec;
import dev.conjugo.kernels.internal.numerics.workspace.Trial;
import dev.conjugo.kernels.internal.numerics.workspace.Workspace;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;

/** Decides whether a checkpoint belongs to a solve, and how much of it that solve takes over. */
final class Resumption {
  private final CheckpointReader reader;
  private final Header saved;

  /** Refuses another objective. */
  Resumption(CheckpointReader reader, ConstrainedSpec spec) {
    this.reader = reader;
    saved = reader.header();
    var now = new TreeMap<>(spec.identity());
    if (wasCallback()) {
      // A formula may take a callback's place, but the constraints are known and must stay.
      now.keySet().removeAll(spec.smooth().identity().keySet());
      now.putAll(CallbackSpec.IDENTITY);
    }
    requireSame("objective", saved.objective(), now);
  }

  /** Refuses another method, unless auto chose both. The preconditioner may differ. */
  void requireMethod(DirectionFactory directions, boolean byAuto) {
    if (!(byAuto && saved.byAuto())) {
      requireSame(
          "method or search", methodOf(saved.directions()), methodOf(directions.identity()));
    }
  }

  /** Restores the point and the counts, and the history if the directions are the same. */
  void restore(Workspace workspace, Descent descent, DirectionFactory directions, double[] buffer) {
    Trial now = wasCallback() ? workspace.evaluate() : null;
    Archive archive = reader.archive(workspace, buffer);
    descent.archivePoint(archive);
    double f = descent.current().here().f();
    if (now != null
        && !(Math.abs(now.f() - f) <= 1e-9 * Math.abs(f) + 100 * descent.current().noise())) {
      throw reader.refusal(
          "is of another objective: f at its point was " + f + " and is now " + now.f());
    }
    if (saved.directions().equals(directions.identity())) {
      restoreHistory(descent, archive);
    }
  }

  /** A callback has no checksum, so it is known by its value at the saved point. */
  private boolean wasCallback() {
    return saved.objective().entrySet().containsAll(CallbackSpec.IDENTITY.entrySet());
  }

  private void restoreHistory(Descent descent, Archive archive) {
    try {
      descent.archiveHistory(archive);
    } catch (CheckpointFailure e) {
      // Another release's auto may keep other state, and this one then restarts its directions.
      if (!saved.byAuto() || e.getCause() != null) {
        throw e;
      }
    }
  }

  private static Map<String, String> methodOf(Map<String, String> directions) {
    var method = new HashMap<>(directions);
    method.remove(DirectionFactory.PRECONDITIONER);
    return method;
  }

  private void requireSame(String what, Map<String, String> then, Map<String, String> now) {
    if (then.equals(now)) {
      return;
    }
    // The kind or the method first, since all else follows from it.
    String key =
        Stream.of(Set.of("kind", "method", "search"), then.keySet(), now.keySet())
            .flatMap(keys -> keys.stream().sorted())
            .filter(id -> !Objects.equals(then.get(id), now.get(id)))
            .findFirst()
            .orElseThrow();
    throw reader.refusal(
        "is of another %s: its %s is '%s', not '%s'"
            .formatted(what, key, then.getOrDefault(key, "none"), now.getOrDefault(key, "none")));
  }
}
