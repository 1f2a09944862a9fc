package dev.conjugo.kernels.internal.engine;

import dev.conjugo.kernels.internal.ir.Graph;
import dev.conjugo.kernels.internal.ir.LoopBuilder;
import dev.conjugo.kernels.internal.ir.Step;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Sets vectors of any length to multiples of others, or of themselves. */
public final class Multiples {
  private final Engine engine;
  private final Map<List<Object>, Pass> passes = new HashMap<>();

  public Multiples(Engine engine) {
    this.engine = engine;
  }

  public void set(double factor, Vector from, Vector to) {
    // A loop may read what it stores only through the same slot.
    int source = from.equals(to) ? 0 : 1;
    passes
        .computeIfAbsent(List.of(to.length(), source), unused -> compile(to.length(), source))
        .run(new Vector[] {to, from}, new double[] {factor});
  }

  private Pass compile(int length, int source) {
    var graph = new Graph();
    var loop = new LoopBuilder().store(0, 0, graph.register(0).times(graph.load(source, 0)));
    return engine.compile(List.of(new Step.Sweep(List.of(loop.over(0, length)))));
  }
}
