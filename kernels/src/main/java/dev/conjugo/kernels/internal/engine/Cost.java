package dev.conjugo.kernels.internal.engine;

import dev.conjugo.kernels.internal.ir.Step;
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
      reduces |= step.reduces();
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

  private static Cost of(Step step) {
    Step.Work work = step.work();
    // A substitution is serial wherever it runs.
    double trips = step instanceof Step.Substitution ? (double) OneBlock.trips(step) : 0;
    return new Cost(work.bytes(), work.operations(), work.launches(), trips, 0, 0);
  }

  private static Cost inOneBlock(Step step, double bytes, double operations) {
    return new Cost(bytes, operations, 0, (double) OneBlock.trips(step), 0, 0);
  }
}
