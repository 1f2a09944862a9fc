package dev.conjugo.gpu.internal;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The reductions of the passes that are under way, side by side on the device, so that one copy
 * brings them all. Needs the context to be current.
 */
final class Results {
  private static final int LEAST_ROOM = 4096;

  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  private record Destination(double[] registers, int register) {}

  private final DeviceMemory memory;
  private final Transfers transfers;
  private final List<Destination> awaited = new ArrayList<>();
  private @Nullable DeviceVector room;

  Results(DeviceMemory memory, Transfers transfers) {
    this.memory = memory;
    this.transfers = transfers;
  }

  /** The address at which a pass is to leave these of its registers. */
  long expect(List<Integer> reduced, double[] registers) {
    if (room == null || awaited.size() + reduced.size() > room.length()) {
      receive();
      room = memory.grown(room, Math.max(LEAST_ROOM, 2L * reduced.size()));
    }
    long address = room.address(awaited.size());
    reduced.forEach(register -> awaited.add(new Destination(registers, register)));
    return address;
  }

  /** Waits for those that are expected, if any, and puts them in their registers in order. */
  void receive() {
    List<Destination> destinations = List.copyOf(awaited);
    awaited.clear();
    double[] values = new double[destinations.size()];
    if (room != null) {
      transfers.download(room, values);
    }
    for (int k = 0; k < values.length; k++) {
      destinations.get(k).registers[destinations.get(k).register] = values[k];
    }
  }
}
