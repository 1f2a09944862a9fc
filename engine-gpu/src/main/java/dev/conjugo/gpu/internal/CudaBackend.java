package dev.conjugo.gpu.internal;

import dev.conjugo.kernels.BackendException;
import dev.conjugo.kernels.internal.engine.Cost;
import dev.conjugo.kernels.internal.engine.DeviceBackend;
import dev.conjugo.kernels.internal.engine.Engine;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.ToDoubleFunction;

/** The cuda backend. It loads no class of JCuda until it has seen a sign of NVIDIA's driver. */
public final class CudaBackend implements DeviceBackend {
  static final String START_PROPERTY = "conjugo.cuda.startSeconds";

  /** A guess at loading the libraries and creating a context. */
  private static final double CONTEXT_SECONDS = 1;

  /** NVRTC 12.9 on one core took 0.04 to 0.4 s for kernels of 16 to 536 lines. */
  private static final double KERNEL_SECONDS = 0.1;

  private static final double OPERATION_SECONDS = 5e-4;

  /** The contexts that {@link #keepStarted} holds, by device. */
  private final Map<Integer, CudaContext> kept = new HashMap<>();

  private int keepers;

  @Override
  public String name() {
    return "cuda";
  }

  @Override
  public Optional<String> obstacle() {
    try {
      var unused = gpu();
      return Optional.empty();
    } catch (BackendException missing) {
      return Optional.of(String.valueOf(missing.getMessage()));
    }
  }

  @Override
  public Engine open(int threads) {
    return open(threads, /* otherBounds= */ false);
  }

  @Override
  public Engine openWithOtherLaunchBounds(int threads) {
    return open(threads, /* otherBounds= */ true);
  }

  private Engine open(int threads, boolean otherBounds) {
    Gpu gpu = gpu();
    keepIfAsked(gpu);
    return new CudaEngine(gpu, threads, otherBounds);
  }

  @Override
  public boolean mayBePresent() {
    return Platform.obstacle().isEmpty();
  }

  /** As if no kernel were cached, so that a solve does not depend on those before it. */
  @Override
  public double startSeconds(List<Long> kernels) {
    String given = System.getProperty(START_PROPERTY);
    if (given == null) {
      return CONTEXT_SECONDS
          + kernels.stream().mapToDouble(size -> KERNEL_SECONDS + OPERATION_SECONDS * size).sum();
    }
    if (!given.strip().matches("[0-9]+(\\.[0-9]+)?")) {
      throw new IllegalArgumentException(
          START_PROPERTY + " must be a number such as 0.5, not '" + given + "'");
    }
    return Double.parseDouble(given);
  }

  @Override
  public ToDoubleFunction<Cost> seconds() {
    return Installation.speedOf(gpu())::seconds;
  }

  @Override
  public String software() {
    return gpu().software()
        + (JCudaLibrary.BLAS.obstacle().isEmpty() ? ", cuBLAS 12" : ", no cuBLAS");
  }

  @Override
  public synchronized Runnable keepStarted() {
    keepers++;
    return this::letGo;
  }

  private synchronized void keepIfAsked(Gpu gpu) {
    if (keepers > 0 && !kept.containsKey(gpu.number())) {
      kept.put(gpu.number(), new CudaContext(gpu));
    }
  }

  private synchronized void letGo() {
    if (--keepers == 0) {
      List<Runnable> releases =
          kept.values().stream().<Runnable>map(context -> context::release).toList();
      kept.clear();
      Cleanup.all(releases);
    }
  }

  private static Gpu gpu() {
    Platform.obstacle()
        .ifPresent(
            reason -> {
              throw new BackendException(reason);
            });
    try {
      return Installation.chosenGpu();
    } catch (NoClassDefFoundError missing) {
      throw new BackendException(
          "JCuda is not on the class path: add org.jcuda:jcuda and org.jcuda:jcublas.", missing);
    }
  }
}
