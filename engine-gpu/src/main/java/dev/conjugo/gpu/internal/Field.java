package dev.conjugo.gpu.internal;

/** Eight bytes that a kernel is given at each launch. A sweep gets equal fields once. */
sealed interface Field {
  long bits(Bindings bindings);

  static Field of(long value) {
    return new Whole(0, value);
  }

  static Field startOf(DeviceVector vector) {
    return new Index(vector, 0);
  }

  static Field startOf(int array) {
    return new Entry(array, 0, false);
  }

  record Constant(double value) implements Field {
    @Override
    public long bits(Bindings bindings) {
      return Double.doubleToRawLongBits(value);
    }
  }

  /** A bound or a stride. Its number keeps those that happen to be equal from changing the text. */
  record Whole(int number, long value) implements Field {
    @Override
    public long bits(Bindings bindings) {
      return value;
    }
  }

  /** A register as it was before the pass. */
  record Register(int register) implements Field {
    @Override
    public long bits(Bindings bindings) {
      return bindings.registers().applyAsLong(register);
    }
  }

  /** The address of one of the pass's reductions. */
  record Result(int position) implements Field {
    @Override
    public long bits(Bindings bindings) {
      return bindings.result(position);
    }
  }

  /** The address of an array's entry: one that is picked, or the one that k counts from. */
  record Entry(int array, long position, boolean picked) implements Field {
    @Override
    public long bits(Bindings bindings) {
      return bindings.array(array).address(position);
    }
  }

  /** The address of an index in a table. */
  record Index(DeviceVector table, long position) implements Field {
    @Override
    public long bits(Bindings bindings) {
      return table.address(0) + Integer.BYTES * position;
    }
  }

  /** The address of room that the kernels of one step share. */
  record Scratch() implements Field {
    @Override
    public long bits(Bindings bindings) {
      return bindings.scratch().address(0);
    }
  }

  /** The size of another kernel's grid. */
  record Blocks(Kernel kernel, long threads) implements Field {
    @Override
    public long bits(Bindings bindings) {
      return bindings.device().blocks(kernel, threads);
    }
  }
}
