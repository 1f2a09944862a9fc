package dev.conjugo.kernels.internal.host;

import dev.conjugo.kernels.internal.engine.Pass;
import dev.conjugo.kernels.internal.engine.Vector;
import dev.conjugo.kernels.internal.ir.Box;
import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.Loop;
import dev.conjugo.kernels.internal.ir.Op;
import dev.conjugo.kernels.internal.ir.Serial;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Runs a {@link Serial} loop: as code of its own if the compiler makes any, and else node by node.
 */
public final class SerialLoop implements Pass {
  /**
   * The code of a loop. It starts with the uniforms in the first values, and has room for its nodes
   * after those.
   */
  public interface Code {
    void run(double[][] arrays, double[] values, int first, int count, int stride);
  }

  /** Fewer nodes in all are over before their code is ready. */
  private static final long FEWEST_COMPILED = 20_000;

  public final Loop loop;

  /**
   * What changes from point to point, each after its operands, and what those need that does not.
   */
  public final List<Expr> nodes;

  public final List<Expr> uniforms;

  /** The slot of each of the code's arrays. */
  public final List<Integer> slots;

  private final boolean backward;
  private final Optional<Code> code;
  private final PointEvaluator evaluator;
  private final double[] values;

  SerialLoop(Serial step, LoopCompiler compiler) {
    loop = step.expanded();
    backward = step.backward();
    Set<Expr> changing = Serial.changing(loop);
    List<Expr> all = Expr.reachable(loop.outputs(), changing::contains);
    nodes = all.stream().filter(changing::contains).toList();
    uniforms = all.stream().filter(node -> !changing.contains(node)).toList();
    slots =
        Stream.concat(
                nodes.stream().filter(node -> node.is(Op.LOAD, Op.PICK, Op.GATHER)).map(Expr::slot),
                loop.stores().stream().map(Loop.Store::array))
            .distinct()
            .toList();
    values = new double[all.size() + loop.stores().size()];
    code =
        !nodes.isEmpty()
                && loop.box().count(0) > 2
                && loop.box().size() * all.size() >= FEWEST_COMPILED
            ? compiler.compile(this)
            : Optional.empty();
    evaluator = new PointEvaluator(code.isPresent() ? uniforms : loop.outputs());
  }

  @Override
  public void run(Vector[] arrays, double[] registers) {
    Box box = loop.box();
    int first = backward ? box.to(0) - 1 : box.from(0);
    int stride = backward ? -1 : 1;
    if (code.isPresent()) {
      evaluator.evaluate(arrays, registers, PointEvaluator.NO_POINT, values);
      code.get()
          .run(
              slots.stream().map(slot -> HostVector.values(arrays[slot])).toArray(double[][]::new),
              values,
              first,
              box.count(0),
              stride);
      return;
    }
    int[] point = {first};
    for (int k = 0; k < box.count(0); k++, point[0] += stride) {
      evaluator.evaluate(arrays, registers, point, values);
      for (int s = 0; s < loop.stores().size(); s++) {
        Loop.Store store = loop.stores().get(s);
        HostVector.values(arrays[store.array()])[(int) store.address().at(point)] = values[s];
      }
    }
  }
}
