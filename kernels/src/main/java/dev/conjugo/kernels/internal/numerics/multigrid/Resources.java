package dev.conjugo.kernels.internal.numerics.multigrid;

import dev.conjugo.kernels.internal.engine.Engine;
import dev.conjugo.kernels.internal.engine.Vector;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/** Vectors and routines that are released together, when a hierarchy is built anew. */
final class Resources {
  final Engine engine;
  private final List<Vector> vectors = new ArrayList<>();
  private final List<Routine> routines = new ArrayList<>();

  Resources(Engine engine) {
    this.engine = engine;
  }

  Vector allocate(int length) {
    return own(engine.allocate(length));
  }

  Vector adopt(double[] values) {
    return own(engine.adopt(values));
  }

  Routine routine(Consumer<Routine> steps) {
    var routine = new Routine(engine);
    steps.accept(routine);
    routines.add(routine);
    return routine;
  }

  void free() {
    routines.forEach(Routine::free);
    vectors.forEach(engine::free);
    routines.clear();
    vectors.clear();
  }

  private Vector own(Vector vector) {
    vectors.add(vector);
    return vector;
  }
}
