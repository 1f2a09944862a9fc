package dev.conjugo.kernels.internal.engine;

import dev.conjugo.kernels.internal.ir.Step;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** A share of an engine that goes on. Closing it releases only its own vectors and passes. */
public final class ScopedEngine extends ForwardingEngine {
  private final Set<Vector> vectors = new HashSet<>();
  private final List<Pass> passes = new ArrayList<>();

  public ScopedEngine(Engine engine) {
    super(engine);
  }

  @Override
  public Vector allocate(int length) {
    return own(engine.allocate(length));
  }

  @Override
  public Vector adopt(double[] values) {
    return own(engine.adopt(values));
  }

  private Vector own(Vector vector) {
    vectors.add(vector);
    return vector;
  }

  @Override
  public void free(Vector vector) {
    vectors.remove(vector);
    engine.free(vector);
  }

  @Override
  public Pass compile(List<Step> steps) {
    passes.add(engine.compile(steps));
    return passes.get(passes.size() - 1);
  }

  @Override
  public void close() {
    passes.forEach(Pass::free);
    passes.clear();
    List.copyOf(vectors).forEach(this::free);
  }
}
