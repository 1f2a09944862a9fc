package dev.conjugo.kernels.internal.numerics.multigrid;

import dev.conjugo.kernels.internal.data.BlockMatrix;
import dev.conjugo.kernels.internal.data.SparseMatrix;
import dev.conjugo.kernels.internal.engine.Call;
import dev.conjugo.kernels.internal.engine.Engine;
import dev.conjugo.kernels.internal.engine.Pass;
import dev.conjugo.kernels.internal.engine.Vector;
import dev.conjugo.kernels.internal.ir.Address;
import dev.conjugo.kernels.internal.ir.BlockProduct;
import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.Graph;
import dev.conjugo.kernels.internal.ir.LoopBuilder;
import dev.conjugo.kernels.internal.ir.Step;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Steps on vectors that stay the same from run to run, and on one input and one output. */
final class Routine {
  static final int IN = 0;
  static final int OUT = 1;

  /** The entry of each vector that a loop over whole vectors visits. */
  static final Address EACH = Address.flat(0);

  private static final int REGISTERS = 40;

  final Graph graph = new Graph();

  /** The scalars going in, and after a run its sums. */
  final double[] registers = new double[REGISTERS];

  private final Engine engine;
  private final List<Step> steps = new ArrayList<>();
  private Vector[] arrays = new Vector[2];
  private @Nullable Pass pass;

  Routine(Engine engine) {
    this.engine = engine;
  }

  int slot(Vector vector) {
    int known = Arrays.asList(arrays).lastIndexOf(vector);
    if (known > OUT) {
      return known;
    }
    arrays = Arrays.copyOf(arrays, arrays.length + 1);
    arrays[arrays.length - 1] = vector;
    return arrays.length - 1;
  }

  Expr load(Vector vector, Address at) {
    return graph.load(slot(vector), at);
  }

  Expr each(Vector vector) {
    return load(vector, EACH);
  }

  Expr each(int slot) {
    return graph.load(slot, EACH);
  }

  void add(Step step) {
    steps.add(step);
  }

  /** Adds a loop over the first entries of whole vectors. */
  void sweep(int length, Consumer<LoopBuilder> body) {
    var loop = new LoopBuilder();
    body.accept(loop);
    add(new Step.Sweep(List.of(loop.over(0, length))));
  }

  void multiply(SparseMatrix matrix, int source, int target) {
    add(new Step.Product(matrix, false, List.of(source), List.of(target)));
  }

  void run(Vector in, Vector out) {
    arrays[IN] = in;
    arrays[OUT] = out;
    run();
  }

  void run() {
    pass().run(arrays, registers);
  }

  /** Its sums are there after the next run of any routine. */
  void start() {
    pass().start(arrays, registers);
  }

  Call call(Vector in, Vector out) {
    Vector[] bound = arrays.clone();
    bound[IN] = in;
    bound[OUT] = out;
    return new Call(pass(), bound, registers);
  }

  /** On registers that it shares with other routines. */
  Call call(double[] shared) {
    return new Call(pass(), arrays, shared);
  }

  private Pass pass() {
    if (pass == null) {
      pass = engine.compile(steps);
    }
    return pass;
  }

  void free() {
    if (pass != null) {
      pass.free();
    }
  }

  void multiply(BlockMatrix matrix, int source, int target) {
    add(new BlockProduct(matrix, source, target));
  }
}
