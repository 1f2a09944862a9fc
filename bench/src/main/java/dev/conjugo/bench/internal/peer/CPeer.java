package dev.conjugo.bench.internal.peer;

import dev.conjugo.bench.internal.Unmeasured;
import dev.conjugo.bench.internal.problem.Workload;
import dev.conjugo.internal.driver.Outcome;
import dev.conjugo.internal.driver.Verdict;
import dev.conjugo.kernels.internal.numerics.workspace.BoundsAndPenalty;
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
  private static final CBuild LBFGSB =
      new CBuild(List.of("lbfgsb.c"), List.of("-llbfgsb"), "a C compiler and liblbfgsb-dev");
  private static final CBuild OWL_QN =
      new CBuild(List.of("owlqn.c"), List.of("-llbfgs"), "a C compiler and liblbfgs-dev");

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
    return new CPeer(HYPRE, oneOf(List.of("torsion", "mesh", "typed-solid"), workload));
  }

  /** Trust-region Newton-CG. It first solves a few times to choose its eps. */
  static Peer liblinear(Workload workload) {
    return new CPeer(withLiblinear("liblinear.c"), oneOf(List.of("sparse-logistic"), workload));
  }

  /** Newton steps by coordinate descent, until its own test holds with this eps. */
  public static Peer liblinearL1(Workload workload, double eps) {
    return new CPeer(withLiblinear("liblinear-l1.c"), oneOf(List.of("l1-logistic"), workload), eps);
  }

  /** The OWL-QN of liblbfgs, until f is no more than this value. */
  public static Peer owlQn(Workload workload, double value) {
    return new CPeer(OWL_QN, oneOf(List.of("l1-logistic"), workload), value);
  }

  static Peer lbfgsb(Workload workload) {
    var peer = new CPeer(LBFGSB, oneOf(List.of("bounded-torsion", "bounded-bearing"), workload));
    BoundsAndPenalty bounds = workload.inputs().constraints();
    peer.program.sendArray(peer.n, bounds.lower()::get);
    peer.program.sendArray(peer.n, bounds.upper()::get);
    return peer;
  }

  private static CBuild withLiblinear(String program) {
    return new CBuild(
        List.of(program, "liblinear.h"), List.of("-llinear"), "a C compiler and liblinear-dev");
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
