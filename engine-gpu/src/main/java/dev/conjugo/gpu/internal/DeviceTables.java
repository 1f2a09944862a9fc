package dev.conjugo.gpu.internal;

import dev.conjugo.kernels.internal.engine.SparseMatrices;
import java.util.IdentityHashMap;
import java.util.Objects;
import java.util.function.Consumer;

/** The indices and matrices that steps name, each copied to the device once. Needs the context. */
final class DeviceTables {
  final SparseMatrices matrices = new SparseMatrices();

  private final DeviceMemory memory;
  private final Transfers transfers;
  private final IdentityHashMap<Object, DeviceVector> copies = new IdentityHashMap<>();

  private final IdentityHashMap<Object, Integer> users = new IdentityHashMap<>();

  DeviceTables(DeviceMemory memory, Transfers transfers) {
    this.memory = memory;
    this.transfers = transfers;
  }

  DeviceVector of(int[] indices) {
    return copy(indices, indices.length / 2 + 1, target -> transfers.upload(indices, target));
  }

  DeviceVector of(double[] values) {
    return copy(values, values.length, target -> transfers.upload(values, target));
  }

  /** Undoes one request for this array's copy. The last to do so frees it. */
  void release(Object array) {
    if (users.merge(array, -1, Integer::sum) == 0) {
      users.remove(array);
      memory.free(Objects.requireNonNull(copies.remove(array)));
    }
  }

  private DeviceVector copy(Object array, int length, Consumer<DeviceVector> upload) {
    users.merge(array, 1, Integer::sum);
    return copies.computeIfAbsent(
        array,
        unused -> {
          DeviceVector target = memory.allocate(length);
          upload.accept(target);
          return target;
        });
  }
}
