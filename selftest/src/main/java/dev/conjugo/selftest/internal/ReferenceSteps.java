package dev.conjugo.selftest.internal;

import static java.util.Objects.requireNonNull;

import dev.conjugo.kernels.internal.data.SparseMatrix;
import dev.conjugo.kernels.internal.engine.Call;
import dev.conjugo.kernels.internal.engine.Engine;
import dev.conjugo.kernels.internal.engine.Pass;
import dev.conjugo.kernels.internal.engine.Sequence;
import dev.conjugo.kernels.internal.engine.Vector;
import dev.conjugo.kernels.internal.ir.Box;
import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.Loop;
import dev.conjugo.kernels.internal.ir.Loop.Fold;
import dev.conjugo.kernels.internal.ir.Loop.Reduction;
import dev.conjugo.kernels.internal.ir.Loop.Store;
import dev.conjugo.kernels.internal.ir.Op;
import dev.conjugo.kernels.internal.ir.Step;
import java.util.Arrays;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** What steps mean, in the most direct code, which shares nothing with any engine. */
final class ReferenceSteps implements Step.Visitor {
  private final double[][] arrays;
  private final double[] registers;

  private ReferenceSteps(double[][] arrays, double[] registers) {
    this.arrays = arrays;
    this.registers = registers;
  }

  /** Requires the engine to leave every array and register exactly as the definition does. */
  static void check(Engine engine, List<Step> steps, double[] registers, double[]... arrays) {
    ReferenceSteps expected = after(steps, registers, arrays);
    double[] actual = registers.clone();
    expected.requireArrays(engine, arrays, vectors -> engine.compile(steps).run(vectors, actual));
    Mismatch.same("at length " + arrays[0].length + ", registers", actual, expected.registers);
  }

  /** The same for the arrays after a sequence, in which each step is a call. It runs twice. */
  static void checkSequence(Engine engine, List<Step> steps, int registers, double[]... arrays) {
    List<Step> twice = Stream.concat(steps.stream(), steps.stream()).toList();
    double[] shared = new double[registers];
    var passes = new IdentityHashMap<Step, Pass>();
    steps.forEach(step -> passes.computeIfAbsent(step, own -> engine.compile(List.of(own))));
    after(twice, shared, arrays)
        .requireArrays(
            engine,
            arrays,
            vectors -> {
              Sequence sequence =
                  engine.sequence(
                      steps.stream()
                          .map(step -> new Call(requireNonNull(passes.get(step)), vectors, shared))
                          .toList());
              sequence.run();
              sequence.run();
              sequence.free();
            });
  }

  private static ReferenceSteps after(List<Step> steps, double[] registers, double[][] arrays) {
    double[][] copies = Stream.of(arrays).map(double[]::clone).toArray(double[][]::new);
    var reference = new ReferenceSteps(copies, registers.clone());
    steps.forEach(step -> step.accept(reference));
    return reference;
  }

  private void requireArrays(Engine engine, double[][] start, Consumer<Vector[]> work) {
    Vector[] vectors =
        Stream.of(start).map(values -> engine.adopt(values.clone())).toArray(Vector[]::new);
    work.accept(vectors);
    for (int slot = 0; slot < arrays.length; slot++) {
      Mismatch.same(
          "at length " + arrays[0].length + ", array " + slot,
          engine.fetch(vectors[slot]),
          arrays[slot]);
      engine.free(vectors[slot]);
    }
  }

  @Override
  public void visit(Step.Sweep sweep) {
    for (Loop loop : sweep.loops()) {
      loop.reductions().forEach(reduction -> registers[reduction.register()] = 0);
      loop.scatters()
          .forEach(scatter -> Arrays.fill(arrays[scatter.array()], 0, scatter.length(), 0));
    }
    sweep.loops().forEach(loop -> loop(loop, false));
  }

  @Override
  public void visit(Step.Contraction sums) {
    Box box = sums.loop().box();
    int[] point = box.first();
    do {
      sums.loop()
          .stores()
          .forEach(store -> arrays[store.array()][(int) store.address().at(point)] = 0);
    } while (box.next(point, sums.keptAxes()));
    loop(sums.loop(), true);
  }

  private void loop(Loop loop, boolean storesAdd) {
    List<Expr> nodes = operations(loop.outputs());
    int[] point = loop.box().first();
    for (boolean more = !loop.box().isEmpty(); more; more = loop.box().next(point, Box.ALL_AXES)) {
      double[] values = values(nodes, point);
      for (Store store : loop.stores()) {
        int at = (int) store.address().at(point);
        double value = values[store.value().id()];
        arrays[store.array()][at] = storesAdd ? arrays[store.array()][at] + value : value;
      }
      for (Loop.Scatter scatter : loop.scatters()) {
        arrays[scatter.array()][(int) value(scatter.position(), point, values)] +=
            values[scatter.value().id()];
      }
      for (Reduction reduction : loop.reductions()) {
        double total = registers[reduction.register()];
        double value = values[reduction.value().id()];
        registers[reduction.register()] =
            reduction.fold() == Fold.SUM ? total + value : Math.max(total, value);
      }
    }
  }

  private static List<Expr> operations(List<Expr> outputs) {
    return Expr.reachable(outputs, node -> node.op() != Op.SHIFT);
  }

  /** By the ids of the nodes. */
  private double[] values(List<Expr> nodes, int[] point) {
    double[] values = new double[nodes.isEmpty() ? 0 : nodes.get(nodes.size() - 1).id() + 1];
    for (Expr node : nodes) {
      values[node.id()] = value(node, point, values);
    }
    return values;
  }

  private double value(Expr node, int[] point, double[] values) {
    double[] operands = new double[3];
    for (int j = 0; j < node.operands().size(); j++) {
      operands[j] = values[node.operand(j).id()];
    }
    return switch (node.op()) {
      case CONSTANT -> node.value();
      case REGISTER -> registers[node.slot()];
      case INDEX -> point[node.slot()];
      case PICK, LOAD -> arrays[node.slot()][(int) node.address().at(point)];
      case POSITION -> node.table()[(int) node.address().at(point)];
      case SHIFT -> {
        int[] neighbour = new int[point.length];
        Arrays.setAll(neighbour, axis -> point[axis] + node.address().stride(axis));
        yield values(operations(node.operands()), neighbour)[node.operand(0).id()];
      }
      case GATHER -> arrays[node.slot()][(int) operands[0]];
      default -> node.op().apply(operands[0], operands[1], operands[2]);
    };
  }

  @Override
  public void visit(Step.Scan scan) {
    double[] array = arrays[scan.array()];
    double total = 0;
    for (int j = 0; j < scan.length(); j++) {
      int k = scan.backward() ? scan.length() - 1 - j : j;
      total += array[k];
      array[k] = total;
    }
  }

  @Override
  public void visit(Step.Substitution step) {
    double[][] rows = step.factor().rows();
    double[] z = arrays[step.target()];
    for (int i = 0; i < rows.length; i++) {
      z[i] = arrays[step.source()][i];
      for (int j = i - rows[i].length; j < i; j++) {
        z[i] -= rows[i][j - i + rows[i].length] * z[j];
      }
    }
    for (int j = rows.length - 1; j >= 0; j--) {
      z[j] *= step.factor().inversePivots()[j];
      for (int i = j + 1; i < rows.length; i++) {
        z[j] -= i - j <= rows[i].length ? rows[i][j - i + rows[i].length] * z[i] : 0;
      }
    }
  }

  @Override
  public void visit(Step.Product product) {
    SparseMatrix matrix = product.matrix();
    for (int k = 0; k < product.sources().size(); k++) {
      double[] source = arrays[product.sources().get(k)];
      double[] target = arrays[product.targets().get(k)];
      Arrays.fill(target, 0, product.transposed() ? matrix.columns() : matrix.rows(), 0);
      for (int row = 0; row < matrix.rows(); row++) {
        for (int entry = matrix.starts()[row]; entry < matrix.starts()[row + 1]; entry++) {
          int column = matrix.indices()[entry];
          target[product.transposed() ? column : row] +=
              matrix.value(entry) * source[product.transposed() ? row : column];
        }
      }
    }
  }
}
