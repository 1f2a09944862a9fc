package dev.conjugo.selftest.internal;

import static java.util.Objects.requireNonNull;

import dev.conjugo.kernels.internal.data.SparseMatrix;
import dev.conjugo.kernels.internal.engine.Call;
import dev.conjugo.kernels.internal.engine.Engine;
import dev.conjugo.kernels.internal.engine.Pass;
import dev.conjugo.kernels.internal.engine.Sequence;
import dev.conjugo.kernels.internal.engine.Vector;
import dev.conjugo.kernels.internal.ir.Blocks;
import dev.conjugo.kernels.internal.ir.Box;
import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.HostCall;
import dev.conjugo.kernels.internal.ir.Loop;
import dev.conjugo.kernels.internal.ir.Loop.Fold;
import dev.conjugo.kernels.internal.ir.Loop.Reduction;
import dev.conjugo.kernels.internal.ir.Loop.Store;
import dev.conjugo.kernels.internal.ir.MatrixProduct;
import dev.conjugo.kernels.internal.ir.Op;
import dev.conjugo.kernels.internal.ir.Repeat;
import dev.conjugo.kernels.internal.ir.RowSums;
import dev.conjugo.kernels.internal.ir.Serial;
import dev.conjugo.kernels.internal.ir.Step;
import java.util.Arrays;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.DoubleBinaryOperator;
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
    sweep.loops().forEach(loop -> loop(loop, (old, value) -> value));
  }

  @Override
  public void visit(Step.Contraction sums) {
    Box box = sums.loop().box();
    int[] point = box.first();
    do {
      sums.loop()
          .stores()
          .forEach(
              store -> arrays[store.array()][(int) store.address().at(point)] = sums.identity());
    } while (box.next(point, sums.keptAxes()));
    loop(sums.loop(), sums.fold() == Fold.SUM ? Double::sum : Math::max);
  }

  @Override
  public void visit(MatrixProduct product) {
    if (product.adds()) {
      loop(product.loop(), Double::sum);
    } else {
      visit(new Step.Contraction(product.loop()));
    }
  }

  @Override
  public void visit(RowSums sums) {
    Store store = sums.store();
    List<Expr> nodes = operations(List.of(store.value()));
    Arrays.fill(arrays[store.array()], 0, sums.length(), 0);
    int[] point = sums.loop().box().first();
    do {
      int at = sums.starts()[point[1 - sums.rowAxis()]] + (int) store.address().at(point);
      arrays[store.array()][at] += values(nodes, point)[store.value().id()];
    } while (sums.loop().box().next(point, Box.ALL_AXES));
  }

  /** An engine must leave alone what is bound to the slot of a transient array. */
  @Override
  public void visit(Blocks blocks) {
    double[][] bound = arrays.clone();
    blocks
        .transients()
        .forEach(
            (slot, layout) -> arrays[slot] = new double[layout.inRow() * blocks.rows().count(0)]);
    blocks.steps().forEach(step -> step.accept(this));
    System.arraycopy(bound, 0, arrays, 0, bound.length);
  }

  private void loop(Loop loop, DoubleBinaryOperator stores) {
    List<Expr> nodes = operations(loop.outputs());
    int[] point = loop.box().first();
    for (boolean more = !loop.box().isEmpty(); more; more = loop.box().next(point, Box.ALL_AXES)) {
      double[] values = values(nodes, point);
      for (Store store : loop.stores()) {
        int at = (int) store.address().at(point);
        double value = values[store.value().id()];
        arrays[store.array()][at] = stores.applyAsDouble(arrays[store.array()][at], value);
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
      case GATHER -> arrays[node.slot()][(int) operands[0] + (int) node.address().at(point)];
      default -> node.op().apply(operands[0], operands[1], operands[2]);
    };
  }

  @Override
  public void visit(Repeat step) {
    for (Repeat.Run run : step.runs()) {
      Repeat.Frame frame = step.frames().get(run.body());
      for (int k = 0; k < run.count(); k++) {
        int round = run.backward() ? run.first() + run.count() - 1 - k : run.first() + k;
        frame.before().forEach(move -> move(move, round));
        step.bodies().get(run.body()).forEach(part -> part.accept(this));
        frame.after().forEach(move -> move(move, round));
        frame
            .carries()
            .forEach(
                carry -> Collections.swap(Arrays.asList(arrays), carry.next(), carry.previous()));
      }
    }
  }

  private void move(Repeat.Move move, int round) {
    int start = move.starts().at(round);
    for (int k = 0; start != Repeat.Starts.NONE && k < move.length(); k++) {
      int from = move.loads() ? start + k : k;
      int to = move.loads() ? k : start + k;
      arrays[move.target()][to] =
          (move.adds() ? arrays[move.target()][to] : -0.0) + arrays[move.source()][from];
    }
  }

  @Override
  public void visit(Serial step) {
    Box box = step.loop().box();
    for (int k = 0; k < box.count(0); k++) {
      int point = step.backward() ? box.to(0) - 1 - k : box.from(0) + k;
      loop(step.loop().over(Box.of(point, point + 1)), (old, value) -> value);
    }
  }

  @Override
  public void visit(HostCall step) {
    step.code().accept(arrays[step.source()], arrays[step.target()]);
  }

  @Override
  public void visit(Step.Scan scan) {
    double[] array = arrays[scan.array()];
    double total = 0;
    for (int j = 0; j < scan.length(); j++) {
      int k = scan.backward() ? scan.length() - 1 - j : j;
      double link =
          j == 0
              ? 0
              : scan.links().isEmpty()
                  ? 1
                  : arrays[scan.links().getAsInt()][scan.backward() ? k : k - 1];
      total =
          link == 0
              ? array[k]
              : scan.fold() == Fold.SUM ? link * total + array[k] : Math.max(total, array[k]);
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
      int width = product.width();
      Arrays.fill(target, 0, width * (product.transposed() ? matrix.columns() : matrix.rows()), 0);
      for (int row = 0; row < matrix.rows(); row++) {
        for (int entry = matrix.starts()[row]; entry < matrix.starts()[row + 1]; entry++) {
          int column = matrix.indices()[entry];
          for (int j = 0; j < width; j++) {
            target[(product.transposed() ? column : row) * width + j] +=
                matrix.value(entry) * source[(product.transposed() ? row : column) * width + j];
          }
        }
      }
    }
  }
}
