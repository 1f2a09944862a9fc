package dev.conjugo.compare.internal.campaign;

import dev.conjugo.Method;
import dev.conjugo.Minimizer;
import dev.conjugo.Norm;
import dev.conjugo.Objective;
import dev.conjugo.Result;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * Tells methods and problems apart by what they do, since a name does not change when its user
 * edits the code behind it. Both use the scalar backend, whose results repeat to the bit.
 */
public final class Signatures {
  /** Curved and badly scaled enough that a hybrid takes each of its branches. */
  private static final String PROBE = "sum(i=1..n-1: 10*i*(x[i+1] - x[i]^2)^2 + (1 - x[i])^2)";

  private static final int PROBE_SIZE = 12;
  private static final int PROBE_ITERATIONS = 100;

  private static final Pattern HASH = Pattern.compile(" #\\p{XDigit}{8}$");
  private static final Pattern NUMBER =
      Pattern.compile("(?<![\\w.])-?\\d+(\\.\\d+)?([eE][-+]?\\d+)?");

  private Signatures() {}

  /** The method in words, and a hash of where it gets to on a small fixed problem. */
  static String ofMethod(Minimizer method) throws InterruptedException {
    double[] start = IntStream.range(0, PROBE_SIZE).mapToDouble(i -> i % 3 - 1.25).toArray();
    Minimizer probe =
        method.toBuilder()
            .backend("scalar")
            .norm(Norm.INF)
            .tolerance(1e-9)
            .maxIterations(PROBE_ITERATIONS)
            .maxEvaluations(Long.MAX_VALUE)
            .timeLimit(RunSettings.UNLIMITED)
            .build();
    Result result;
    try {
      result = probe.minimize(Objective.formula(PROBE), start);
    } catch (RuntimeException e) {
      // A user's preconditioner may fit only their problems. A real fault recurs in the first run.
      return "settings unknown";
    }
    Stopwatch.requireFinished(result);
    String words =
        result.method().equals(Method.AUTO.id()) ? "chosen for each problem" : result.algorithm();
    return "%s #%08x"
        .formatted(
            words.replaceAll("\\p{Cntrl}", " "), Objects.hash(result.f(), result.evaluations()));
  }

  /**
   * The value and the gradient's length at the start, to fewer digits than a sum's order moves.
   * Then any constraints, which need not show there.
   */
  static String ofProblem(Objective objective, double[] start) throws InterruptedException {
    Minimizer evaluator =
        Minimizer.builder()
            .method(Method.FR)
            .backend("scalar")
            .norm(Norm.TWO)
            .tolerance(0)
            .maxIterations(0)
            .build();
    Result result = Stopwatch.requireFinished(evaluator.minimize(objective, start));
    String constraints = objective.constraints(start.length);
    return String.format(Locale.ROOT, "f %.9e; |g| %.9e", result.f(), result.gradientNorm())
        + (constraints.isEmpty() ? "" : "; " + constraints);
  }

  /** The bounds and weights in a problem's signature; empty if it has none. */
  public static String constraints(String signature) {
    String[] parts = signature.split("; ", 3);
    return parts.length == 3 ? parts[2] : "";
  }

  /** A method's signature without its hash. */
  public static String words(String signature) {
    return HASH.matcher(signature).replaceFirst("");
  }

  /**
   * Whether two signatures are of one method. The words are for people and may change between
   * releases, so only the hash counts, and the values of the constants, which the probe may miss.
   */
  static boolean sameMethod(String one, String other) {
    return hash(one).equals(hash(other)) && constants(one).equals(constants(other));
  }

  private static String hash(String signature) {
    return signature.substring(words(signature).length());
  }

  private static List<Double> constants(String signature) {
    return NUMBER
        .matcher(words(signature))
        .results()
        .map(number -> Double.valueOf(number.group()))
        .sorted()
        .toList();
  }
}
