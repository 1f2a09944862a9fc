package dev.conjugo;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * A random convex problem whose least value is 0, at a known point: a weighted sum of penalties on
 * linear forms of x - answer. It comes as a formula and as independent code.
 */
final class PlantedProblem {
  enum Kind {
    CHAIN,
    GRID,
    MESH,
    FIT
  }

  @SuppressWarnings("ArrayRecordComponent")
  private record Term(double weight, int[] variables, double[] factors) {}

  private final Kind kind;
  private final int side;
  private final int n;
  private final double[] answer;
  private final double[] start;

  /** Each link or row has the penalty t^2 + quartic t^4, and each variable mass t^2. */
  private final List<Term> terms = new ArrayList<>();

  private final double quartic;
  private final double mass;

  PlantedProblem(Kind kind, long seed) {
    this.kind = kind;
    var random = new SplittableRandom(seed);
    side = random.nextInt(4) == 0 ? random.nextInt(2, 6) : random.nextInt(15, 30);
    n = side * side;
    quartic = random.nextBoolean() ? 0 : random.nextDouble();
    mass = Math.pow(10, random.nextDouble(-4, 0));
    double roughness = random.nextBoolean() ? 0 : random.nextDouble();
    answer =
        IntStream.range(0, n)
            .mapToDouble(i -> 1 + Math.sin(5.0 * i / n) + roughness * random.nextGaussian())
            .toArray();
    double distance = random.nextBoolean() ? 0 : Math.pow(10, random.nextDouble(-3, 1));
    start =
        Arrays.stream(answer)
            .map(x -> distance == 0 ? 0 : x + distance * random.nextDouble())
            .toArray();
    double spread = random.nextDouble(0.01, 2);
    for (int i = 0; i < n; i++) {
      int right = i % side + 1 < side ? i + 1 : i;
      int[] others =
          switch (kind) {
            case CHAIN -> new int[] {Math.min(n - 1, i + 1)};
            case GRID -> new int[] {right, i + side < n ? i + side : i};
            case MESH -> new int[] {right, Math.min(n - 1, i + side + random.nextInt(2))};
            case FIT -> new int[] {i, i};
          };
      for (int other : others) {
        double weight = Math.exp(random.nextDouble(-spread, spread));
        terms.add(
            kind == Kind.FIT
                ? new Term(
                    weight,
                    random.ints(0, n).distinct().limit(4).sorted().toArray(),
                    random.doubles(4, -1, 2).toArray())
                : new Term(weight, new int[] {i, other}, new double[] {-1, 1}));
      }
    }
  }

  double[] start() {
    return start.clone();
  }

  Objective formula(double scale, double shift) {
    String links =
        switch (kind) {
          case CHAIN -> "sum(i=1..n-1: w[i]*p(e(i+1) - e(i)))";
          case GRID ->
              "sum(j=0..S-1: sum(i=1..S-1: w[2*(i + j*S) - 1]*p(e(i + j*S + 1) - e(i + j*S))))"
                  + " + sum(j=0..S-2: sum(i=1..S: w[2*(i + j*S)]*p(e(i + j*S + S) - e(i + j*S))))";
          case MESH -> "sum(k=1..len(w): w[k]*p(e(b[k]) - e(a[k])))";
          case FIT -> "sum(r=1..len(w): w[r]*p(sum(j=1..n: A[r, j]*e(j))))";
        };
    Objective f =
        Objective.formula(
                "shift + scale*(%s + mass*sum(i=1..n: e(i)^2)) where e(i) = x[i] - answer[i]; p(t) = t^2 + quartic*t^4; S = %s"
                    .formatted(links, side))
            .with("scale", scale)
            .with("shift", shift)
            .with("mass", mass)
            .with("quartic", quartic)
            .with("answer", answer)
            .with("w", terms.stream().mapToDouble(Term::weight).toArray());
    return switch (kind) {
      case CHAIN, GRID -> f;
      case MESH -> f.with("a", ends(0)).with("b", ends(1));
      case FIT ->
          f.with(
              "A",
              Matrix.csr(
                  terms.size(),
                  n,
                  IntStream.rangeClosed(0, terms.size()).map(row -> 4 * row).toArray(),
                  terms.stream().flatMapToInt(term -> Arrays.stream(term.variables)).toArray(),
                  terms.stream().flatMapToDouble(term -> Arrays.stream(term.factors)).toArray()));
    };
  }

  Objective callback(double scale, double shift) {
    return Objective.of(
        (x, g) -> {
          double f = evaluate(x, g);
          Arrays.setAll(g, i -> scale * g[i]);
          return shift + scale * f;
        });
  }

  /** What is left to gain at a point, as a share of what is at the start. */
  double shareLeft(double[] x) {
    return evaluate(x, new double[n]) / evaluate(start, new double[n]);
  }

  /** Bounds that the answer meets, a third of them exactly. */
  double[] lowerBounds() {
    return IntStream.range(0, n).mapToDouble(i -> Math.min(start[i], answer[i] - i % 3)).toArray();
  }

  private int[] ends(int end) {
    return terms.stream().mapToInt(term -> term.variables[end] + 1).toArray();
  }

  private double evaluate(double[] x, double[] g) {
    double f = 0;
    for (int i = 0; i < n; i++) {
      f += mass * Math.pow(x[i] - answer[i], 2);
      g[i] = 2 * mass * (x[i] - answer[i]);
    }
    for (Term term : terms) {
      double t = 0;
      for (int k = 0; k < term.variables.length; k++) {
        t += term.factors[k] * (x[term.variables[k]] - answer[term.variables[k]]);
      }
      f += term.weight * (t * t + quartic * t * t * t * t);
      for (int k = 0; k < term.variables.length; k++) {
        g[term.variables[k]] += term.weight * (2 * t + 4 * quartic * t * t * t) * term.factors[k];
      }
    }
    return f;
  }
}
