package dev.conjugo.cli.internal.problem;

import dev.conjugo.Objective;
import dev.conjugo.Unknown;
import dev.conjugo.compare.TestProblem;
import dev.conjugo.data.DataFile.Part;
import dev.conjugo.internal.Text;
import dev.conjugo.kernels.internal.compiler.syntax.Lexer;
import dev.conjugo.kernels.internal.data.Data;
import dev.conjugo.kernels.internal.data.DenseData;
import dev.conjugo.problems.internal.Starts;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.StringJoiner;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A starting point that need not have been made yet. It is 0 where nothing below gives it.
 *
 * @param whole the start of all of x, if one is given
 * @param named else those of single unknowns, each by its name and any indices, as in u[i, j]
 * @param builtIn whose own start holds for the rest
 */
public record Start(
    @Nullable GivenValues whole,
    Map<String, GivenValues> named,
    @Nullable TestProblem builtIn,
    double perturbation,
    Map<String, Part> data,
    long seed) {

  /** The values of all of x, if they come from a file. */
  public @Nullable Part file() {
    return whole == null ? null : whole.file();
  }

  public Stream<GivenValues> given() {
    return Stream.concat(Stream.ofNullable(whole), named.values().stream());
  }

  public double[] point(Objective objective, int n) {
    double[] x =
        whole != null
            ? point(whole, "", List.of("i"), List.of(n))
            : builtIn != null ? builtIn.start(n) : new double[n];
    var started = new HashSet<String>();
    named.forEach(
        (head, values) -> {
          Unknown unknown = find("--start", unknownIn(head), objective.unknowns(n));
          if (!started.add(unknown.name())) {
            throw new IllegalArgumentException("--start gives '" + unknown.name() + "' twice.");
          }
          System.arraycopy(
              point(values, unknown.name(), indices(head, unknown), unknown.shape()),
              0,
              x,
              unknown.offset(),
              unknown.size());
        });
    // A file's array is shared, and a copy may be gigabytes.
    return Starts.perturb(file() != null && perturbation != 0 ? x.clone() : x, perturbation);
  }

  public static String unknownIn(String head) {
    return head.split("\\[", 0)[0].strip();
  }

  private static List<String> indices(String head, Unknown unknown) {
    int open = head.indexOf('[');
    List<String> names =
        open < 0
            ? List.of("i")
            : Stream.of(head.substring(open + 1).replace("]", "").split(",", -1))
                .map(String::strip)
                .toList();
    if (!names.stream().allMatch(Lexer::isName)
        || Set.copyOf(names).size() < names.size()
        || (names.size() != 1 && names.size() != unknown.shape().size())) {
      throw new IllegalArgumentException(
          "--start %s: %s has the shape %s, so give it one index, or a different name for each."
              .formatted(head, unknown.name(), unknown.shape()));
    }
    return names;
  }

  /** Each unknown draws from a sequence of its own, so that the other starts do not change it. */
  private double[] point(
      GivenValues values, String name, List<String> indices, List<Integer> shape) {
    var arrays = new HashMap<String, Data>();
    data.forEach(
        (array, part) -> {
          if (values.mentions(array) && !part.isSparse()) {
            int[] extents = part.shape();
            arrays.put(
                array,
                extents.length < 2
                    ? Data.of(part.vector())
                    : new DenseData(Arrays.stream(extents).boxed().toList(), part.vector()));
          }
        });
    var random =
        new Random(
            new SplittableRandom(new SplittableRandom(seed).nextLong() + name.hashCode())
                .nextLong());
    return values.point(indices, shape, arrays, random);
  }

  static Unknown find(String option, String name, List<Unknown> unknowns) {
    List<String> names = unknowns.stream().map(Unknown::name).toList();
    if (!names.contains(name)) {
      throw new IllegalArgumentException(
          "%s names '%s', but the unknowns are: %s."
              .formatted(option, name, String.join(", ", names)));
    }
    return unknowns.get(names.indexOf(name));
  }

  @Override
  public String toString() {
    var parts = new StringJoiner("; ");
    named.forEach((name, values) -> parts.add(name + " = " + values));
    String usual = builtIn == null ? "0" : builtIn.description().orElseThrow().start();
    parts.setEmptyValue(whole == null ? usual : whole.toString());
    return perturbation == 0
        ? parts.toString()
        : parts + ", plus " + Text.exact(perturbation) + " sin(i)";
  }
}
