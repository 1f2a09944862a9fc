package dev.conjugo;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Grids and meshes for choosing the constants of multigrid, and for testing it. None is built in or
 * appears in a reported benchmark. {@link #main} prints the figures that the constants cite.
 */
final class MeshSet {
  /**
   * A rectangle of p by q nodes: v is 0 beyond its edges, z wraps around, and a, b are two fields.
   */
  private static final String NAMES =
      """
       where p = floor(sqrt(n/6)*3 + 0.5); q = n/p; h = 1/p; u(k) = sin(k*k);
        v(i, j) = if(i >= 1 and i <= p and j >= 1 and j <= q, x[i + (j - 1)*p], 0);
        y(i, j) = x[i + (j - 1)*p]; z(i, j) = x[mod(i - 1, p) + 1 + mod(j - 1, q)*p];
        s(i, j) = (v(i+1, j) - v(i, j))^2 + (v(i, j+1) - v(i, j))^2;
        a(i, j) = if(i >= 1, x[2*(i + (j - 1)*p) - 1], 0); b(i, j) = if(i >= 1, x[2*(i + (j - 1)*p)], 0);
        c(i, j) = x[i + (j - 1)*p + n/2];
        t(i, j, k) = if(k >= 1, x[i + (j - 1)*r + (k - 1)*r^2], 1); r = p/6;
        load = sum(j=1..q: sum(i=1..p: h^2*(1 + 3*sin(9*i*h)*cos(7*j*h))*y(i, j)))
      """;

  private static final Map<String, String> GRIDS = new LinkedHashMap<>();

  static {
    GRIDS.put("smooth", "sum(j=0..q: sum(i=0..p: exp(2*sin(5*i*h + 3*j*h))*s(i, j))) - 9*load");
    GRIDS.put("cubic", "sum(j=0..q: sum(i=0..p: (1e-12 + s(i, j))^1.5/h)) - 9*load");
    GRIDS.put("thinning", "sum(j=0..q: sum(i=0..p: h^2*(1e-4 + s(i, j)/h^2)^0.75)) - 9*load");
    GRIDS.put(
        "phases",
        "sum(j=1..q: sum(i=1..p: (z(i+1, j) - z(i, j))^2 + (z(i, j+1) - z(i, j))^2"
            + " + 200*h^2*(z(i, j)^2 - 1)^2)) - 90*load + 90*h^2*sum(k=1..n: x[k])");
    GRIDS.put(
        "anisotropic",
        "sum(j=0..q: sum(i=0..p: (v(i+1, j) - v(i, j))^2 + (v(i, j+1) - v(i, j))^2/100)) - 9*load");
    GRIDS.put(
        "checkers",
        "sum(j=0..q: sum(i=0..p: if(mod(floor(i/13) + floor(j/9), 3) == 0, 1, 1e-4)*s(i, j))) - load");
    GRIDS.put("rough", "sum(j=0..q: sum(i=0..p: exp(3*u(i + 977*j))*s(i, j))) - 9*load");
    GRIDS.put(
        "slanted",
        "sum(j=0..q: sum(i=0..p: s(i, j)/20 + (v(i+1, j) + v(i, j+1) - 2*v(i, j))^2)) - 9*load");
    GRIDS.put(
        "singular",
        "sum(j=1..q-1: sum(i=1..p: (y(i, j+1) - y(i, j))^2)) + sum(j=1..q: sum(i=1..p-1:"
            + " (y(i+1, j) - y(i, j) - h*sin(5*i*j*h^2))^2))");
    GRIDS.put(
        "holes",
        "sum(j=0..q: sum(i=0..p: s(i, j))) + sum(j=1..q: sum(i=1..p:"
            + " if(sin(9*i*h)*sin(9*j*h) > 0.9, 1e3, 0)*y(i, j)^2)) - 9*load");
    GRIDS.put("volume", "sum(j=0..q: sum(i=0..p: s(i, j))) + 100*(load - 1)^2");
    GRIDS.put(
        "plate",
        "sum(j=1..q: sum(i=1..p: (v(i+1, j) + v(i-1, j) + v(i, j+1) + v(i, j-1) - 4*v(i, j))^2))"
            + " + sum(j=0..q: sum(i=0..p: s(i, j)))/20 - load");
    GRIDS.put(
        "species",
        "sum(j=1..q/2-1: sum(i=1..p-1: (y(i+1, j) - y(i, j))^2 + (y(i, j+1) - y(i, j))^2"
            + " + 9*(c(i+1, j) - c(i, j))^2 + 9*(c(i, j+1) - c(i, j))^2)) + sum(j=1..q/2: sum(i=1..p:"
            + " (y(i, j) - c(i, j))^2 + 9*h^2*(exp(c(i, j)) - (2 + sin(9*i*h))*y(i, j))))");
    GRIDS.put(
        "elastic",
        "sum(j=1..q/2-1: sum(i=0..p-1: (a(i+1, j) - a(i, j))^2 + (b(i, j+1) - b(i, j))^2"
            + " + (a(i, j+1) - a(i, j) + b(i+1, j) - b(i, j))^2/2"
            + " + (a(i+1, j) - a(i, j) + b(i, j+1) - b(i, j))^2/2 + h^2*b(i, j)/9))"
            + " + sum(j=1..q/2: sum(i=1..p: h^2*(a(i, j)^2 + b(i, j)^2)))");
    GRIDS.put(
        "charges",
        "sum(k=1..24: sum(j=1..r: sum(i=1..r: (t(i, j, k) - t(i, j, k-1))^2"
            + " + if(i < r, (t(i+1, j, k) - t(i, j, k))^2, 0) + if(j < r, (t(i, j+1, k) - t(i, j, k))^2, 0)"
            + " + (exp(t(i, j, k)) + exp(-t(i, j, k)))/500 + sin(9*i*j/r^2)*t(i, j, k)/50)))");
    GRIDS.put(
        "outlines",
        "sum(j=0..q: sum(i=0..p: sqrt(screen^-2 + s(i, j))))/5 + sum(j=1..q: sum(i=1..p:"
            + " (y(i, j) - if(sin(9*i*h) > cos(7*j*h), 1, 0) - u(i + 977*j)/4)^2))");
    GRIDS.put(
        "screened",
        "sum(j=0..q: sum(i=0..p: s(i, j))) + sum(k=1..n: (exp(x[k]) - (2 + u(k))*x[k])/screen)");
  }

  /** Over the edges e from a to b, with weights w. */
  private static final Map<String, String> MESHES = new LinkedHashMap<>();

  static {
    String source = " - sum(i=1..n: sin(9*i/n)*x[i])*9/n";
    MESHES.put("network", "sum(e=1..E: w[e]*(x[a[e]] - x[b[e]])^2) + (x[1] - 1)^2" + source);
    MESHES.put(
        "pipes",
        "sum(e=1..E: w[e]*sqrt(1e-4 + (x[a[e]] - x[b[e]])^2))/100 + sum(i=1..n: x[i]^2)*9/n"
            + source);
    MESHES.put(
        "truss",
        "sum(e=1..E: (dx[e]*(x[2*a[e]-1] - x[2*b[e]-1]) + dy[e]*(x[2*a[e]] - x[2*b[e]]))^2)"
            + " + sum(i=1..n: x[i]^2)*30/n"
            + source);
    MESHES.put("matrix", "sum(i=1..n: x[i]*sum(j=1..n: L[i, j]*x[j]))/2 + x[1]^2" + source);
    MESHES.put(
        "operator", "sum(e=1..E: sum(j=1..n: D[e, j]*x[j])^2) + sum(i=1..n: exp(x[i]))/n" + source);
  }

  private MeshSet() {}

  static List<String> names() {
    return Stream.concat(GRIDS.keySet().stream(), MESHES.keySet().stream()).toList();
  }

  /** The size for a rectangle of 3 m by 2 m nodes; m is even. */
  static int size(int m) {
    return 6 * m * m;
  }

  static Objective objective(String name, int m) {
    return objective(name, m, 100);
  }

  /** The condition of "outlines" and of "screened" grows in step with the last argument. */
  static Objective objective(String name, int m, int screen) {
    return GRIDS.containsKey(name)
        ? Objective.formula(GRIDS.get(name) + NAMES + "; screen = " + screen)
        : onMesh(name, 3 * m, name.equals("truss") ? m : 2 * m);
  }

  /**
   * Within bounds that cut off the lowest eighth and the highest three eighths of its free minimum.
   */
  static Objective boxed(String name, int m) {
    double[] free = solve(Minimizer.builder(), name, m).x();
    Arrays.sort(free);
    return objective(name, m).within(free[free.length / 8], free[free.length * 5 / 8]);
  }

  /** From 0, until the gradient is small beside the loads. */
  static Result solve(Minimizer.Builder minimizer, String name, int m) {
    return minimizer
        .tolerance(1e-3 / size(m))
        .build()
        .minimize(objective(name, m), new double[size(m)]);
  }

  /** Triangles with random diagonals, and weights from 1/20 to 20. */
  private static Objective onMesh(String name, int p, int q) {
    var random = new SplittableRandom(5);
    var edges = new ArrayList<int[]>();
    for (int node = 0; node < p * q; node++) {
      boolean right = node % p + 1 < p;
      boolean up = node / p + 1 < q;
      if (right) {
        edges.add(new int[] {node, node + 1});
      }
      if (up) {
        edges.add(new int[] {node, node + p});
      }
      if (right && up) {
        edges.add(
            random.nextBoolean() ? new int[] {node, node + p + 1} : new int[] {node + 1, node + p});
      }
    }
    int[] a = edges.stream().mapToInt(edge -> edge[0]).toArray();
    int[] b = edges.stream().mapToInt(edge -> edge[1]).toArray();
    double[] w = random.doubles(a.length, -3, 3).map(Math::exp).toArray();
    Objective formula = Objective.formula(MESHES.get(name));
    if (name.equals("matrix")) {
      return formula.with(
          "L",
          matrix(
              p * q,
              p * q,
              List.of(a, b, a, b),
              List.of(a, b, b, a),
              k -> (k < 2 * a.length ? 1 : -1) * w[k % a.length]));
    }
    formula = formula.with("E", a.length);
    if (name.equals("operator")) {
      int[] rows = IntStream.range(0, a.length).toArray();
      return formula.with(
          "D",
          matrix(a.length, p * q, List.of(rows, rows), List.of(a, b), k -> k < a.length ? 1 : -1));
    }
    formula =
        formula
            .with("a", Arrays.stream(a).map(node -> node + 1).toArray())
            .with("b", Arrays.stream(b).map(node -> node + 1).toArray());
    return name.equals("truss")
        ? formula
            .with("dx", edges.stream().mapToDouble(edge -> edge[1] % p - edge[0] % p).toArray())
            .with(
                "dy",
                edges.stream()
                    .mapToInt(edge -> edge[1] / p - edge[0] / p)
                    .asDoubleStream()
                    .toArray())
        : formula.with("w", w);
  }

  private static Matrix matrix(
      int rows, int columns, List<int[]> inRows, List<int[]> inColumns, IntToDoubleFunction value) {
    int[] i = inRows.stream().flatMapToInt(Arrays::stream).toArray();
    int[] j = inColumns.stream().flatMapToInt(Arrays::stream).toArray();
    int[] order =
        IntStream.range(0, i.length)
            .boxed()
            .sorted(Comparator.comparingInt(k -> i[k]))
            .mapToInt(k -> k)
            .toArray();
    int[] starts = new int[rows + 1];
    Arrays.stream(i).forEach(row -> starts[row + 1]++);
    Arrays.parallelPrefix(starts, Integer::sum);
    return Matrix.csr(
        rows,
        columns,
        starts,
        Arrays.stream(order).map(k -> j[k]).toArray(),
        Arrays.stream(order).mapToDouble(value).toArray());
  }

  /**
   * Prints geometric means of evaluations: of {@code auto}'s method under multigrid at n = 86,400,
   * and then of {@code auto} and of that method on the boxed problems at n = 21,600.
   */
  public static void main(String[] args) {
    Minimizer.Builder auto = Minimizer.builder().maxIterations(3000);
    Minimizer.Builder lbfgs =
        auto.build().toBuilder()
            .method(Method.LBFGS.withHistory(2))
            .precondition(Preconditioning.AUTO);
    printMean(name -> solve(lbfgs, name, 120));
    for (Minimizer.Builder builder : List.of(auto, lbfgs)) {
      printMean(
          name ->
              builder
                  .tolerance(1e-3 / size(60))
                  .build()
                  .minimize(boxed(name, 60), new double[size(60)]));
    }
  }

  private static void printMean(Function<String, Result> solve) {
    double logs =
        names().stream().map(solve).mapToDouble(run -> Math.log((double) run.evaluations())).sum();
    System.out.printf("%.1f%n", Math.exp(logs / names().size()));
  }
}
