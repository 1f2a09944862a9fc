package dev.conjugo.gpu.internal;

import jcuda.driver.CUdevice;

/**
 * A device that can run the backend.
 *
 * @param capability the compute capability, such as 86 for 8.6
 */
record Gpu(
    CUdevice device,
    int number,
    String name,
    int capability,
    int multiprocessors,
    int driverVersion,
    NvrtcFile nvrtc) {
  /** All that decides what code it gets for a source. */
  String target() {
    return "capability " + capability + ", driver " + driverVersion + ", " + nvrtc.version();
  }

  /** The software that it runs with. */
  String software() {
    return "driver for CUDA %d.%d, %s"
        .formatted(driverVersion / 1000, driverVersion % 1000 / 10, nvrtc);
  }

  @Override
  public String toString() {
    return "device %d: %s, compute capability %d.%d"
        .formatted(number, name, capability / 10, capability % 10);
  }
}
