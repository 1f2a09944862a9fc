package dev.conjugo.bench.internal.peer;

import dev.conjugo.bench.internal.Unmeasured;
import dev.conjugo.bench.internal.problem.Workload;
import dev.conjugo.internal.driver.Outcome;
import java.util.List;

/** liblbfgs, through liblbfgs.c. */
public final class Liblbfgs extends CPeer {
  public static final int DEFAULT_HISTORY = 6;

  private static final CBuild BUILD =
      new CBuild(List.of("liblbfgs.c"), List.of("-llbfgs"), "a C compiler and liblbfgs-dev");

  public Liblbfgs(Workload workload, int history) {
    super(BUILD, unconstrained(workload), history);
  }

  private static Workload unconstrained(Workload workload) {
    if (!workload.inputs().constraints().isNone()) {
      throw Unmeasured.unavailable("It takes only problems without constraints.");
    }
    return workload;
  }

  /** Allocates, evaluates the start and stops short of the first trial point. */
  public void begin(long mostIterations) {
    String reply = program.ask("begin", mostIterations);
    if (!reply.equals("ready")) {
      throw new IllegalStateException("liblbfgs ended at the start: " + reply);
    }
  }

  /** Makes the iterations that {@link #begin} prepared. */
  public Outcome proceed() {
    return outcome(program.ask("go", 0));
  }
}
