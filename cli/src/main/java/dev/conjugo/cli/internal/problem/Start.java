package dev.conjugo.cli.internal.problem;

import dev.conjugo.Objective;
import dev.conjugo.compare.TestProblem;
import dev.conjugo.data.DataFile.Part;
import dev.conjugo.internal.Text;
import dev.conjugo.kernels.FormulaException;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A starting point that need not have been made yet.
 *
 * @param file its values, if the text names a file
 * @param base makes the point that is then perturbed
 */
public record Start(String text, @Nullable Part file, double perturbation, TestProblem base) {
  public static Start standard(TestProblem builtIn, double perturbation) {
    return new Start(builtIn.description().orElseThrow().start(), null, perturbation, builtIn);
  }

  /** The start that {@code --start} gives, which is 0 if the option is absent. */
  public static Start given(
      @Nullable String option, @Nullable Part file, double perturbation, Objective objective) {
    String text = Objects.requireNonNullElse(option, "0");
    TestProblem base =
        file == null
            ? TestProblem.of("formula", objective, text)
            : TestProblem.of("formula", objective, n -> file.vector());
    return new Start(text, file, perturbation, base);
  }

  public double[] point(int n) {
    if (file != null && perturbation == 0) {
      return file.vector(); // Spares a copy, which may be gigabytes.
    }
    try {
      return base.perturbed(perturbation).start(n);
    } catch (FormulaException e) {
      throw new IllegalArgumentException(
          "--start is no file, and not a valid list or formula in i and n. " + e.getMessage(), e);
    }
  }

  @Override
  public String toString() {
    String source = file == null ? text : file.toString();
    return perturbation == 0 ? source : source + ", plus " + Text.exact(perturbation) + " sin(i)";
  }
}
