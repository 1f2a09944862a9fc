package dev.conjugo.bench.internal.peer;

import dev.conjugo.bench.internal.problem.Workload;
import java.util.List;

/** A hand-written value and gradient at one point, through gradient.c. */
public final class CObjective implements AutoCloseable {
  private final CProgram program;
  private final int n;

  public CObjective(Workload workload, double[] point) {
    n = point.length;
    var build = new CBuild(List.of("gradient.c"), List.of(), "a C compiler");
    program = CProblems.start(build, workload, point);
  }

  /** Computes the value and the gradient so many times, and gives the value. */
  public double evaluate(int calls) {
    return Double.parseDouble(program.ask("evaluate", calls));
  }

  /** That of the last evaluation. */
  double[] gradient() {
    return program.askValues("gradient", n);
  }

  @Override
  public void close() {
    program.close();
  }
}
