package dev.conjugo.gpu.internal;

import dev.conjugo.kernels.internal.engine.Cost;

/**
 * A model of a device's speed, cautious where it guesses. None of it has been measured on a GPU.
 *
 * @param bandwidth the peak of its memory, in bytes a second
 * @param operations its peak in double precision, in a second
 */
record DeviceSpeed(double bandwidth, double operations) {
  private static final double SHARE_OF_PEAK = 0.7;
  private static final double LAUNCH_SECONDS = 1e-5;
  private static final double TRIP_SECONDS = 5e-7;
  private static final double WAIT_SECONDS = 2e-5;

  /** Of the bus and a copy on the host, one after the other. */
  private static final double TRANSFER_BANDWIDTH = 5e9;

  double seconds(Cost cost) {
    return (cost.bytes() / bandwidth + cost.operations() / operations) / SHARE_OF_PEAK
        + cost.launches() * LAUNCH_SECONDS
        + cost.trips() * TRIP_SECONDS
        + cost.waits() * WAIT_SECONDS
        + cost.transferredBytes() / TRANSFER_BANDWIDTH;
  }
}
