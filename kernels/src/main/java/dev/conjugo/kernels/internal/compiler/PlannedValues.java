package dev.conjugo.kernels.internal.compiler;

import dev.conjugo.kernels.internal.compiler.autodiff.Tape;
import dev.conjugo.kernels.internal.compiler.bind.Table;
import dev.conjugo.kernels.internal.compiler.layout.Layout;
import dev.conjugo.kernels.internal.compiler.layout.Storage;
import dev.conjugo.kernels.internal.engine.Engine;
import dev.conjugo.kernels.internal.engine.ScopedEngine;
import dev.conjugo.kernels.internal.engine.Vector;
import dev.conjugo.kernels.internal.ir.Step;
import java.util.Arrays;
import java.util.List;

/**
 * The steps for an expression's values, with no derivatives. They read each plane of x from an
 * array of its own.
 */
public record PlannedValues(Tape tape, List<Step> steps) {
  /** Runs them once, and leaves nothing on the engine. */
  public double[] at(Engine engine, double[] x) {
    engine.requireMemory(
        tape.storage().bytes() + (long) Double.BYTES * x.length, tape.storage().givenBytes());
    try (var scope = new ScopedEngine(engine)) {
      Vector[] arrays = allocate(scope, x);
      scope.compile(steps).run(arrays, new double[tape.storage().registers()]);
      return scope.fetch(arrays[tape.value().slot()]);
    }
  }

  public Vector[] allocate(Engine engine, double[] x) {
    Storage storage = tape.storage();
    Layout layout = tape.layout();
    double[] planes = new double[x.length];
    layout.scatter(x, planes);
    Vector[] arrays = new Vector[storage.end()];
    Arrays.fill(arrays, engine.allocate(1));
    for (int plane = 0; plane < layout.period(); plane++) {
      arrays[plane] =
          engine.adopt(
              Arrays.copyOfRange(
                  planes, layout.base(plane), layout.base(plane) + layout.rows(plane)));
    }
    for (int slot = Storage.FIRST; slot < arrays.length; slot++) {
      Table table = storage.tables().get(slot);
      arrays[slot] =
          table != null
              ? engine.adopt(table.values())
              : storage.isOwn(slot) ? engine.allocate(storage.length(slot)) : arrays[slot];
    }
    return arrays;
  }
}
