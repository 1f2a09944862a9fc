package dev.conjugo.kernels.internal.numerics.workspace;

/** A {@link Workspace#shared shared} part that must know when another solve begins. */
public interface Reusable {
  void restart();
}
