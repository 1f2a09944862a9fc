package dev.conjugo.compare.internal.campaign;

import dev.conjugo.Method;
import dev.conjugo.Minimizer;
import dev.conjugo.Norm;
import dev.conjugo.Objective;
import dev.conjugo.Result;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * Tells methods and problems apart. A built-in method is known by its id, options, constants and
 * revision. A user's code is known by what it does, since its name stays when it is edited.
 */
public final class Signatures {
  /** Curved and badly scaled enough that a hybrid takes each of its branches. */
  private static final String PROBE = "sum(i=1..n-1: 10*i*(x[i+1] - x[i]^2)^2 + (1 - x[i])^2)";

  private static final int PROBE_SIZE = 12;

  /** So few that rounding does not reach the digits that count. */
  private static final int PROBE_ITERATIONS = 20;

  /** Raise a method's when its steps change by more than rounding. The others are at 1. */
  private static final Map<String, Integer> REVISIONS = Map.of();

  private static final String AUTO = "chosen for each problem";

  /** The first two releases wrote eight digits in place of a revision; theirs was 1. */
  private static final Pattern TAG =
      Pattern.compile(" #(?:r(?<revision>\\d+)(?:-\\p{XDigit}{8})?|\\p{XDigit}{8})$");

  private static final Pattern OPTION =
      Pattern.compile("restart|dense|as-printed|preconditioner|multigrid|first trial [\\w-]+");
  private static final Pattern SEARCH = Pattern.compile(", ([a-z-]+)(?: \\(|$| with )");
  private static final Pattern NUMBER =
      Pattern.compile("(?<![\\w.])-?\\d+(\\.\\d+)?([eE][-+]?\\d+)?");

  private Signatures() {}

  /**
   * The method in words, its revision, and for a user's code a hash of where it gets on a fixed
   * problem.
   */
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
    String words = result.method().equals(Method.AUTO.id()) ? ofAuto(probe) : result.algorithm();
    boolean builtIn =
        Method.all().stream().anyMatch(known -> known.id().equals(result.method()))
            && !words.contains("the user's");
    return "%s #r%s%s"
        .formatted(
            words.replaceAll("\\p{Cntrl}", " "),
            REVISIONS.getOrDefault(result.method(), 1),
            builtIn
                ? ""
                : "-%08x".formatted(String.format(Locale.ROOT, "%.4e", result.f()).hashCode()));
  }

  /** What it would run shows the options that it was given. */
  private static String ofAuto(Minimizer auto) {
    Objective probe = Objective.formula(PROBE);
    String usual =
        Minimizer.builder().backend("scalar").build().explain(probe, PROBE_SIZE).algorithm();
    String own = auto.explain(probe, PROBE_SIZE).algorithm();
    return own.equals(usual) ? AUTO : AUTO + ", as " + own;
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

  /** A method's signature without its revision. */
  public static String words(String signature) {
    return TAG.matcher(signature).replaceFirst("");
  }

  /** Whether a saved signature is of this method. Wording and rounding may have changed since. */
  static boolean sameMethod(String present, String saved) {
    Matcher now = TAG.matcher(present);
    Matcher then = TAG.matcher(saved);
    if (!now.find() || !then.find()) {
      return present.equals(saved);
    }
    boolean released = then.group("revision") == null;
    List<String> search = found(SEARCH, saved);
    return (released ? now.group("revision").equals("1") : now.group().equals(then.group()))
        && present.split("[ ,]", 2)[0].equals(saved.split("[ ,]", 2)[0])
        && ((released && saved.startsWith(AUTO))
            || (constants(present).equals(constants(saved))
                && present.startsWith(AUTO + ",") == saved.startsWith(AUTO + ",")
                && found(OPTION, present).equals(found(OPTION, saved))
                && (search.isEmpty() || search.equals(found(SEARCH, present)))));
  }

  private static List<String> found(Pattern pattern, String signature) {
    return pattern
        .matcher(words(signature))
        .results()
        .map(match -> match.group(match.groupCount()))
        .toList();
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
