package dev.conjugo.kernels.internal.numerics.elements;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.conjugo.kernels.internal.compiler.Planner;
import dev.conjugo.kernels.internal.compiler.bind.Formula;
import dev.conjugo.kernels.internal.compiler.hessian.HessianEntries;
import dev.conjugo.kernels.internal.data.BlockMatrix;
import dev.conjugo.kernels.internal.data.Data;
import dev.conjugo.kernels.internal.data.DenseData;
import dev.conjugo.kernels.internal.data.SparseMatrix;
import dev.conjugo.kernels.internal.engine.Engine;
import dev.conjugo.kernels.internal.engine.Engines;
import dev.conjugo.kernels.internal.engine.Vector;
import dev.conjugo.kernels.internal.numerics.workspace.FormulaWorkspace;
import dev.conjugo.kernels.internal.numerics.workspace.PlannedFormula;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.StringJoiner;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Random elements, against central differences of the gradient. */
class AssemblerTest {
  private static final int NODES = 12;
  private static final int ELEMENTS = 40;

  /** How the unknowns are declared, and component %2$s of node %1$s, with b components. */
  private static final List<List<String>> SPELLINGS =
      List.of(
          List.of(" over u[12, b]", "u[%s, %s]"),
          List.of(" over u[b, 12]", "u[%2$s, %1$s]"),
          List.of("", "x[b*(%s - 1) + %s]"),
          List.of("", "x[%s + 12*(%s - 1)]"),
          // Which component an element reads changes from one to the next.
          List.of(" over u[12, b]", "u[%s, mod(%s + floor(e/7), b) + 1]"));

  static IntStream seeds() {
    return IntStream.range(0, 25 * Integer.getInteger("conjugo.test.seeds", 4));
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void randomElementsHaveTheHessianOfTheirGradient(int seed) {
    var random = new Random(seed * 7919L);
    List<String> spelling = SPELLINGS.get(seed % SPELLINGS.size());
    int b = 1 + random.nextInt(4);
    int corners = 2 + random.nextInt(3);
    Supplier<String> read =
        () ->
            spelling
                .get(1)
                .formatted("T[e, " + (1 + random.nextInt(corners)) + "]", 1 + random.nextInt(b));
    String edge =
        spelling.get(1).formatted("T[e, 1]", 1) + " - " + spelling.get(1).formatted("T[e, 2]", b);
    var terms = new StringJoiner(" + ").add("w[e]*cos(" + edge + ")");
    List<String> forms =
        List.of(
            "exp(%s*%s - %s)",
            "(%s - w[e]*%s + %s)^2",
            "sqrt(1 + (%s - %s)^2)*%s",
            "if(%s > 0, %s^3, %s)",
            "sin(e*%s)*%s/(3 + %s)");
    for (int k = random.nextInt(4); k > 0; k--) {
      terms.add(
          forms.get(random.nextInt(forms.size())).formatted(read.get(), read.get(), read.get()));
    }
    if (random.nextInt(3) == 0) {
      terms.add(
          "sum(q=1..9: sum(c=1..b: cosh(sum(k=1..%s: sin(q*k + c)*%s))))"
              .formatted(corners, spelling.get(1).formatted("T[e, k]", "c")));
    }
    check(
        "sum(e=1..rows(T): %s)%s where b = %s".formatted(terms, spelling.get(0), b),
        b * NODES,
        corners,
        random);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "sum(e=1..40: (sum(k=1..3: C[mod(e, 2) + 1, k]*P[T[e, 1], k])/(3 + C[mod(e, 2) + 1, 7] + P[T[e, 1], 2]) - w[e])^2) over C[2, 7], P[12, 3] | 50",
        "sum(e=1..40: (u[T[e, 1]]*v[T[e, 2]] - a)^2) over u[12], a, v[12] | 25",
        "sum(i=2..5: sum(j=2..6: cosh(u[i+1, j] + u[i-1, j] + u[i, j+1] + u[i, j-1] - 4*u[i, j]))) over u[6, 13] | 78",
        "sum(i=1..6: sum(j=1..6: sqrt(9 + (u[i+1, j, 1] - u[i, j, 1])*(u[i, j+1, 2] - u[i, j, 2])))) over u[7, 7, 2] | 98"
      })
  void soHaveCamerasMixedUnknownsAndGrids(String text, int n) {
    check(text, n, 2, new Random(1));
  }

  private static void check(String text, int n, int corners, Random random) {
    Formula formula = Formula.parse(text);
    var data = new HashMap<String, Data>();
    // Some elements have a node twice.
    data.put(
        "T",
        new DenseData(
            ELEMENTS,
            corners,
            random.ints((long) ELEMENTS * corners, 1, NODES + 1).asDoubleStream().toArray()));
    data.put("w", Data.of(random.doubles(ELEMENTS, -2, 2).toArray()));
    data.keySet().retainAll(formula.arrays());
    var planned = new PlannedFormula(Planner.plan(formula, n, Map.of(), data));
    var entries = (HessianEntries.Sparse) planned.plan().hessians().entries().orElseThrow();
    try (Engine engine = Engines.open("scalar", 1)) {
      var workspace =
          (FormulaWorkspace) planned.open(engine, random.doubles(n, -0.5, 0.5).toArray());
      workspace.evaluate();
      var assembler = new Assembler(workspace, entries, 0);
      double[][] hessian = dense(assembler.assemble(workspace.x(), false));
      for (int j = 0; j < n; j++) {
        double[] ahead = gradient(workspace, j, 1e-6);
        double[] behind = gradient(workspace, j, -1e-6);
        for (int i = 0; i < n; i++) {
          double expected = (ahead[i] - behind[i]) / 2e-6;
          assertThat(hessian[entries.nodes().place(i)][entries.nodes().place(j)])
              .as("%s, %s of %s", i, j, text)
              .isCloseTo(expected, within(1e-6 * (1 + Math.abs(expected))));
        }
      }
      if (entries.chained().isEmpty()) {
        assertThat(SmallMatrices.eigenpairs(dense(assembler.assemble(workspace.x(), true))))
            .as(text)
            .allMatch(pair -> pair.value() > -1e-9);
      }
    }
  }

  private static double[] gradient(FormulaWorkspace workspace, int position, double shift) {
    Engine engine = workspace.engine();
    double[] point = engine.fetch(workspace.x()).clone();
    point[position] += shift;
    Vector gradient = engine.allocate(point.length);
    workspace.gradientAt(engine.adopt(point), gradient);
    return engine.fetch(gradient);
  }

  private static double[][] dense(BlockMatrix blocks) {
    SparseMatrix matrix = blocks.scalar();
    double[][] rows = new double[matrix.rows()][];
    Arrays.setAll(
        rows,
        i ->
            IntStream.range(0, rows.length)
                .mapToDouble(j -> matrix.get((long) i * rows.length + j))
                .toArray());
    return rows;
  }
}
