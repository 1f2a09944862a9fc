package dev.conjugo.internal.driver;

import dev.conjugo.kernels.BackendException;
import dev.conjugo.kernels.internal.engine.Cost;
import dev.conjugo.kernels.internal.engine.DeviceBackend;
import dev.conjugo.kernels.internal.engine.Engine;
import dev.conjugo.kernels.internal.engine.HostSpeed;
import dev.conjugo.kernels.internal.engine.MeteredEngine;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/**
 * When {@code auto} moves a solve to a device. Nothing tells beforehand how long a solve will take,
 * so it begins on the host, and moves once the device would already have saved several times its
 * start-up. Times come from counts and a model, so a solve moves at the same iteration on every
 * run.
 */
final class Offload {
  /** A solve that ends just after it has moved loses at most one part in this many. */
  static final int PAYBACK = 4;

  /** Room for what a solve's estimate leaves out: a device's code, tables and partial sums. */
  private static final double HEADROOM = 1.5;

  /** What a machine lacks, it lacks for every solve, so a process tells of it once. */
  private static final AtomicReference<String> LAST_WARNING = new AtomicReference<>("");

  private final DeviceBackend device;
  private final MeteredEngine host;
  private @Nullable ToDoubleFunction<Cost> deviceSeconds;
  private boolean unavailable;

  Offload(DeviceBackend device, Engine host) {
    this.device = device;
    this.host = new MeteredEngine(host);
  }

  /** The host's engine, which the solve must work through. */
  Engine host() {
    return host;
  }

  /**
   * Whether moving a state of this many bytes pays by now. A short solve never loads the driver.
   */
  boolean pays(long bytes) {
    Cost spent = host.spent();
    double start = device.startSeconds(host.kernels());
    if (hostSeconds(spent) < PAYBACK * start || !isAvailable()) {
      return false;
    }
    ToDoubleFunction<Cost> seconds = Objects.requireNonNull(deviceSeconds);
    double saved = hostSeconds(spent) - seconds.applyAsDouble(spent);
    return saved >= PAYBACK * (start + seconds.applyAsDouble(Cost.ofTransfer((double) bytes)));
  }

  /** An engine on the device, if it has room for a solve of this many bytes. */
  Optional<Engine> open(long bytes) {
    if (!isAvailable()) {
      return Optional.empty();
    }
    try {
      Engine engine = device.open(host.threads());
      try {
        engine.requireMemory((long) (HEADROOM * (double) bytes));
        return Optional.of(engine);
      } catch (BackendException full) {
        engine.close();
        throw full;
      }
    } catch (BackendException failure) {
      giveUp(failure);
      return Optional.empty();
    }
  }

  void giveUp(BackendException failure) {
    unavailable = true;
    String warning = "The solve goes on without " + device.name() + ". " + failure.getMessage();
    if (!warning.equals(LAST_WARNING.getAndSet(warning))) {
      System.getLogger("dev.conjugo").log(System.Logger.Level.WARNING, warning);
    }
  }

  private boolean isAvailable() {
    if (deviceSeconds == null && !unavailable) {
      try {
        deviceSeconds = device.seconds();
      } catch (BackendException missing) {
        giveUp(missing);
      }
    }
    return !unavailable;
  }

  private double hostSeconds(Cost cost) {
    return HostSpeed.seconds(cost, host.threads());
  }
}
