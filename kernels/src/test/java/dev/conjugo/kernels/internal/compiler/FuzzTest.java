package dev.conjugo.kernels.internal.compiler;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.conjugo.kernels.FormulaException;
import dev.conjugo.kernels.internal.compiler.bind.BoundFormula;
import dev.conjugo.kernels.internal.compiler.bind.Formula;
import dev.conjugo.kernels.internal.data.Data;
import dev.conjugo.kernels.internal.ir.Op;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.DoubleUnaryOperator;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

/** Mutated formulas are refused with a message, or give what a naive walk over them gives. */
class FuzzTest {
  private static final int MUTANTS = 2000 * Integer.getInteger("conjugo.test.seeds", 4);
  private static final Pattern TOKEN =
      Pattern.compile("\\.\\.|\\*\\*|[<>]=|[0-9]+(\\.[0-9]+)?|[a-z]\\w*|\\S");
  private static final Pattern MARKED =
      Pattern.compile(
          "(?<cause>[A-Z'x]\\S*( +\\S+){2,}[.?])\nAt column (?<column>\\d+):\n"
              + "  (?<line>.*)\n  (?<indent> *)(?<marks>\\^+)");
  private static final Pattern PAST_A_LIMIT =
      Pattern.compile("The formula is too large: .* more than \\d+ .*\\.");
  private static final Pattern FOUND = Pattern.compile("(?:found|Unknown \\w+) '(.+?)'");

  /** Class names, constants, and what toString makes of objects. */
  private static final Pattern INTERNALS =
      Pattern.compile("java\\.|conjugo|null|[A-Z][a-z]+[A-Z\\[]\\w|[A-Z_]{3,}|[%@$]");

  private static final List<String> SEEDS =
      List.of(
          "sum(i=1..n/2: 100*(x[2*i] - x[2*i-1]^2)^2 + (1 - x[2*i-1])^2)",
          "sum(i=2..n-3: (x[i-1]*x[i+2] - y[i])^2 + x[n]*i) + x[3]^4",
          "sum(i=1..n: (C + i*cos(x[i]))^2) where C = sum(j=1..n: cos(x[j]))",
          "sum(j=1..3: sum(i=2..4: (z(i, j) - z(i-1, j+1))^2)) where z(i, j) = x[i + (j - 1)*p]; p = 4",
          "sum(i=1..n: sum(j=1..i: x[j]*y[j])^2 + sum(j=i+1..n: x[j]^2/i)*x[i])",
          "sum(i=1..n: if(i > 2 and x[i] < 1, x[i-2]*x[i], x[mod(3*i, n) + 1]^2))",
          "sum(i=1..4: sum(j=max(1, i-2)..min(n, 2*i): x[j]*sum(k=1..j: x[k+1]*x[i]))^2)",
          "sum(j=1..4: sum(i=0..4: if(i > 0 and j < 4, x[i + 4*j]*x[mod(i, 4) + 1 + (j - 1)*4], y[j])^2))",
          "sum(j=0..1: sum(i=1..17: x[min(n, i + 17*j + 1)]*x[max(1, i - 1) + 17*j]*y[i]))",
          "sum(i=1..3: x[3*i]*x[3*i+2]) + sum(i=1..4: x[n-2*i]^2*y[2*i])*sum(k=2..4: x[1]*x[k])",
          "sum(i=1..n/4: sum(j=2..4: (u[i, j] - u[i, j-1]*y[j])^2)) over u[n/4, 4]",
          "sum(i=1..3: hypot(a*v[i], y[i] + 2)*erf(v[i+1] - a)) over 0 <= a <= 1, v[n - 1] >= 0",
          "sum(i=1..4: logsumexp(j=i..n: x[j]*y[i]) + prod(k=1..3: x[i+k] + 2)*sigmoid(x[i]))",
          "logsumexp(i=1..n: x[i] ** 2) + sum(j=1..5: log(1 + exp(x[j])) - y[j]*log(1 - 1/(1 + exp(x[j+1]))))",
          "sum(i=1..n: (h[i] - y[i])^2) where h[i] = if(i <= 2, x[i], sin(h[i-1]*x[1] + h[i-2]) + y[i-1])",
          "sum(i=1..4: z(5, i)^2) + c[3] where z(k, i) = if(k == 0 or i < 1 or i > 4, x[2], sigmoid(z(k-1, i+1) - c[k-1]*x[i+k])); c[k] = sum(j=1..4: z(k, j))",
          "h[5]*h[2] where h[k] = if(k < 1, 1, erf(x[k] + sum(j=1..min(3, k): x[j]*h[k-j])))",
          "sum(i=1..n: linear(y, i + 3*x[i])*cubic(y, 5*x[1] + i/2))");
  private static final List<List<String>> KINDS =
      List.of(
          List.of(
              "0",
              "1",
              "2",
              "3",
              "4",
              "5",
              "17",
              "n",
              "i",
              "j",
              "k",
              "p",
              "(-1)",
              "(i-j)",
              "floor(i/2)",
              "x[2]",
              "0.5"),
          List.of("+", "-", "*", "/"),
          List.of("<", ">", "<=", ">=", "==", "!="),
          List.of("x", "y", "u", "v", "a"),
          List.of("min", "max", "mod", "hypot", "atan2", "pow"),
          List.of("erf", "sigmoid", "exp", "sinh", "softplus", "normcdf", "lognormcdf", "lgamma"),
          List.of("logsumexp", "prod"),
          List.of("linear", "cubic"),
          List.of(
              "(", ")", "[", "]", ",", ":", ";", "=", "..", "^", "sum", "if", "where", "over", "**",
              "and", "or", "#", "\0", "1e9", ""));

  @Test
  void mutantsGiveARightAnswerOrAClearError() {
    var random = new Random(1);
    int compared = 0;
    for (int mutant = 0; mutant < MUTANTS; mutant++) {
      String text = mutate(SEEDS.get(mutant % SEEDS.size()), random);
      try {
        compared += agrees(text, 16 + 24 * random.nextInt(2)) ? 1 : 0;
      } catch (FormulaException refused) {
        assertClear(text, String.valueOf(refused.getMessage()));
      } catch (RuntimeException crash) {
        throw new AssertionError(text, crash);
      }
    }
    assertThat(compared).isGreaterThan(MUTANTS / 10);
  }

  /** A refusal names a limit, or else gives a cause and underlines its place in the text. */
  private static void assertClear(String text, String message) {
    assertThat(message).as(text).doesNotContainPattern(INTERNALS);
    if (PAST_A_LIMIT.matcher(message).matches() || message.equals("The formula is empty.")) {
      return;
    }
    Matcher parts = MARKED.matcher(message);
    assertThat(parts.matches()).as("%s gives %s", text, message).isTrue();
    String printable = text.replace('\0', ' ');
    int start = Integer.parseInt(parts.group("column")) - 1;
    int indent = parts.group("indent").length();
    int length = Math.min(parts.group("marks").length(), printable.length() - start);
    String place = printable.substring(start, start + length);
    assertThat(parts.group("line").substring(indent)).as(message).startsWith(place);
    Matcher found = FOUND.matcher(parts.group("cause"));
    if (found.find()) {
      assertThat(found.group(1)).as(message).isEqualTo(place);
    }
  }

  private static String mutate(String text, Random random) {
    var tokens = new ArrayList<>(TOKEN.matcher(text).results().map(MatchResult::group).toList());
    for (int edits = 1 + random.nextInt(3); edits > 0; ) {
      int at = random.nextInt(tokens.size());
      List<String> kind = KINDS.get(random.nextInt(KINDS.size()));
      if (kind.contains(tokens.get(at))
          ? !kind.contains("(") || random.nextInt(8) == 0
          : random.nextInt(200) == 0) {
        tokens.set(at, kind.get(random.nextInt(kind.size())));
        edits--;
      }
    }
    return String.join(" ", tokens);
  }

  private static boolean agrees(String text, int n) {
    Map<String, double[]> data = Map.of("y", RandomFormulas.point(2, n));
    double[] x = RandomFormulas.point(3, n);
    double[] direction = RandomFormulas.point(4, n);
    Formula formula = Formula.parse(text);
    Plan plan = Verifier.plan(formula.bind(n, Map.of(), Data.of(data)));
    if (text.contains("1e9")) {
      return false;
    }
    BoundFormula bound = formula.bind(n, Map.of(), Data.of(data));
    Evaluation actual = Evaluation.of(plan, x);
    // A walk over the bound formula knows neither recurrences nor interpolation.
    boolean asWritten = bound.value().contains(node -> node.is(Op.STATE, Op.LOOKUP));
    DoubleUnaryOperator along =
        step ->
            asWritten
                ? SyntaxWalk.value(text, x, direction, step, data)
                : Walk.value(bound, x, direction, step);
    double f = along.applyAsDouble(0);
    double slope = (along.applyAsDouble(1e-6) - along.applyAsDouble(-1e-6)) / 2e-6;
    double finer = (along.applyAsDouble(1e-7) - along.applyAsDouble(-1e-7)) / 2e-7;
    double tolerance = 1e-6 * (1 + Math.abs(f) + Math.abs(slope));
    if (!(Math.abs(slope - finer) < tolerance / 10)) {
      return false;
    }
    assertThat(actual.f()).as(text).isCloseTo(f, within(1e-10 * (1 + Math.abs(f))));
    double written = SyntaxWalk.value(text, x, data);
    // As it is written, a formula may overflow or cancel where the stable forms do not.
    assertThat(!Double.isFinite(written) || Math.abs(written - f) <= 1e-6 * (1 + Math.abs(f)))
        .as("%s is %s as written, and %s when bound", text, written, f)
        .isTrue();
    assertThat(actual.slope(direction)).as(text).isCloseTo(slope, within(tolerance));
    return true;
  }
}
