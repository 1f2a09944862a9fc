package dev.conjugo;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Solids and plates for choosing the constants of smoothed aggregation, and for testing it. None is
 * built in or appears in a reported benchmark. {@link #main} prints the figures that the constants
 * cite.
 */
final class SolidSet {
  /** An objective and its start. */
  @SuppressWarnings("ArrayRecordComponent")
  record Problem(Objective objective, double[] start) {
    /** Until the gradient has fallen by a factor. */
    Result solve(Minimizer.Builder settings, double factor) {
      double first =
          Minimizer.builder()
              .method(Method.PKT)
              .norm(Norm.TWO)
              .maxIterations(0)
              .build()
              .minimize(objective, start)
              .gradientNorm();
      return settings.norm(Norm.TWO).tolerance(first / factor).build().minimize(objective, start);
    }
  }

  static final List<String> LINEAR =
      List.of(
          "sheet",
          "strip",
          "shuffled",
          "inclusions",
          "stiff",
          "block",
          "rod",
          "bricks",
          "ribbon",
          "cube",
          "slab",
          "assembled");
  static final List<String> NONLINEAR =
      List.of("rubber", "twisted", "unfolded", "springs", "sagging");

  /** Of a displacement gradient H. */
  private static final String HOOKE =
      "sum(i=1..d: sum(j=1..d: (H(e, i, j) + H(e, j, i))^2))/4 + lam/2*sum(i=1..d: H(e, i, i))^2";

  /** The gradient H of u and the area A of a triangle, from its corners at rest. */
  private static final String TRIANGLES =
      """
       over u[rows(X), 2]
       where d = 2; D(e, k, c) = X[T[e, k+1], c] - X[T[e, 1], c]; du(e, k, i) = u[T[e, k+1], i] - u[T[e, 1], i];
         A(e) = D(e, 1, 1)*D(e, 2, 2) - D(e, 1, 2)*D(e, 2, 1);
         H(e, i, j) = (du(e, j, i)*D(e, 3-j, 3-j) - du(e, 3-j, i)*D(e, j, 3-j))/A(e);
         J(e) = H(e, 1, 1)*H(e, 2, 2) - H(e, 1, 2)*H(e, 2, 1); I(e) = sum(i=1..2: sum(j=1..2: H(e, i, j)^2));
         weight = sum(a=1..rows(X): u[a, 2])/rows(X)
      """;

  private SolidSet() {}

  /** With about n unknowns. */
  static Problem of(String name, int n) {
    return switch (name) {
      case "sheet" -> sheet(plane(n, 1), "1", 2);
      case "shuffled" -> sheet(plane(n, 4).shuffled(), "1", 2);
      case "inclusions" ->
          sheet(plane(n, 2), "if(sin(11*X[T[e, 1], 1])*sin(13*X[T[e, 1], 2]) > 0.5, 1000, 1)", 2);
      case "stiff" -> sheet(plane(n, 2), "1", 20);
      case "strip" -> withoutCoordinates(plane(n, 20));
      case "block" -> withoutCoordinates(space(n, 1));
      case "rod" -> withoutCoordinates(space(n, 12));
      case "bricks" -> bricks(space(n, 4));
      case "ribbon" -> ribbon((int) Math.sqrt(n / 20.0));
      case "cube" -> cube((int) Math.cbrt(n / 9.0));
      case "slab" -> slab((int) Math.sqrt(n / 2.0));
      case "assembled" -> assembled(plane(n, 2));
      case "rubber" ->
          deformed(
              plane(n, 4),
              "sum(e=1..rows(T): A(e)*(I(e)/2 - log(J(e)) + (J(e) - 1)^2)) + weight/10");
      case "unfolded" -> unfolded(plane(n, 2));
      case "twisted" -> twisted(space(n, 3));
      case "springs" -> springs(space(n, 2));
      case "sagging" -> sagging((int) Math.sqrt(n / 3.0));
      default -> throw new IllegalArgumentException(name);
    };
  }

  static Body plane(int n, int length) {
    int side = (int) Math.sqrt(n / 2.0 / length);
    return Body.of(0.25, length * side, side);
  }

  static Body space(int n, int length) {
    int side = (int) Math.round(Math.cbrt(n / 3.0 / length));
    return Body.of(0.15, length * side, side, side);
  }

  private static Objective on(Body body, String formula) {
    return Objective.formula(formula).with("T", table(body.simplices(), body.dimension() + 1));
  }

  private static Matrix table(int[] entries, int columns) {
    return Matrix.dense(
        entries.length / columns, columns, Arrays.stream(entries).asDoubleStream().toArray());
  }

  private static Objective withPoints(Body body, String formula) {
    return on(body, formula).with("X", Matrix.dense(body.nodes(), body.dimension(), body.points()));
  }

  /** By equal bounds, at the start. */
  static Problem clamped(Objective objective, Body body, double[] start) {
    double[] lower = new double[start.length];
    double[] upper = new double[start.length];
    Arrays.setAll(
        lower, k -> body.isClamped(k / body.dimension()) ? start[k] : Double.NEGATIVE_INFINITY);
    Arrays.setAll(
        upper, k -> body.isClamped(k / body.dimension()) ? start[k] : Double.POSITIVE_INFINITY);
    return new Problem(objective.within(lower, upper), start);
  }

  static Problem sheet(Body body, String modulus, double lam) {
    String text = "sum(e=1..rows(T): " + modulus + "*A(e)*(" + HOOKE + ")) + weight" + TRIANGLES;
    return clamped(withPoints(body, text).with("lam", lam), body, new double[body.points().length]);
  }

  private static Problem deformed(Body body, String energy) {
    return clamped(withPoints(body, energy + TRIANGLES), body, body.points());
  }

  /** Nothing holds it, and it starts from a distorted shape. */
  private static Problem unfolded(Body body) {
    double[] x = body.points();
    double[] start = new double[x.length];
    Arrays.setAll(start, k -> (1 + x[k | 1]) * Math.sin(x[k & ~1] + k % 2 * Math.PI / 2));
    return new Problem(
        withPoints(body, "sum(e=1..rows(T): A(e)*(I(e)/J(e) + log(J(e))^2))" + TRIANGLES), start);
  }

  private static Objective withGradients(Body body, String energy) {
    String names =
        " + sum(a=1..len(free): free[a]*u[a, d])/len(free) over u[len(free), d] where d = size(G, 3);"
            + " H(e, i, j) = sum(k=1..d+1: G[e, k, j]*free[T[e, k]]*u[T[e, k], i])";
    return on(body, energy + names)
        .with("G", body.gradients(), body.elements(), body.dimension() + 1, body.dimension())
        .with(
            "free",
            IntStream.range(0, body.nodes()).mapToDouble(a -> body.isClamped(a) ? 0 : 1).toArray());
  }

  static Problem withoutCoordinates(Body body) {
    return new Problem(
        withGradients(body, "sum(e=1..rows(T): " + HOOKE + ")").with("lam", 2),
        new double[body.points().length]);
  }

  /** A material of Saint Venant and Kirchhoff, in displacements, with a moment at its end. */
  private static Problem twisted(Body body) {
    String text =
        """
        sum(e=1..rows(T): sum(i=1..3: sum(j=1..3: E(e, i, j)^2)) + sum(i=1..3: E(e, i, i))^2/2)
          + sum(a=1..len(push): push[a]*u[a, 2])/len(push)
        over u[len(push), 3]
        where H(e, i, j) = sum(k=1..4: G[e, k, j]*u[T[e, k], i]);
          E(e, i, j) = (H(e, i, j) + H(e, j, i) + sum(k=1..3: H(e, k, i)*H(e, k, j))*scale)/2
        """;
    double[] x = body.points();
    Objective objective =
        on(body, text)
            .with("G", body.gradients(), body.elements(), 4, 3)
            .with("scale", Math.sqrt(body.elements() / 3.0))
            .with(
                "push",
                IntStream.range(0, body.nodes())
                    .mapToDouble(a -> x[3 * a] * (x[3 * a + 2] - 0.48) / 2)
                    .toArray());
    return clamped(objective, body, new double[x.length]);
  }

  /** On the edges of each tetrahedron. */
  private static Problem springs(Body body) {
    String text =
        """
        sum(e=1..rows(T): s(e, 1, 2) + s(e, 1, 3) + s(e, 1, 4) + s(e, 2, 3) + s(e, 2, 4) + s(e, 3, 4))/rows(T)^(1/3)
          + sum(a=1..rows(X): y[a, 3])/rows(X)/12
        over y[rows(X), 3]
        where s(e, k, l) = (sqrt(sum(c=1..3: (y[T[e, k], c] - y[T[e, l], c])^2)) - sqrt(sum(c=1..3: (X[T[e, k], c] - X[T[e, l], c])^2)))^2
        """;
    return clamped(withPoints(body, text), body, body.points());
  }

  /** Trilinear cubes with two Gauss points on each axis. */
  private static Problem bricks(Body body) {
    String text =
        """
        sum(e=1..rows(C): sum(q=1..8: sum(i=1..3: sum(j=1..3: (H(e, q, i, j) + H(e, q, j, i))^2))/4 + sum(i=1..3: H(e, q, i, i))^2))
          + sum(a=1..N: u[a, 3])/N
        over u[N, 3] where H(e, q, i, j) = sum(k=1..8: D[q, k, j]*u[C[e, k], i])
        """;
    double[] slopes = new double[8 * 8 * 3];
    for (int at = 0; at < slopes.length; at++) {
      slopes[at] = 1;
      for (int axis = 0; axis < 3; axis++) {
        int corner = ((at / 3 % 8) >> axis) & 1;
        boolean near = corner == (((at / 24) >> axis) & 1);
        slopes[at] *= axis == at % 3 ? 2 * corner - 1 : 0.5 + (near ? 0.5 : -0.5) / Math.sqrt(3);
      }
    }
    Objective objective =
        Objective.formula(text)
            .with("C", table(body.cells(), 8))
            .with("D", slopes, 8, 8, 3)
            .with("N", body.nodes());
    return clamped(objective, body, new double[body.points().length]);
  }

  /** Two triangles in each cell of a grid, whose cells are longer than high. */
  private static Problem ribbon(int side) {
    String text =
        """
        sum(i=0..p-1: sum(j=1..q-1: W(a(i+1, j) - a(i, j), a(i, j+1) - a(i, j), b(i+1, j) - b(i, j), b(i, j+1) - b(i, j))
          + W(a(i+1, j+1) - a(i, j+1), a(i+1, j+1) - a(i+1, j), b(i+1, j+1) - b(i, j+1), b(i+1, j+1) - b(i+1, j))))
          + sum(i=1..p: sum(j=1..q: v[i, j]))/n
        over u[p, q], v[p, q]
        where a(i, j) = if(i >= 1, u[i, j], 0); b(i, j) = if(i >= 1, v[i, j], 0);
          W(ux, uy, vx, vy) = (ux/1.5)^2 + vy^2 + (uy + vx/1.5)^2/2 + (ux/1.5 + vy)^2
        """;
    return new Problem(
        Objective.formula(text).with("p", 10 * side).with("q", side), new double[20 * side * side]);
  }

  /** Strains at two opposite corners of each cell of a grid. */
  private static Problem cube(int side) {
    String text =
        """
        sum(i=0..p-1: sum(j=1..q-1: sum(k=1..q-1: W(i, j, k, 1) + W(i+1, j+1, k+1, -1))))
          + sum(i=1..p: sum(j=1..q: sum(k=1..q: u[i, j, k, 3])))/n
        over u[p, q, q, 3]
        where v(i, j, k, c) = if(i >= 1, u[i, j, k, c], 0);
          H(i, j, k, s, c, a) = v(i + if(a == 1, s, 0), j + if(a == 2, s, 0), k + if(a == 3, s, 0), c) - v(i, j, k, c);
          W(i, j, k, s) = sum(c=1..3: sum(a=1..3: (H(i, j, k, s, c, a) + H(i, j, k, s, a, c))^2))/4 + sum(c=1..3: H(i, j, k, s, c, c))^2
        """;
    return new Problem(
        Objective.formula(text).with("p", 3 * side).with("q", side),
        new double[9 * side * side * side]);
  }

  /** A plate that is clamped along one edge and free along the others. */
  private static Problem slab(int side) {
    String text =
        """
        sum(i=0..p-1: sum(j=1..q: (w(i+1, j) - 2*w(i, j) + w(i-1, j))^2)) + sum(i=1..p: sum(j=2..q-1: (u[i, j+1] - 2*u[i, j] + u[i, j-1])^2))
          + 2*sum(i=0..p-1: sum(j=1..q-1: (w(i+1, j+1) - w(i+1, j) - w(i, j+1) + w(i, j))^2))
          + sum(i=1..p: sum(j=1..q: sin(7*i/p + 9*j/q)*u[i, j]))/n^2
        over u[p, q] where w(i, j) = if(i >= 1, u[i, j], 0)
        """;
    return new Problem(
        Objective.formula(text).with("p", 2 * side).with("q", side), new double[2 * side * side]);
  }

  /** A stretched net on a grid, held at its edge, under its weight. */
  private static Problem sagging(int side) {
    String text =
        """
        sum(i=0..p: sum(j=0..p: s(i, j, i+1, j, 1) + s(i, j, i, j+1, 1) + s(i, j, i+1, j+1, sqrt(2)) + s(i+1, j, i, j+1, sqrt(2))))
          + sum(i=1..p: sum(j=1..p: u[i, j, 3]))*4/p
        over u[p, p, 3]
        where v(i, j, c) = if(i >= 1 and i <= p and j >= 1 and j <= p, u[i, j, c], 0);
          s(i, j, k, l, rest) = (sqrt((k - i + v(k, l, 1) - v(i, j, 1))^2 + (l - j + v(k, l, 2) - v(i, j, 2))^2 + (v(k, l, 3) - v(i, j, 3))^2) - 0.98*rest)^2
        """;
    return new Problem(Objective.formula(text).with("p", side), new double[3 * side * side]);
  }

  /** The stiffness matrix as another program would give it, with nothing said of nodes. */
  static Problem assembled(Body body) {
    int d = body.dimension();
    int n = body.points().length;
    double[] g = body.gradients();
    List<Map<Integer, Double>> rows =
        Stream.<Map<Integer, Double>>generate(TreeMap::new).limit(n).toList();
    for (int first = 0; first < g.length; first += d * (d + 1)) {
      for (int a = first; a < first + d * (d + 1); a++) {
        for (int b = first; b < first + d * (d + 1); b++) {
          double entry = 2 * g[a] * g[b] + g[a - a % d + b % d] * g[b - b % d + a % d];
          for (int c = 0; c < d && a % d == b % d; c++) {
            entry += g[a - a % d + c] * g[b - b % d + c];
          }
          int from = body.simplices()[a / d] - 1;
          int to = body.simplices()[b / d] - 1;
          boolean held = body.isClamped(from) || body.isClamped(to);
          rows.get(from * d + a % d).merge(to * d + b % d, held && a != b ? 0 : entry, Double::sum);
        }
      }
    }
    int[] starts = new int[n + 1];
    Arrays.setAll(starts, row -> row == 0 ? 0 : starts[row - 1] + rows.get(row - 1).size());
    Matrix stiffness =
        Matrix.csr(
            n,
            n,
            starts,
            rows.stream()
                .flatMap(row -> row.keySet().stream())
                .mapToInt(Integer::intValue)
                .toArray(),
            rows.stream()
                .flatMap(row -> row.values().stream())
                .mapToDouble(Double::doubleValue)
                .toArray());
    String text = "sum(i=1..n: x[i]*sum(j=1..n: K[i, j]*x[j]))/2 + sum(i=1..n: mod(i, 2)*x[i])/n";
    return new Problem(Objective.formula(text).with("K", stiffness), new double[n]);
  }

  /**
   * Prints the evaluations and the least seconds of three solves, at n = 50,000, and their
   * geometric means.
   */
  public static void main(String[] args) {
    for (List<String> names : List.of(LINEAR, NONLINEAR)) {
      double evaluations = 0;
      double seconds = 0;
      for (String name : names) {
        Problem problem = of(name, 50_000);
        Result best =
            Stream.generate(() -> problem.solve(Minimizer.builder(), 1e6))
                .limit(3)
                .min(Comparator.comparing(Result::seconds))
                .orElseThrow();
        System.out.printf("%s %d %.2f%n", name, best.evaluations(), best.seconds());
        evaluations += Math.log((double) best.evaluations()) / names.size();
        seconds += Math.log(best.seconds()) / names.size();
      }
      System.out.printf("mean %.1f %.2f%n", Math.exp(evaluations), Math.exp(seconds));
    }
  }
}
