package dev.conjugo.bench.internal.scalable;

import dev.conjugo.Method;
import dev.conjugo.bench.internal.Numbers;
import dev.conjugo.bench.internal.problem.Workload;
import java.util.stream.Stream;

/** auto against pkt and lbfgs on one problem. */
record ProblemResult(String problem, TimedSolve auto, TimedSolve pkt, TimedSolve lbfgs) {

  /**
   * @param full whether the rivals get the whole limit even when auto has needed less
   */
  static ProblemResult run(String problem, int n, double limit, boolean full) {
    Workload workload = Workload.of(problem, n);
    TimedSolve auto = TimedSolve.of(workload, Method.AUTO, limit, limit);
    double allowed = full || !auto.solved() ? limit : Math.min(limit, auto.seconds());
    return new ProblemResult(
        problem,
        auto,
        TimedSolve.of(workload, Method.PKT, allowed, limit),
        TimedSolve.of(workload, Method.LBFGS, allowed, limit));
  }

  /** auto's time over the faster rival's: 0 if neither converged, else infinite if auto did not. */
  double ratio() {
    return Stream.of(pkt, lbfgs)
        .filter(TimedSolve::solved)
        .mapToDouble(
            rival -> auto.solved() ? auto.seconds() / rival.seconds() : Double.POSITIVE_INFINITY)
        .max()
        .orElse(0);
  }

  String[] cells() {
    String ratio = ratio() == 0 ? "" : auto.solved() ? Numbers.rounded(ratio()) : "unsolved";
    return new String[] {problem, auto.toString(), pkt.toString(), lbfgs.toString(), ratio};
  }
}
