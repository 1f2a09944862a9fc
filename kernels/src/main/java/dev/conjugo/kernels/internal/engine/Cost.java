package dev.conjugo.kernels.internal.engine;

import dev.conjugo.kernels.internal.data.SparseMatrix;
import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.Loop;
import dev.conjugo.kernels.internal.ir.Op;
import dev.conjugo.kernels.internal.ir.Step;
import java.util.HashMap;
import java.util.List;

/**
 * What work asks of a machine, as a model can tell from its steps.
 *
 * @param bytes of memory that it reads and writes
 * @param operations the additions that take as long as its arithmetic
 * @param launches its steps, which a device starts one by one
 * @param trips that {@link OneBlock} takes in place of launches
 * @param waits how often the host needs a result before it can go on
 * @param transferredBytes that the host reads or writes, and so would cross a bus
 */
public record Cost(
    double bytes,
    double operations,
    double launches,
    double trips,
    double waits,
    double transferredBytes) {
  public static final Cost NONE = ofWork(0, 0, 0);
  public static final Cost WAIT = ofTransfer(0);

  /** Of one run of a pass. */
  public static Cost of(List<Step> steps) {
    Cost cost = NONE;
    boolean reduces = false;
    for (Step step : steps) {
      cost = cost.plus(of(step));
      reduces |= reduces(step);
    }
    return reduces ? cost.plus(WAIT) : cost;
  }

  /** Of one call of a pass within a {@link Sequence}. */
  static Cost inSequence(List<Step> steps) {
    Cost cost = NONE;
    for (Step step : steps) {
      Cost alone = of(step);
      cost =
          cost.plus(OneBlock.suits(step) ? inOneBlock(step, alone.bytes, alone.operations) : alone);
    }
    return cost;
  }

  public static Cost ofWork(double bytes, double operations, double launches) {
    return new Cost(bytes, operations, launches, 0, 0, 0);
  }

  public static Cost ofTransfer(double bytes) {
    return new Cost(0, 0, 0, 0, 1, bytes);
  }

  public Cost plus(Cost other) {
    return new Cost(
        bytes + other.bytes,
        operations + other.operations,
        launches + other.launches,
        trips + other.trips,
        waits + other.waits,
        transferredBytes + other.transferredBytes);
  }

  /** The arithmetic at one point of a loop. */
  public static long operationsAtPoint(Loop loop) {
    long operations = 0;
    for (Expr node : Expr.reachable(loop.outputs(), Expr::varies)) {
      operations += node.op().cost();
    }
    return operations;
  }

  private static Cost of(Step step) {
    if (step instanceof Step.Product product) {
      SparseMatrix matrix = product.matrix();
      double count = product.targets().size();
      double vectors = Double.BYTES * ((double) matrix.rows() + matrix.columns());
      return ofWork(
          count * ((double) matrix.bytes() + vectors),
          count * matrix.entries() * Op.GATHER.cost(),
          count);
    }
    if (step instanceof Step.Scan scan) {
      return ofWork(2.0 * Double.BYTES * scan.length(), 0, 2);
    }
    if (step instanceof Step.Substitution substitution) {
      double entries = (double) substitution.factor().entries();
      return inOneBlock(step, 2 * Double.BYTES * entries, 4 * entries).plus(ofWork(0, 0, 1));
    }
    Cost cost = ofWork(0, 0, reduces(step) || step instanceof Step.Contraction ? 2 : 1);
    for (Loop loop : step.loops()) {
      double operations = (double) loop.box().size() * (double) operationsAtPoint(loop);
      cost = cost.plus(ofWork(bytes(loop), operations, 0));
    }
    return cost;
  }

  private static Cost inOneBlock(Step step, double bytes, double operations) {
    return new Cost(bytes, operations, 0, (double) OneBlock.trips(step), 0, 0);
  }

  private static boolean reduces(Step step) {
    return step.loops().stream().anyMatch(loop -> !loop.reductions().isEmpty());
  }

  /** Each array counts once, since a cache serves the neighbours. */
  private static double bytes(Loop loop) {
    var entries = new HashMap<Integer, Long>();
    for (Expr access : loop.accesses()) {
      int array = access.op() == Op.LOAD ? access.slot() : Integer.MIN_VALUE;
      entries.merge(array, loop.box().size(access.address().axes()), Math::max);
    }
    return Double.BYTES * entries.values().stream().mapToDouble(Long::doubleValue).sum();
  }
}
