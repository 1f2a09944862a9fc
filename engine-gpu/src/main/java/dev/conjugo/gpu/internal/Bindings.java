package dev.conjugo.gpu.internal;

import dev.conjugo.kernels.internal.engine.Vector;
import dev.conjugo.kernels.internal.ir.Loop;
import java.util.List;
import java.util.function.IntToLongFunction;

/**
 * What one run of a pass works on.
 *
 * @param registers for each, its bits before the pass, or in a sequence its address
 * @param results the address of the pass's reductions
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
record Bindings(
    Device device,
    Vector[] arrays,
    IntToLongFunction registers,
    long results,
    DeviceVector scratch,
    DeviceVector temporary) {
  Bindings with(Vector[] others) {
    return new Bindings(device, others, registers, results, scratch, temporary);
  }

  DeviceVector array(int slot) {
    return slot == Loop.TEMPORARY ? temporary : DeviceVector.of(arrays[slot]);
  }

  long result(int position) {
    return results + (long) Double.BYTES * position;
  }

  long[] bits(List<Field> fields) {
    long[] bits = new long[fields.size()];
    for (int k = 0; k < bits.length; k++) {
      bits[k] = fields.get(k).bits(this);
    }
    return bits;
  }
}
