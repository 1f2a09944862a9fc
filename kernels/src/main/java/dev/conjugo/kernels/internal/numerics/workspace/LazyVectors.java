package dev.conjugo.kernels.internal.numerics.workspace;

import dev.conjugo.kernels.internal.engine.Vector;
import java.util.ArrayList;
import java.util.List;

/** Numbered vectors, each borrowed when first asked for. */
public final class LazyVectors {
  private final Workspace workspace;
  private final List<Vector> vectors = new ArrayList<>();

  public LazyVectors(Workspace workspace) {
    this.workspace = workspace;
  }

  public Vector get(int index) {
    while (vectors.size() <= index) {
      vectors.add(workspace.borrow());
    }
    return vectors.get(index);
  }
}
