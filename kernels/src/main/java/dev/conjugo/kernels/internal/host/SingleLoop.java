package dev.conjugo.kernels.internal.host;

import dev.conjugo.kernels.internal.engine.Vector;
import dev.conjugo.kernels.internal.ir.Loop;
import dev.conjugo.kernels.internal.ir.SharedTerms;
import java.util.List;

/** A loop of one point, such as the end of a chain. It needs neither tiles nor a kernel. */
final class SingleLoop {
  private final int[] point;
  private final List<Loop.Store> stores;
  private final Accumulator[] totals;
  private final PointEvaluator evaluator;
  private final double[] outputs;

  SingleLoop(Loop loop, Accumulator[] totals) {
    this.point = loop.box().first();
    this.stores = loop.stores();
    this.totals = totals;
    this.evaluator = new PointEvaluator(loop.outputs());
    this.outputs = new double[stores.size() + totals.length];
  }

  /** Whether the loop has one point, and does without a temporary. */
  static boolean runs(Loop loop) {
    for (Loop.Store store : loop.stores()) {
      if (store.array() == Loop.TEMPORARY) {
        return false;
      }
    }
    return loop.box().size() == 1 && loop.scatters().isEmpty() && !SharedTerms.occurIn(loop);
  }

  void run(Vector[] arrays, double[] registers) {
    evaluator.evaluate(arrays, registers, point, outputs);
    for (int i = 0; i < stores.size(); i++) {
      Loop.Store store = stores.get(i);
      HostVector.values(arrays[store.array()])[(int) store.address().at(point)] = outputs[i];
    }
    for (int r = 0; r < totals.length; r++) {
      totals[r].add(outputs[stores.size() + r]);
    }
  }
}
