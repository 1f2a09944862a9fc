package dev.conjugo.kernels.internal.numerics.workspace;

import static dev.conjugo.kernels.internal.numerics.workspace.BasicWorkspace.EACH;

import dev.conjugo.kernels.internal.engine.Vector;
import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.LoopBuilder;
import dev.conjugo.kernels.internal.ir.Step;
import java.util.ArrayList;
import java.util.List;

/**
 * Sets d to a combination in one pass with the products that a {@link SecondLoop} needs for its
 * weights. The lists hold the terms and then each y. The listed registers hold the weights, then
 * the products, and then the loop's numbers.
 */
final class SecondLoopPass {
  /** Each length of history is a kernel to compile, which more pairs would not repay. */
  static final int MOST_PAIRS = 5;

  private final BasicWorkspace workspace;
  private final SecondLoop loop;
  private final int terms;
  private final int pairs;
  private int numbers;

  SecondLoopPass(BasicWorkspace workspace, double[] weights, List<Vector> terms, SecondLoop loop) {
    this.workspace = workspace;
    this.loop = loop;
    this.terms = terms.size();
    pairs = loop.y().size();
    var all = new ArrayList<>(terms);
    all.addAll(loop.y());
    workspace.runner.bindList(all);
    workspace.runner.bind(Slots.OPERAND, loop.r());
    for (double weight : weights) {
      number(weight);
    }
    numbers += pairs;
  }

  void run() {
    VectorOps ops = workspace.ops;
    Expr[] yr = new Expr[pairs];
    for (int i = 0; i < pairs; i++) {
      yr[i] = ops.listed(terms + i);
    }
    Expr[] found = loop.weights(yr, this::number);
    workspace.runner.run("second-loop-" + pairs, terms, () -> steps(ops, found));
  }

  private List<Step> steps(VectorOps ops, Expr[] found) {
    Slots slots = workspace.slots;
    var products = new LoopBuilder();
    for (int i = terms; i < terms + pairs; i++) {
      products.sum(
          slots.listed(i), ops.load(Slots.OPERAND, EACH).times(ops.load(slots.term(i), EACH)));
    }
    Expr d = ops.combination(EACH, terms, j -> j >= 1 && j <= pairs ? found[j - 1] : ops.listed(j));
    var direction = new LoopBuilder();
    ops.directionProducts(
        direction, EACH, ops.leaving(EACH, ops.load(Slots.X, EACH), ops.load(Slots.G, EACH), d));
    return List.of(
        new Step.Sweep(List.of(products.over(0, workspace.size()))),
        new Step.Sweep(List.of(direction.over(0, workspace.size()))));
  }

  /** Puts a number in the next register. */
  private Expr number(double value) {
    workspace.runner.setListed(numbers, value);
    return workspace.ops.listed(numbers++);
  }
}
