package dev.conjugo.cpu.internal;

import dev.conjugo.kernels.internal.host.Body;
import java.util.LinkedHashMap;
import java.util.Map;

/** The kernels of recent loops, shared by all engines. The least recently used goes first. */
final class KernelCache {
  /** In instructions, of which each kernel counts at least {@link #MIN_WEIGHT}. */
  private static final int CAPACITY = 1 << 15;

  private static final int MIN_WEIGHT = 128;

  private static final KernelCache[] BY_WIDTH = {
    new KernelCache(2), new KernelCache(4), new KernelCache(8)
  };

  private final int lanes;
  private final Map<Body, TieredKernel> kernels = new LinkedHashMap<>(16, 0.75f, true);
  private int weight;

  private KernelCache(int lanes) {
    this.lanes = lanes;
  }

  static KernelCache of(int lanes) {
    return BY_WIDTH[Integer.numberOfTrailingZeros(lanes) - 1];
  }

  synchronized TieredKernel get(Body body) {
    TieredKernel kernel = kernels.get(body);
    if (kernel == null) {
      kernel = new TieredKernel(body, lanes, System::nanoTime);
      weight += weight(body);
      for (var eldest = kernels.keySet().iterator(); weight > CAPACITY; eldest.remove()) {
        weight -= weight(eldest.next());
      }
      kernels.put(body, kernel);
    }
    return kernel;
  }

  private static int weight(Body body) {
    return Math.max(MIN_WEIGHT, body.size());
  }
}
