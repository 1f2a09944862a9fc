package dev.conjugo.bench.internal.problem;

import dev.conjugo.kernels.internal.data.Data;
import dev.conjugo.kernels.internal.numerics.workspace.BoundsAndPenalty;
import dev.conjugo.kernels.internal.numerics.workspace.PerVariable;
import dev.conjugo.problems.internal.Catalogue;
import dev.conjugo.problems.internal.Inputs;
import dev.conjugo.problems.internal.Problem;
import dev.conjugo.problems.internal.Starts;
import java.util.Map;
import java.util.Optional;

/** The formulas that stand for a user's own. */
final class TypedProblems {
  private static final String ROSENBROCK =
      "sum(k=1..n/2: (x[2*k-1] - 1)^2 + 100*(x[2*k-1]^2 - x[2*k])^2)";

  private static final String GRID =
      """
      sum(j=1..n/100-1: sum(i=1..99:
        (z(i+1, j) - z(i, j))^2 + (z(i, j+1) - z(i, j))^2 + z(i, j)^4))
      where z(i, j) = x[i + (j - 1)*100]
      """;

  private static final String SCATTER = "sum(i=1..n: (x[i]^2 - x[mod(7919*i, n) + 1])^2)";

  private static final String CUBE =
      """
      h^3*(sum(k=0..p: sum(j=0..p: sum(i=0..p: ((v(i+1, j, k) - v(i, j, k))^2
        + (v(i, j+1, k) - v(i, j, k))^2 + (v(i, j, k+1) - v(i, j, k))^2)/(2*h^2))))
        - 5*sum(k=1..n: x[k]))
      where v(i, j, k) = if(i >= 1 and i <= p and j >= 1 and j <= p and k >= 1 and k <= p,
          x[i + (j - 1)*p + (k - 1)*p^2], 0);
        p = floor(n^(1/3) + 0.5); h = 1/(p + 1)
      """;

  private static final String PERIODIC =
      """
      h^2*sum(j=1..p: sum(i=1..p:
        ((v(i+1, j) - v(i, j))^2 + (v(i, j+1) - v(i, j))^2)/(2*h^2) + v(i, j)^2/2 - 5*v(i, j)))
      where v(i, j) = x[mod(i - 1, p) + 1 + mod(j - 1, p)*p]; p = sqrt(n); h = 1/p
      """;

  private static final String ANISOTROPIC =
      """
      sum(j=0..p: sum(i=0..p:
        ((v(i+1, j) - v(i, j))^2 + 1000*(v(i, j+1) - v(i, j))^2)/(2*h^2))) - 5*sum(k=1..n: x[k])
      where v(i, j) = if(i >= 1 and i <= p and j >= 1 and j <= p, x[i + (j - 1)*p], 0);
        p = sqrt(n); h = 1/(p + 1)
      """;

  /** Stiff islands with curved shores, which no coarser grid follows. */
  private static final String JUMPS =
      """
      sum(j=0..p: sum(i=0..p:
        c(i, j)*((v(i+1, j) - v(i, j))^2 + (v(i, j+1) - v(i, j))^2)/(2*h^2))) - 5*sum(k=1..n: x[k])
      where v(i, j) = if(i >= 1 and i <= p and j >= 1 and j <= p, x[i + (j - 1)*p], 0);
        c(i, j) = if(sin(17*i*h)*sin(11*j*h) > 0.25, 1000, 1);
        p = sqrt(n); h = 1/(p + 1)
      """;

  private static final String MESH =
      """
      sum(e=1..E: w[e]*(x[a[e]] - x[b[e]])^2)/2 + sum(i=1..n: 1e-5*x[i]^2/2 - load[i]*x[i])
      """;

  /**
   * Linear elasticity under its own weight. Each tetrahedron's shape is worked out from its
   * corners.
   */
  private static final String SOLID =
      """
    sum(e=1..len(T)/4: abs(det(e))/6*(sum(i=1..3: sum(j=1..3: (H(e, i, j) + H(e, j, i))^2))/4 + 0.75*sum(i=1..3: H(e, i, i))^2))
      + sum(a=1..len(loose): loose[a]*u[a, 3])/len(loose)
    over u[len(loose), 3]
    where node(e, k) = T[4*(e-1) + k]; v(a, i) = loose[a]*u[a, i]; next(k) = mod(k, 3) + 1;
      edge(e, k, c) = X[3*(node(e, k+1) - 1) + c] - X[3*(node(e, 1) - 1) + c];
      cofactor(e, k, c) = edge(e, next(k), next(c))*edge(e, next(k+1), next(c+1))
        - edge(e, next(k), next(c+1))*edge(e, next(k+1), next(c));
      det(e) = sum(c=1..3: edge(e, 1, c)*cofactor(e, 1, c));
      H(e, i, j) = sum(k=1..3: (v(node(e, k+1), i) - v(node(e, 1), i))*cofactor(e, k, j))/det(e)
    """;

  private static final String LOGISTIC_LOSS =
      "sum(r=1..M: log1p(exp(-y[r]*sum(k=ptr[r]..ptr[r+1]-1: val[k]*x[col[k]]))))";

  private TypedProblems() {}

  /**
   * The cube and the next three are solved in full: at n = 1e6 their gradients must fall by 1e5 or
   * more.
   */
  static Optional<Workload> find(String id, int n) {
    return Optional.ofNullable(
        switch (id) {
          case "typed-rosenbrock" -> perturbed(id, ROSENBROCK, "(-1.2, 1)", n, Workload.TOLERANCE);
          case "typed-grid" -> perturbed(id, GRID, "1", n, Workload.TOLERANCE);
          case "typed-scatter" -> perturbed(id, SCATTER, "2", n, Workload.TOLERANCE);
          case "typed-periodic" -> perturbed(id, PERIODIC, "0", n, Workload.TOLERANCE);
          case "typed-cube" -> perturbed(id, CUBE, "0", n, 1e-8);
          case "typed-anisotropic" -> new Workload(id, ANISOTROPIC, none(), new double[n], 1e-5);
          case "typed-jumps" -> new Workload(id, JUMPS, none(), new double[n], 1e-5);
          case "typed-mesh" -> new Workload(id, MESH, TetrahedralMesh.of(n), new double[n], 1e-6);
          case "typed-solid" -> solid(id, TetrahedralMesh.cantilever(n));
          case "l1-logistic" -> l1Logistic(id, n);
          default -> null;
        });
  }

  /** Until the gradient has fallen by 1e6. */
  private static Workload solid(String id, Inputs mesh) {
    int n = mesh.data().values().stream().mapToInt(Data::rows).min().orElseThrow() * 3;
    return new Workload(id, SOLID, mesh, new double[n], 3e-6 / n);
  }

  /** sparse-logistic, with |x| in place of the ridge. */
  private static Workload l1Logistic(String id, int n) {
    Problem ridged = Catalogue.find("sparse-logistic");
    Inputs inputs = ridged.inputs(n).under(BoundsAndPenalty.l1(PerVariable.of(1)));
    return new Workload(id, LOGISTIC_LOSS, inputs, ridged.start(n), ridged.tolerance());
  }

  private static Workload perturbed(
      String id, String formula, String start, int n, double tolerance) {
    double[] point = Starts.perturb(Starts.of(start, n), Workload.PERTURBATION);
    return new Workload(id, formula, none(), point, tolerance);
  }

  private static Inputs none() {
    return Inputs.of(Map.of());
  }
}
