package dev.conjugo.cli.internal.problem;

import dev.conjugo.data.DataFile.Part;
import dev.conjugo.kernels.FormulaException;
import dev.conjugo.kernels.internal.data.Data;
import dev.conjugo.problems.internal.Starts;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * One option's number, list or formula, or else what its file holds.
 *
 * @param parameters what {@code --set} gives, which a formula may use
 */
public record GivenValues(
    String option, String text, @Nullable Part file, Map<String, Double> parameters) {

  /** A finite value for each entry of an array. */
  double[] point(List<String> indices, List<Integer> shape, Map<String, Data> data, Random random) {
    return read(
        shape.stream().reduce(1, Math::multiplyExact),
        () -> Starts.of(text, indices, shape, parameters, data, random));
  }

  /** One value for all variables, or one for each. They may be infinite. */
  double[] bounds(int n) {
    return read(n, () -> Starts.bounds(option, text, n, parameters));
  }

  private double[] read(int n, Supplier<double[]> fromText) {
    if (file != null && file.vector().length != n) {
      throw new IllegalArgumentException(option + " has " + file + ", but n = " + n + ".");
    }
    try {
      return file != null ? file.vector() : fromText.get();
    } catch (FormulaException e) {
      throw new IllegalArgumentException(
          option + " is no file, and not a valid list or formula in i and n. " + e.getMessage(), e);
    }
  }

  /** Whether its formula or list has this name in it. */
  public boolean mentions(String name) {
    return file == null && List.of(text.split("[^\\p{L}_0-9]+", 0)).contains(name);
  }

  @Override
  public String toString() {
    return file == null ? text : file.toString();
  }
}
