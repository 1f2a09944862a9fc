package dev.conjugo.bench.internal.peer;

import dev.conjugo.bench.internal.problem.HeadlineProblem;
import dev.conjugo.bench.internal.problem.Workload;
import dev.conjugo.kernels.internal.data.Data;
import java.util.ArrayList;
import java.util.List;
import java.util.TreeMap;
import java.util.stream.Stream;

/** The objectives that are written in C, and how a C program is set to one of them. */
public final class CProblems {
  /** Those of applications.h. */
  public static final List<String> APPLICATIONS =
      List.of(
          "torsion",
          "bearing",
          "combustion",
          "surface",
          "design",
          "denoise",
          "mesh",
          "sparse-logistic",
          "dense-logistic",
          "softmax",
          "ratings",
          "deblur");

  /** It has these too, but without their constraints, which are the solver's to add. */
  static final List<String> CONSTRAINED =
      List.of("bounded-torsion", "bounded-bearing", "l1-logistic");

  /** And these, which the catalogue lacks. */
  private static final List<String> TYPED = List.of("typed-solid");

  private CProblems() {}

  /**
   * Compiles the program with the problem's header, and sends it the data and the point.
   *
   * @param more the program's arguments after the problem and n
   */
  static CProgram start(CBuild build, Workload workload, double[] point, Object... more) {
    List<String> headers;
    var flags = new ArrayList<>(List.of("-fopenmp-simd", "-lm"));
    if (Stream.of(APPLICATIONS, CONSTRAINED, TYPED).anyMatch(ids -> ids.contains(workload.id()))) {
      headers = List.of("applications.h", "grids.h", "matrices.h", "products.h", "solid.h");
      // Without these, neither a square root nor a choice between two values is vectorised.
      flags.addAll(List.of("-fno-math-errno", "-fno-trapping-math"));
    } else {
      HeadlineProblem.of(workload.id()); // Refuses any other problem.
      headers = List.of("headline.h");
    }
    flags.add("-DPROBLEMS=\"" + headers.get(0) + "\"");
    var arguments = new ArrayList<Object>(List.of(workload.id(), point.length));
    arguments.addAll(List.of(more));
    CProgram program = CProgram.start(build.with(headers, flags), arguments.toArray());
    for (Data array : new TreeMap<>(workload.inputs().data()).values()) {
      program.sendArray(array.rows(), array::get);
    }
    program.send(point);
    return program;
  }
}
