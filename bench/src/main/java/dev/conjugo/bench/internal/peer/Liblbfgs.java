package dev.conjugo.bench.internal.peer;

import dev.conjugo.bench.internal.problem.Workload;
import java.util.List;

/** liblbfgs, through liblbfgs.c. */
public final class Liblbfgs implements Peer {
  public static final int DEFAULT_HISTORY = 6;

  private final CProgram program;
  private final int n;

  public Liblbfgs(Workload workload, int history) {
    n = workload.start().length;
    program =
        CProblems.start(
            "liblbfgs.c",
            List.of("-llbfgs", "-lm"),
            "a C compiler and liblbfgs-dev",
            workload,
            workload.start(),
            history,
            workload.tolerance());
  }

  @Override
  public Outcome solve(double seconds) {
    return outcome(program.ask("solve", seconds));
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

  @Override
  public double[] point() {
    return program.askValues("point", n);
  }

  @Override
  public void close() {
    program.close();
  }

  private static Outcome outcome(String reply) {
    String[] words = reply.split(" ", -1);
    return new Outcome(
        Verdict.valueOf(words[0]), Long.parseLong(words[1]), Long.parseLong(words[2]));
  }
}
