package dev.conjugo;

import static dev.conjugo.Functions.around;
import static dev.conjugo.Functions.builtIn;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;

import dev.conjugo.problems.internal.Catalogue;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class MethodsTest {
  /** With exact steps these do not reduce to linear conjugate gradients. */
  private static final Set<String> INEXACT =
      Set.of("auto", "ccomb", "hq+", "zdk", "bfgs-cg", "newton-cg");

  static Stream<Method> finite() {
    return Method.all().stream().filter(method -> !INEXACT.contains(method.id()));
  }

  @ParameterizedTest
  @MethodSource("finite")
  void exactStepsFinishAQuadraticInN(Method method) {
    Objective quadratic = Objective.formula("sum(i=1..n: i*x[i]^2) + sum(i=2..n: x[i]*x[i-1])");
    Result result =
        Minimizer.builder()
            .method(method)
            .lineSearch(LineSearch.EXACT)
            .tolerance(1e-9)
            .build()
            .minimize(quadratic, around(1, 7));
    assertThat(result.converged()).isTrue();
    assertThat(result.iterations()).isLessThanOrEqualTo(7);
  }

  /** Its beta can turn d until it is orthogonal to the gradient, and the slope is all rounding. */
  @ParameterizedTest
  @ValueSource(strings = {"raydan-1", "diagonal-1", "diagonal-3"})
  void aPoorDirectionIsNotTakenForAKink(String id) {
    Minimizer minimizer =
        Minimizer.builder().method(Method.BFGS_CG_IBRAHIM).backend("scalar").build();
    assertThat(minimizer.minimize(builtIn(id), Catalogue.find(id).start(120)).status())
        .isEqualTo(Status.CONVERGED);
  }

  /** With exact steps its beta is undefined, which must not cost it its pairs. */
  @Test
  void ibrahimsHybridKeepsItsHistoryUnderExactSteps() {
    double[] ones = new double[200];
    Arrays.fill(ones, 1);
    Minimizer.Builder exact = Minimizer.builder().lineSearch(LineSearch.EXACT);
    Objective quadratic = Objective.formula("sum(i=1..n: i*x[i]^2)");
    Result conjugate = exact.method(Method.FR).build().minimize(quadratic, ones);
    Result hybrid = exact.method(Method.BFGS_CG_IBRAHIM).build().minimize(quadratic, ones);
    assertThat(hybrid.converged()).isTrue();
    assertThat(hybrid.restarts()).isZero();
    assertThat(hybrid.iterations()).isCloseTo(conjugate.iterations(), within(2L));
  }

  /**
   * The paper reports from 5 to 111 iterations. From these starts all variables are equal, so each
   * solve is a search on one smooth convex curve, which takes no more than 5.
   */
  @ParameterizedTest
  @CsvSource({
    "raydan-2, 3",
    "raydan-2, 100",
    "raydan-2, 500",
    "diagonal-5, 3",
    "diagonal-5, 100",
    "diagonal-5, 200",
    "diagonal-5, 300"
  })
  void khelladisCountsAreMet(String id, int n) {
    for (Method method : List.of(Method.MLSCD, Method.MMDL, Method.BFGS_CG)) {
      Minimizer.Builder builder = Minimizer.builder().method(method).norm(Norm.TWO);
      for (Minimizer minimizer :
          List.of(builder.build(), builder.protocol(Protocol.KHELLADI).build())) {
        Result result = minimizer.minimize(builtIn(id), Catalogue.find(id).start(n));
        assertThat(result.x()).containsOnly(new double[] {0}, within(1e-6));
        assertThat(result.iterations()).as(result.algorithm()).isLessThanOrEqualTo(5);
        assertThat(result.evaluations()).as(result.algorithm()).isLessThanOrEqualTo(9);
      }
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"ccomb", "pkt", "yhm", "nkt", "mlscd", "mmdl", "bfgs-cg"})
  @Tag("exhaustive")
  void thePapersMethodsSolveAMillionVariables(String method) {
    Minimizer minimizer = Minimizer.builder().method(Method.byId(method)).build();
    for (String id : List.of("engval1", "ext-beale")) {
      Result result = minimizer.minimize(builtIn(id), Catalogue.find(id).start(1_000_000));
      assertThat(result.converged()).as("%s: %s", id, result).isTrue();
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"ccomb", "pkt", "yhm", "nkt"})
  @Tag("exhaustive")
  void theHybridsSolveTheCollection(String method) {
    Minimizer minimizer =
        Minimizer.builder()
            .method(Method.byId(method))
            .maxIterations(10_000)
            .backend("scalar")
            .build();
    assertThat(
            Catalogue.all().stream()
                .filter(p -> p.scalable())
                .filter(p -> minimizer.minimize(builtIn(p.id()), p.start(1200)).converged())
                .count())
        .isGreaterThanOrEqualTo(87);
  }

  @Test
  void aUsersRuleFollowsTheBuiltInOneToTheBit() {
    assertThat(path(Method.plain("mine", p -> p.gy() / p.pp()), 9)).isEqualTo(path(Method.PRP, 9));
    assertThat(path(Method.projected("mine", p -> p.gg() / p.dy()), 9))
        .isEqualTo(path(Method.MDY, 9));
  }

  @Test
  void aBetaOfNaNRestarts() {
    Method undefined = Method.plain("undefined", p -> Double.NaN);
    Result result =
        Minimizer.builder()
            .method(undefined)
            .build()
            .minimize(Objective.of(Functions::bowl), around(1, 5));
    assertThat(result.converged()).isTrue();
    assertThat(result.restarts()).isEqualTo(result.iterations() - 1);
  }

  @Test
  void limitedMemoryFollowsTheTextbookRecursion() {
    var points = new ArrayList<double[]>();
    var steps = new ArrayList<Double>();
    Minimizer.builder()
        .method(Method.LBFGS.withHistory(3))
        .maxIterations(9)
        .observer(progress -> points.add(progress.copyX()))
        .observer(progress -> steps.add(progress.step()))
        .build()
        .minimize(Objective.of(Functions::bowl), around(1, 20));
    for (int k = 1; k < 9; k++) {
      double[] expected =
          plus(points.get(k), -steps.get(k + 1), times(points, k, k, gradient(points.get(k))));
      assertThat(points.get(k + 1)).containsExactly(expected, within(1e-12));
    }
  }

  /** H v, where H is built from the pairs up to {@code last} of the three before point k. */
  private static double[] times(List<double[]> points, int k, int last, double[] v) {
    boolean first = last == 0 || last == k - 3;
    int j = first ? k : last;
    double[] s = plus(points.get(j), -1, points.get(j - 1));
    double[] y = plus(gradient(points.get(j)), -1, gradient(points.get(j - 1)));
    if (first) {
      return plus(new double[v.length], dot(s, y) / dot(y, y), v);
    }
    double alpha = dot(s, v) / dot(s, y);
    double[] r = times(points, k, last - 1, plus(v, -alpha, y));
    return plus(r, alpha - dot(y, r) / dot(s, y), s);
  }

  @Test
  void denseAndLimitedAgreeOnOnePairAndAsPrintedDiffers() {
    assertThat(path(Method.BFGS, 2)).containsExactly(path(Method.LBFGS, 2), within(1e-12));
    assertThat(path(Method.BFGS_CG.dense(), 2))
        .containsExactly(path(Method.BFGS_CG, 2), within(1e-12));
    assertThat(path(Method.BFGS_CG.asPrinted(), 2)).isNotEqualTo(path(Method.BFGS_CG.dense(), 2));
    Minimizer printed = Minimizer.builder().method(Method.BFGS_CG.asPrinted()).build();
    assertThat(printed.minimize(builtIn("raydan-2"), around(1, 20)).converged()).isTrue();
  }

  @Test
  void aProtocolYieldsToExplicitSettings() {
    Minimizer.Builder builder = Minimizer.builder().method(Method.JHJ).protocol(Protocol.KAELO);
    assertThat(builder.build().explain(builtIn("qf1"), 9).algorithm())
        .isEqualTo("jhj, generalized-wolfe (rho 1e-4, sigma 0.1, sigma1 0.9998)");
    builder.lineSearch(LineSearch.EXACT).protocol(Protocol.ANDREI);
    assertThat(builder.build().explain(builtIn("qf1"), 9).algorithm())
        .isEqualTo("jhj (Powell restart), exact");
  }

  @Test
  void badSettingsAreRefusedByName() {
    refuses(() -> Method.byId("PTK"), "'pkt'");
    refuses(() -> LineSearch.byId("strong-wolf"), "'strong-wolfe'");
    refuses(() -> LineSearch.WOLFE.with("sigma", 1e-5), "above rho");
    refuses(() -> LineSearch.ARMIJO.with("sigma", 0.5), "sigma");
    refuses(() -> LineSearch.WOLFE.with("rho", Double.NaN), "rho");
    refuses(() -> Method.MMDL.with("mu", 1), "above 1");
    refuses(() -> Method.PKT.withHistory(3), "no history");
    refuses(() -> Method.LBFGS.withHistory(0), "from 1");
    refuses(() -> Method.LBFGS.asPrinted(), "as printed");
    refuses(() -> Method.plain("PKT", p -> 0), "no built-in");
    refuses(() -> Minimizer.builder().tolerance(Double.NaN), "tolerance");
    refuses(() -> Minimizer.builder().timeLimit(Duration.ofSeconds(-1)), "time limit");
    refuses(() -> Minimizer.builder().backend("smid"), "'simd'");
    refuses(() -> Objective.formula("w1*x[1]^2").with("w2", 1), "'w1'");
    refuses(
        () -> Minimizer.builder().build().minimize(builtIn("qf1"), new double[0]), "at least 1");
    refuses(
        () -> Minimizer.builder().method(Method.BFGS).build().requireFits(builtIn("qf1"), 5001),
        "limited memory");
  }

  private static void refuses(ThrowingCallable call, String words) {
    assertThatIllegalArgumentException().isThrownBy(call).withMessageContaining(words);
  }

  private static double[] path(Method method, int iterations) {
    return Minimizer.builder()
        .method(method)
        .maxIterations(iterations)
        .build()
        .minimize(Objective.of(Functions::bowl), around(1, 20))
        .x();
  }

  private static double[] gradient(double[] x) {
    double[] g = new double[x.length];
    Functions.bowl(x, g);
    return g;
  }

  private static double[] plus(double[] a, double weight, double[] b) {
    double[] sum = new double[a.length];
    Arrays.setAll(sum, i -> a[i] + weight * b[i]);
    return sum;
  }

  private static double dot(double[] a, double[] b) {
    double sum = 0;
    for (int i = 0; i < a.length; i++) {
      sum += a[i] * b[i];
    }
    return sum;
  }
}
