package dev.conjugo.kernels.internal.compiler;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.conjugo.kernels.internal.compiler.TextEvaluator.Jet;
import dev.conjugo.kernels.internal.compiler.bind.BoundArray;
import dev.conjugo.kernels.internal.compiler.bind.BoundFormula;
import dev.conjugo.kernels.internal.compiler.bind.Formula;
import dev.conjugo.kernels.internal.data.Data;
import dev.conjugo.kernels.internal.data.DenseData;
import dev.conjugo.kernels.internal.data.IndexData;
import dev.conjugo.kernels.internal.engine.Engine;
import dev.conjugo.kernels.internal.engine.Vector;
import dev.conjugo.kernels.internal.ir.Lists;
import dev.conjugo.kernels.internal.numerics.preconditioner.FullHessian;
import dev.conjugo.kernels.internal.numerics.preconditioner.HessianProduct;
import dev.conjugo.kernels.internal.numerics.workspace.PlannedFormula;
import dev.conjugo.kernels.internal.numerics.workspace.Workspace;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.function.BiFunction;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A seeded model with a recurrence: a scalar, a line or a grid as its state, with any kind of
 * boundary, lags, helpers, inputs and interpolated data. Some get so short a tape that they take
 * checkpoints.
 */
public final class RandomRecurrences {
  private static final List<String> BOUNDARIES = List.of("periodic", "fixed", "clamped", "none");

  private final Random random;
  private final int steps;
  private final List<Integer> sides;
  private final String boundary;
  private final long tapeEntries;
  private final Map<String, List<Integer>> unknowns = new LinkedHashMap<>();
  private final Map<String, Data> data = new HashMap<>();
  private final String sum;
  private final String definitions;

  public RandomRecurrences(int seed) {
    random = new Random(new SplittableRandom(seed).nextLong());
    boolean wide = random.nextInt(3) == 0;
    sides =
        pick(
            List.of(
                List.<Integer>of(),
                List.of(wide ? 150 : 1 + random.nextInt(6)),
                List.of(wide ? 70 : 3),
                wide ? List.of(9, 30) : List.of(2, 3)));
    steps = pick(List.of(1, 2, 3, 7, 12, sides.isEmpty() ? 300 : 20));
    boundary = pick(BOUNDARIES.subList(0, sides.size() == 2 && steps > 7 ? 3 : 4));
    tapeEntries = pick(List.of(100L, 1L << 25));
    List<Integer> space = sides.isEmpty() ? List.of(1) : sides;
    unknowns.putAll(Map.of("b", List.of(3)));
    unknowns.put("s", space);
    unknowns.put("u", Lists.concat(List.of(steps), space));
    unknowns.put("W", List.of(space.get(0), 3));
    addData("y", Lists.concat(List.of(steps), space));
    addData("G", List.of(4, 1 + random.nextInt(5)));
    addData("H", List.of(2, 3, 4));
    addData("F", List.of(1 + random.nextInt(7)));
    data.put("k", new IndexData(random.ints(steps, 1, space.get(0) + 1).toArray()));
    data.put(
        "q",
        new IndexData(
            IntStream.range(0, steps).map(t -> t == 0 ? 1 : random.nextInt(3)).toArray()));
    definitions = definitions();
    sum = some(1 + random.nextInt(2), this::reader);
  }

  private <T> T pick(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }

  private static String some(int count, Supplier<String> term) {
    return Stream.generate(term).limit(count).collect(Collectors.joining(" + "));
  }

  private static int length(List<Integer> shape) {
    return shape.stream().reduce(1, (a, b) -> a * b);
  }

  private void addData(String name, List<Integer> shape) {
    double[] values = random.doubles(length(shape), -1, 1).toArray();
    data.put(name, shape.size() == 1 ? Data.of(values) : new DenseData(shape, values));
  }

  /** Such as ", i, j", each index changed by a function of it and its side. */
  private String indices(BiFunction<String, Integer, String> change) {
    return IntStream.range(0, sides.size())
        .mapToObj(axis -> ", " + change.apply(axis == 0 ? "i" : "j", sides.get(axis)))
        .collect(Collectors.joining());
  }

  private String here() {
    return indices((index, side) -> index);
  }

  /**
   * The indices of an array with the state's shape, which a state without a boundary wraps around.
   */
  private String inArray() {
    return sides.isEmpty()
        ? "1"
        : indices(
                (index, side) ->
                    boundary.equals("none") ? "mod(%s - 1, %s) + 1".formatted(index, side) : index)
            .substring(2);
  }

  private String neighbour() {
    return indices(
        (index, side) -> {
          String moved = index + pick(List.of(" - 1", "", " + 1"));
          return switch (boundary) {
            case "periodic" -> "mod(%s - 1, %s) + 1".formatted(moved, side);
            case "clamped" -> "max(1, min(%s, %s))".formatted(side, moved);
            default -> moved;
          };
        });
  }

  private String definitions() {
    int lags = 1 + random.nextInt(2);
    String edge =
        boundary.equals("fixed")
            ? indices((index, side) -> "%1$s < 1 or %1$s > %2$s".formatted(index, side))
                .replace(", ", " or ")
            : "";
    String guard = "if(t < 0" + edge + ", 0, ";
    String first =
        pick(
            List.of(
                "t <= " + lags,
                lags == 1 ? "t == 1" : "t < 3",
                lags == 1 ? "q[t] == 1" : "t == 1 or t == 2"));
    // A step contracts, since rounding would decide the derivatives of a chaotic one.
    String step = some(1 + random.nextInt(3), () -> term(lags));
    return ("z(t%1$s) = %2$sif(%3$s, s[%4$s] + %5$s, tanh((%6$s)/9)));"
            + " h(t%1$s) = %2$s%7$s*z(t%8$s) + sin(z(t%1$s)));"
            + " c(t) = %9$s;"
            + " w(t) = if(t == 1, b[2], w(t - 1)/2 + b[3]*z(t%10$s))")
        .formatted(
            here(),
            guard,
            first,
            inArray(),
            input(),
            step,
            pick(List.of("b[1]", "1/3")),
            neighbour(),
            overSpace("z(t" + here() + ")^2") + "/" + length(sides),
            indices((index, side) -> "" + side));
  }

  private String input() {
    return pick(List.of(
            "u[t, %s]",
            "y[t, %s]*b[1]",
            "sin(t)*s[%s]",
            "exp(u[1, %s])",
            "W[k[t], 2]",
            "b[2]*b[3]",
            "y[max(1, t - 1), %s]",
            "if(mod(t, 3) == 0, u[t, %s], 0)",
            "sum(m=1..3: W[k[t], m]*b[m])",
            "cubic(F, 3*b[1] + t/3)"))
        .formatted(inArray());
  }

  private String term(int lags) {
    String earlier = "z(t - " + (1 + random.nextInt(lags));
    var terms =
        new ArrayList<>(
            List.of(
                earlier + neighbour() + ")*(" + input() + ")",
                earlier + neighbour() + ")*" + earlier + here() + ")",
                earlier + here() + ") + " + input(),
                "h(t - 1" + neighbour() + ")/2",
                "c(t - 1)*b[3]",
                "sum(m=1..min(3, t - 1): b[m]*z(t - m" + here() + "))",
                "linear(G, 3 + 3*" + earlier + here() + "), 2 + 2*b[2])",
                "cubic(H, 1 + b[1], 2 + 2*" + earlier + neighbour() + "), 2 + t/7)",
                "log(2 + sin(" + earlier + neighbour() + ")))"));
    if (sides.size() == 1) {
      terms.add("sum(m=1..%s: W[m, 1 + mod(i, 3)]*%s, m))/%1$s".formatted(sides.get(0), earlier));
      terms.add("logsumexp(m=1..%s: %s, m) + s[m]*i/100)/9".formatted(sides.get(0), earlier));
      terms.add(earlier + ", k[t])");
    }
    return pick(terms);
  }

  private String overSpace(String term) {
    for (int axis = sides.size() - 1; axis >= 0; axis--) {
      term = "sum(%s=1..%s: %s)".formatted(axis == 0 ? "i" : "j", sides.get(axis), term);
    }
    return term;
  }

  private String reader() {
    String corner = indices((index, side) -> "1");
    return pick(List.of(
            "sum(t=1..T: " + overSpace("(z(t" + here() + ") - y[t, " + inArray() + "])^2") + ")",
            "sum(t=2..T: " + overSpace("z(t" + here() + ")*h(t - 1" + here() + ")") + ")",
            "sum(r=1..%s: %s)"
                .formatted(
                    steps / 3, overSpace("sin(z(3*r" + here() + ") + u[r, " + inArray() + "])")),
            overSpace("z(T" + here() + ")^2"),
            overSpace("sum(t=1..T: z(t" + here() + "))^2"),
            "z(T" + corner + ")*z(1" + corner + ")",
            "sum(t=1..T: log(1 + c(t)))",
            "sum(t=1..T: w(t)^2*y[t, " + (sides.isEmpty() ? "1" : corner.substring(2)) + "])",
            "sum(t=1..T: linear(F, 4 + 5*z(t"
                + corner
                + ")) + cubic(G, 5*u[t, "
                + (sides.isEmpty() ? "1" : corner.substring(2))
                + "], t/2)^2)"))
        .replace("T", "" + steps);
  }

  public String text() {
    String over =
        unknowns.entrySet().stream()
            .map(unknown -> unknown.getKey() + unknown.getValue())
            .collect(Collectors.joining(", "));
    return sum + "\nover " + over + "\nwhere " + definitions;
  }

  private int size() {
    return unknowns.values().stream().mapToInt(RandomRecurrences::length).sum();
  }

  private double[] direction(int seed) {
    return new Random(seed).doubles(size(), -1, 1).toArray();
  }

  /**
   * The value without a gradient, and then with one; the gradient; and the Hessian times a
   * direction.
   */
  public double[] results(Engine engine) {
    int n = size();
    Formula formula = Formula.parse(text());
    BoundFormula bound = formula.bind(n, Map.of(), data);
    BoundArray alone = formula.bind(sum, n, Map.of(), data);
    bound.context().limits.tapeEntries = tapeEntries;
    alone.formula().context().limits.tapeEntries = tapeEntries;
    var planned = new PlannedFormula(Verifier.plan(bound));
    Workspace workspace = planned.open(engine, direction(4));
    // What an earlier point left in the arrays must not matter.
    workspace.valueAndGradient();
    workspace.write(direction(1), workspace.x());
    double[] values = {
      Planner.plan(alone).at(engine, direction(1))[0], workspace.valueAndGradient()
    };
    double[] g = new double[n];
    double[] product = new double[n];
    Vector result = engine.allocate(n);
    workspace.write(direction(3), workspace.d());
    HessianProduct hessian = FullHessian.of(planned).orElseThrow().open(workspace);
    hessian.multiply(workspace.g(), result);
    hessian.multiply(workspace.d(), result);
    workspace.read(workspace.g(), g);
    workspace.read(result, product);
    return Stream.of(values, g, product).flatMapToDouble(Arrays::stream).toArray();
  }

  /** Holds those to the text, and the text's own slope to a difference of its values. */
  public void assertRightOn(Engine engine) {
    double[] results = results(engine);
    int n = size();
    double[] u = direction(2);
    Jet truth = truth(0);
    double scale = 1 + Arrays.stream(results).map(Math::abs).sum();
    ToDoubleFunction<Integer> alongU =
        first -> IntStream.range(0, n).mapToDouble(j -> results[first + j] * u[j]).sum();
    assertThat(scale).as(text()).isFinite();
    assertThat(
            new double[] {
              results[0], results[1], alongU.applyAsDouble(2), alongU.applyAsDouble(2 + n)
            })
        .as(text())
        .containsExactly(
            new double[] {truth.f(), truth.f(), truth.u(), truth.uv()}, within(1e-11 * scale));
    assertThat((truth(1e-8).f() - truth(-1e-8).f()) / 2e-8)
        .as(text())
        .isCloseTo(alongU.applyAsDouble(2), within(1e-4 * scale));
  }

  private Jet truth(double step) {
    double[] x = direction(1);
    double[] u = direction(2);
    double[] v = direction(3);
    var arrays = new HashMap<String, TextEvaluator.Array>();
    int offset = 0;
    for (Map.Entry<String, List<Integer>> unknown : unknowns.entrySet()) {
      int first = offset;
      arrays.put(
          unknown.getKey(),
          new TextEvaluator.Array(
              unknown.getValue(),
              j -> new Jet(x[first + j] + step * u[first + j], u[first + j], v[first + j], 0)));
      offset += length(unknown.getValue());
    }
    data.forEach(
        (name, values) ->
            arrays.put(
                name,
                new TextEvaluator.Array(
                    "Fkq".contains(name) ? List.of(values.rows()) : values.shape(),
                    j -> Jet.of(values.get(j)))));
    // In order of the steps first, or the last would recurse through all of them at once.
    return TextEvaluator.evaluate(
        "0*sum(t=1..%s: c(t) + w(t)) + %s where %s".formatted(steps, sum, definitions), arrays);
  }
}
