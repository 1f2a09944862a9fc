package dev.conjugo.kernels.internal.host;

import java.util.Optional;

/** Turns the bodies of loops into code. */
public interface LoopCompiler {
  /** Leaves every loop to the {@link Interpreter}. */
  LoopCompiler INTERPRETING = new LoopCompiler() {};

  default Kernel compile(Body body) {
    return new Interpreter(body);
  }

  /** Code for such a loop as a whole, if it makes any. */
  default Optional<ScatterLoop.Code> compile(ScatterLoop loop) {
    return Optional.empty();
  }

  /** The same for a serial loop. */
  default Optional<SerialLoop.Code> compile(SerialLoop loop) {
    return Optional.empty();
  }

  /** The doubles in its vectors. */
  default int lanes() {
    return 2;
  }

  /** The best kernel so far for this many multiply-adds, which may have a shape of its own. */
  default TileKernel kernel(TileKernel.Shape shape, long work) {
    return TileKernel.scalar(shape);
  }

  /** For people, such as "512-bit vectors"; empty if there is nothing to tell. */
  default String description() {
    return "";
  }

  /** Called when the engine closes. */
  default void close() {}

  default void expectReuse() {}
}
