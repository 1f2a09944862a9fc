package dev.conjugo.gpu.internal;

import dev.conjugo.kernels.internal.engine.Vector;
import dev.conjugo.kernels.internal.ir.Loop;

/** What one run of a pass works on. */
final class Bindings {
  private final Vector[] arrays;
  private final double[] registers;
  private final DeviceVector results;
  private final DeviceMemory memory;

  Bindings(Vector[] arrays, double[] registers, DeviceVector results, DeviceMemory memory) {
    this.memory = memory;
    this.arrays = arrays;
    this.registers = registers;
    this.results = results;
  }

  DeviceVector array(int slot) {
    return slot == Loop.TEMPORARY ? memory.temporary() : DeviceVector.of(arrays[slot]);
  }

  /** A register's value before the pass. */
  double register(int register) {
    return registers[register];
  }

  /** The device address of one of the pass's reductions. */
  long result(int position) {
    return results.address(position);
  }
}
