package dev.conjugo.internal.gradientcheck;

import dev.conjugo.internal.gradientcheck.Findings.Component;
import dev.conjugo.internal.gradientcheck.Findings.Verdict;
import dev.conjugo.internal.gradientcheck.Sampler.Exhausted;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.ToDoubleBiFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Checks a gradient along a few random directions. Where one disagrees with the values, bisection
 * finds a wrong component, a difference in that variable alone confirms it, and the direction is
 * tried again without it.
 */
public final class GradientAudit {
  private static final int DIRECTIONS = 3;
  private static final int MOST_COMPONENTS = 8;

  private final Neighbourhood around;
  private final double[] x;
  private final Sampler sampler;
  private final List<Component> wrong = new ArrayList<>();
  private double resolution = Double.POSITIVE_INFINITY;
  private int agreeing;
  private int disagreeing;

  /** The range that is being bisected. */
  private RandomDirection suspect;

  private GradientAudit(
      ToDoubleBiFunction<double[], double[]> function, Neighbourhood around, int budget) {
    this.around = around;
    x = around.centre();
    sampler = new Sampler(function, around, budget);
    suspect = whole(0);
  }

  /**
   * Checks the function around a point x, which it leaves as it is. A right gradient takes about 30
   * evaluations, and each wrong component about 15 + 2 log2(n). It allocates three arrays like x.
   */
  public static Findings run(
      ToDoubleBiFunction<double[], double[]> function, Neighbourhood around, int maxEvaluations) {
    GradientAudit audit = new GradientAudit(function, around, maxEvaluations);
    try {
      return audit.examine();
    } catch (Exhausted e) {
      return audit.conclude(true);
    }
  }

  private Findings examine() throws Exhausted {
    double value = sampler.centre(Double.NaN);
    if (sampler.overwritten() >= 0) {
      return report(Verdict.WRONG, "The objective changes x[%d].", sampler.overwritten());
    }
    if (!Double.isFinite(value)) {
      return report(Verdict.INCONCLUSIVE, "The value at this point is %s.", value);
    }
    if (!nonFinite().isEmpty()) {
      return explainNonFinite();
    }
    for (int seed = 0; seed < DIRECTIONS && wrong.size() < MOST_COMPONENTS; seed++) {
      follow(seed);
    }
    return conclude(false);
  }

  private Findings explainNonFinite() throws Exhausted {
    List<Component> unwritten = nonFinite();
    sampler.centre(0);
    wrong.addAll(nonFinite());
    if (!wrong.isEmpty()) {
      Component first = wrong.get(0);
      return report(
          Verdict.WRONG,
          "The value is finite but gradient[%d] is %s.",
          first.index(),
          first.claimed());
    }
    wrong.addAll(unwritten);
    return report(
        Verdict.WRONG,
        "The objective skips gradient[%d] or adds to its old content; it must set every entry.",
        wrong.get(0).index());
  }

  private List<Component> nonFinite() {
    double[] gradient = sampler.gradient();
    return IntStream.range(0, x.length)
        .filter(i -> !Double.isFinite(gradient[i]))
        .limit(MOST_COMPONENTS)
        .mapToObj(i -> new Component(i, gradient[i], Double.NaN))
        .toList();
  }

  private void follow(int seed) throws Exhausted {
    while (wrong.size() < MOST_COMPONENTS) {
      Comparison comparison = Comparison.along(whole(seed), sampler);
      resolution = Math.min(resolution, comparison.threshold() / RandomDirection.SMALLEST_WEIGHT);
      if (!comparison.disagrees()) {
        agreeing += comparison.telling() || wrong.size() == x.length ? 1 : 0;
        return;
      }
      disagreeing++;
      suspect = whole(seed);
      bisect(comparison);
      if (!confirm()) {
        return;
      }
    }
  }

  /** Errors add up over the halves, so one half's difference usually tells the other's too. */
  private void bisect(Comparison whole) throws Exhausted {
    double error = whole.error();
    while (suspect.length() > 1) {
      int middle = suspect.from() + suspect.length() / 2;
      RandomDirection left = suspect.within(suspect.from(), middle);
      RandomDirection right = suspect.within(middle, suspect.to());
      double leftError = sampler.difference(left, whole.step()).error();
      double rightError = error - leftError;
      if (Math.max(Math.abs(leftError), Math.abs(rightError)) < whole.uncertainty()) {
        rightError = sampler.difference(right, whole.step()).error();
      }
      boolean goLeft = Math.abs(leftError) >= Math.abs(rightError);
      suspect = goLeft ? left : right;
      error = goLeft ? leftError : rightError;
    }
  }

  private boolean confirm() throws Exhausted {
    int i = suspect.from();
    RandomDirection axis = new RandomDirection(suspect.seed() + DIRECTIONS, i, i + 1, Set.of());
    Comparison alone = Comparison.along(axis, sampler);
    if (alone.disagrees()) {
      double claimed = sampler.gradient()[i];
      wrong.add(new Component(i, claimed, claimed + alone.error() / axis.at(i, around)));
      wrong.sort(Comparator.comparingInt(Component::index));
    }
    suspect = whole(0);
    return alone.disagrees();
  }

  private RandomDirection whole(int seed) {
    Set<Integer> found = wrong.stream().map(Component::index).collect(Collectors.toSet());
    return new RandomDirection(seed, 0, x.length, found);
  }

  private Findings conclude(boolean cutShort) {
    if (!wrong.isEmpty()) {
      boolean all = agreeing > 0 && disagreeing == wrong.size();
      return report(
          Verdict.WRONG,
          "The gradient is wrong: %s. %s",
          wrong.stream().map(GradientAudit::describe).collect(Collectors.joining("; ")),
          all ? "No other entry was found wrong." : "Other entries may be wrong too.");
    }
    if (disagreeing > 1 || suspect.length() < x.length) {
      return report(
          Verdict.WRONG,
          "The gradient disagrees with differences of the value, within gradient[%d..%d].",
          suspect.from(),
          suspect.to() - 1);
    }
    if (agreeing > 0 && disagreeing == 0) {
      return report(
          Verdict.CONSISTENT,
          "The gradient agrees with differences of the value, which resolve errors of about %.1e.",
          resolution);
    }
    return report(
        Verdict.INCONCLUSIVE,
        cutShort
            ? "The gradient could not be checked within the cap on evaluations."
            : "The gradient could not be checked: near this point the value is too coarsely"
                + " rounded, noisy, rough or not finite.");
  }

  private static String describe(Component c) {
    return String.format(
        Locale.ROOT,
        "gradient[%d] is %.7g but differences give %.7g",
        c.index(),
        c.claimed(),
        c.estimated());
  }

  @SuppressWarnings("AnnotateFormatMethod") // The annotation would be a dependency.
  private Findings report(Verdict verdict, String format, Object... arguments) {
    String message = String.format(Locale.ROOT, format, arguments);
    return new Findings(verdict, message, wrong, resolution, sampler.evaluations());
  }
}
