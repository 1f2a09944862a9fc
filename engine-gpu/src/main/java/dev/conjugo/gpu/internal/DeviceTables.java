package dev.conjugo.gpu.internal;

import dev.conjugo.kernels.internal.data.SparseMatrix;
import dev.conjugo.kernels.internal.engine.SparseMatrices;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Objects;
import java.util.function.BiConsumer;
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

  void reload(SparseMatrix matrix) {
    for (double[] values : matrices.renew(matrix)) {
      DeviceVector copy = copies.get(values);
      if (copy != null) {
        transfers.upload(values, copy);
      }
    }
  }

  Lease lease() {
    return new Lease();
  }

  /** The tables and the vectors of one pass or sequence, which are released together. */
  final class Lease {
    private final List<Runnable> releases = new ArrayList<>();

    SparseMatrices matrices() {
      return matrices;
    }

    DeviceVector of(int[] indices) {
      return copy(indices, indices.length / 2 + 1, target -> transfers.upload(indices, target));
    }

    DeviceVector of(long[] words) {
      return copy(words, words.length, target -> transfers.upload(words, target));
    }

    DeviceVector of(double[] values) {
      return copy(values, values.length, target -> transfers.upload(values, target));
    }

    /** Runs code on the host's copies of two vectors. */
    void call(BiConsumer<double[], double[]> code, DeviceVector source, DeviceVector target) {
      transfers.download(source, source.mirror());
      code.accept(source.mirror(), target.mirror());
      transfers.upload(target.mirror(), target);
    }

    DeviceVector allocate(int length) {
      DeviceVector vector = memory.allocate(length);
      releases.add(() -> memory.free(vector));
      return vector;
    }

    void release() {
      releases.forEach(Runnable::run);
      releases.clear();
    }

    private DeviceVector copy(Object array, int length, Consumer<DeviceVector> upload) {
      DeviceVector copy = copies.get(array);
      if (copy == null) {
        copy = memory.allocate(length);
        upload.accept(copy);
        copies.put(array, copy);
      }
      users.merge(array, 1, Integer::sum);
      releases.add(() -> giveUp(array));
      return copy;
    }

    private void giveUp(Object array) {
      if (users.merge(array, -1, Integer::sum) == 0) {
        users.remove(array);
        memory.free(Objects.requireNonNull(copies.remove(array)));
      }
    }
  }
}
