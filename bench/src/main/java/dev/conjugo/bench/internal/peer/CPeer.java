package dev.conjugo.bench.internal.peer;

import dev.conjugo.bench.internal.Unmeasured;
import dev.conjugo.bench.internal.problem.Workload;
import java.util.ArrayList;
import java.util.List;

/** A solver in C on one thread, through the commands of peer.h. */
public sealed class CPeer implements Peer permits Liblbfgs {
  private static final CBuild HYPRE =
      new CBuild(
          "mpicc",
          List.of("hypre.c", "hessians.h"),
          List.of("-I/usr/include/hypre", "-lHYPRE"),
          "a C compiler and libhypre-dev");
  private static final CBuild LIBLINEAR =
      new CBuild(List.of("liblinear.c"), List.of("-llinear"), "a C compiler and liblinear-dev");

  final CProgram program;
  private final int n;

  /**
   * @param more the program's arguments after those of peer.h
   */
  CPeer(CBuild build, Workload workload, Object... more) {
    n = workload.start().length;
    var arguments = new ArrayList<Object>(List.of(workload.tolerance()));
    arguments.addAll(List.of(more));
    program =
        CProblems.start(
            build.with(List.of("peer.h"), List.of()),
            workload,
            workload.start(),
            arguments.toArray());
  }

  /** Newton's method, with each step by CG and BoomerAMG. */
  static Peer hypre(Workload workload) {
    return new CPeer(HYPRE, oneOf(List.of("torsion", "mesh"), workload));
  }

  /** Trust-region Newton-CG. It first solves a few times to choose its eps. */
  static Peer liblinear(Workload workload) {
    return new CPeer(LIBLINEAR, oneOf(List.of("sparse-logistic"), workload));
  }

  @Override
  public Outcome solve(double seconds) {
    return outcome(program.ask("solve", seconds));
  }

  @Override
  public double[] point() {
    return program.askValues("point", n);
  }

  @Override
  public String algorithm() {
    return program.ask("algorithm", 0);
  }

  /** Waits until the program is ready, with its memory mapped. */
  public void warmUp() {
    program.ask("warm", 0);
  }

  @Override
  public void close() {
    program.close();
  }

  static Outcome outcome(String reply) {
    String[] words = reply.split(" ", -1);
    return new Outcome(
        Verdict.valueOf(words[0]), Long.parseLong(words[1]), Long.parseLong(words[2]));
  }

  private static Workload oneOf(List<String> problems, Workload workload) {
    if (!problems.contains(workload.id())) {
      throw Unmeasured.unavailable("It takes only " + String.join(" and ", problems) + ".");
    }
    return workload;
  }
}
