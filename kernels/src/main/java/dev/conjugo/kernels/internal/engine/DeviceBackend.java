package dev.conjugo.kernels.internal.engine;

import java.util.List;
import java.util.function.ToDoubleFunction;

/** A backend on other hardware, which takes time to start and has a memory of its own. */
public interface DeviceBackend extends Backend {
  /** False if there is surely no device. It loads nothing. */
  boolean mayBePresent();

  /** The time to start it and compile kernels of so many operations each. It loads nothing. */
  double startSeconds(List<Long> kernels);

  /** The time that the device would take, by its data sheet. Throws if there is an obstacle. */
  ToDoubleFunction<Cost> seconds();

  /** The driver and the libraries that it runs with, for people. */
  String software();

  /**
   * An engine whose kernels trade registers for threads the other way, to time beside the usual.
   */
  Engine openWithOtherLaunchBounds(int threads);

  /** Keeps a device started, once an engine has started it, until the action is run. */
  Runnable keepStarted();

  /** {@code auto} never opens with a device, but may move a solve there. */
  @Override
  default int preference() {
    return 0;
  }
}
