package dev.conjugo.kernels.internal.host;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;

/**
 * A kernel that the JIT compiles apart from its callers, since it cannot see through a handle that
 * is no constant. Inlined into each loop over rows, kernels kept C2 busy for seconds, and their own
 * vector code waited behind that.
 */
record NotInlined(Kernel kernel, MethodHandle call) implements Kernel {
  private static final MethodHandle RUN = find();

  NotInlined(Kernel kernel) {
    this(kernel, RUN);
  }

  private static MethodHandle find() {
    var type =
        MethodType.methodType(void.class, Arguments.class, int.class, int.class, Scratch.class);
    try {
      return MethodHandles.lookup().findVirtual(Kernel.class, "run", type);
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("Kernel has no method run.", e);
    }
  }

  @Override
  public void run(Arguments arguments, int from, int to, Scratch scratch) {
    try {
      call.invokeExact(kernel, arguments, from, to, scratch);
    } catch (RuntimeException | Error e) {
      throw e;
    } catch (Throwable e) {
      throw new LinkageError("A kernel threw a checked exception.", e);
    }
  }
}
