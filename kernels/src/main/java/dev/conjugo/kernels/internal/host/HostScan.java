package dev.conjugo.kernels.internal.host;

import dev.conjugo.kernels.internal.engine.Pass;
import dev.conjugo.kernels.internal.engine.Vector;
import dev.conjugo.kernels.internal.ir.Loop.Fold;
import dev.conjugo.kernels.internal.ir.Step;
import dev.conjugo.kernels.internal.threads.Workers;

/** Running sums in fixed blocks: first each block's total, then the sums within each block. */
final class HostScan implements Pass {
  private static final int BLOCK = 1024;
  private static final long COST = 20;

  private final Step.Scan scan;
  private final Workers workers;
  private final double[] carries;
  private final Accumulator total = new Accumulator(Fold.SUM);

  HostScan(Step.Scan scan, Workers workers) {
    this.scan = scan;
    this.workers = workers;
    this.carries = new double[Math.floorDiv(scan.length() - 1, BLOCK) + 1];
  }

  @Override
  public void run(Vector[] arrays, double[] registers) {
    double[] values = HostVector.values(arrays[scan.array()]);
    long cost = COST * scan.length();
    workers.run(carries.length, cost, (block, worker) -> carries[block] = sum(values, block));
    total.clear();
    for (int block = 0; block < carries.length; block++) {
      double own = carries[block];
      carries[block] = total.value();
      total.add(own);
    }
    workers.run(carries.length, cost, (block, worker) -> accumulate(values, block));
  }

  private double sum(double[] values, int block) {
    int count = Math.min(BLOCK, scan.length() - block * BLOCK);
    int from = scan.backward() ? scan.length() - block * BLOCK - count : block * BLOCK;
    return RangeSums.of(values, from, from + count);
  }

  private void accumulate(double[] values, int block) {
    int count = Math.min(BLOCK, scan.length() - block * BLOCK);
    double carry = carries[block];
    double sum = 0;
    if (scan.backward()) {
      int last = scan.length() - 1 - block * BLOCK;
      for (int i = last; i > last - count; i--) {
        sum += values[i];
        values[i] = carry + sum;
      }
    } else {
      for (int i = block * BLOCK; i < block * BLOCK + count; i++) {
        sum += values[i];
        values[i] = carry + sum;
      }
    }
  }
}
