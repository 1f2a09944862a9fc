package dev.conjugo.kernels.internal.numerics.workspace;

import dev.conjugo.kernels.internal.engine.Engine;
import dev.conjugo.kernels.internal.engine.Pass;
import dev.conjugo.kernels.internal.engine.Vector;
import dev.conjugo.kernels.internal.ir.Step;
import dev.conjugo.kernels.internal.numerics.workspace.Slots.Scalar;
import dev.conjugo.kernels.internal.threads.StopCheck;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;

/** The arrays and registers of one solve, and its passes, each compiled on first use. */
public final class PassRunner {
  /**
   * Lists are padded to few lengths, so that a growing history does not compile a kernel a step.
   */
  private static final int SHORTEST_PADDED_LIST = 8;

  private final Engine engine;
  private final Slots slots;
  private final Map<String, Map<Integer, Pass>> passes = new HashMap<>();
  private Vector[] arrays;
  private double[] registers;
  private boolean waits = true;

  PassRunner(Engine engine, Slots slots, Vector filler) {
    this.engine = engine;
    this.slots = slots;
    this.arrays = new Vector[slots.term(0)];
    this.registers = new double[slots.listed(4)];
    Arrays.fill(arrays, filler);
  }

  public Vector array(int slot) {
    return arrays[slot];
  }

  public void bind(int slot, Vector vector) {
    arrays[slot] = vector;
  }

  void swap(int slot, int other) {
    Vector vector = arrays[slot];
    arrays[slot] = arrays[other];
    arrays[other] = vector;
  }

  /** Binds a list, padded with repeats that cost no memory traffic, and gives its padded length. */
  public int bindList(List<Vector> vectors) {
    int size = vectors.size();
    int padded = size <= 2 ? size : Math.max(SHORTEST_PADDED_LIST, (size + 3) / 4 * 4);
    if (arrays.length < slots.term(padded)) {
      arrays = Arrays.copyOf(arrays, slots.term(padded));
      registers =
          Arrays.copyOf(registers, Math.max(registers.length, slots.listed(2 * padded + 4)));
    }
    for (int j = 0; j < padded; j++) {
      arrays[slots.term(j)] = vectors.get(Math.min(j, size - 1));
    }
    return padded;
  }

  /** Binds a linear combination and gives its padded length. */
  int bindCombination(double[] weights, List<Vector> terms) {
    int padded = bindList(terms);
    for (int j = 0; j < padded; j++) {
      registers[slots.listed(j)] = j < terms.size() ? weights[j] : 0;
    }
    return padded;
  }

  double get(Scalar scalar) {
    return registers[slots.register(scalar)];
  }

  public void set(Scalar scalar, double value) {
    registers[slots.register(scalar)] = value;
  }

  public double register(int register) {
    return registers[register];
  }

  void setRegister(int register, double value) {
    registers[register] = value;
  }

  /**
   * Sets a register of the lists, past those that {@link #bindList} has made room for if need be.
   */
  void setListed(int j, double value) {
    if (registers.length <= slots.listed(j)) {
      registers = Arrays.copyOf(registers, slots.listed(2 * j));
    }
    registers[slots.listed(j)] = value;
  }

  public double listed(int j) {
    return registers[slots.listed(j)];
  }

  /** Runs the pass of this name for lists of this length, which {@code steps} describes. */
  void run(String name, int length, Supplier<List<Step>> steps) {
    Pass pass =
        passes
            .computeIfAbsent(name, unused -> new HashMap<>())
            .computeIfAbsent(
                length, unused -> StopCheck.suspended(() -> engine.compile(steps.get())));
    if (waits) {
      pass.run(arrays, registers);
    } else {
      pass.start(arrays, registers);
    }
  }

  /** Compiles a pass ahead of {@link #run}, where a stop would leave nothing half done. */
  void prepare(String name, Supplier<List<Step>> steps) {
    passes
        .computeIfAbsent(name, unused -> new HashMap<>())
        .computeIfAbsent(0, unused -> engine.compile(steps.get()));
  }

  /** Only {@link Pass#start starts} the passes of some work. The next to run brings their sums. */
  void withoutWaiting(Runnable work) {
    waits = false;
    try {
      work.run();
    } finally {
      waits = true;
    }
  }
}
