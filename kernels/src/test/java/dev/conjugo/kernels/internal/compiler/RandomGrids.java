package dev.conjugo.kernels.internal.compiler;

import dev.conjugo.kernels.internal.data.Data;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Seeded energies on grids of any shape, with each way of writing a boundary and several fields.
 */
public final class RandomGrids {
  /** How a node beyond the edge is written. */
  enum Boundary {
    ZERO,
    DATA,
    CLAMPED,
    MIRRORED,
    PERIODIC,
    /** No node is beyond: each direction has a sum of its own. */
    SEPARATE_SUMS,
    /** One sum over all nodes, which finds their coordinates by floor and mod. */
    ONE_SUM
  }

  private static final int[] SIDES = {1, 2, 3, 5, 9, 12, 17, 26, 33};
  private static final List<String> AXES = List.of("i", "j", "k");

  private final Random random;
  private final Boundary boundary;
  private final int[] sides;
  private final int fields;
  private final boolean interleaved;

  private RandomGrids(Random random, Boundary boundary, int[] sides) {
    this.random = random;
    this.boundary = boundary;
    this.sides = sides;
    fields = random.nextBoolean() ? 1 : 2 + random.nextInt(2);
    interleaved = random.nextBoolean();
  }

  public static Model sample(int seed) {
    var random = new Random(seed * 0x9E3779B97F4A7C15L);
    int rank = seed % 3 == 0 ? 3 : 2;
    int[] sides =
        random.ints(rank, 0, SIDES.length - (rank == 3 ? 2 : 0)).map(k -> SIDES[k]).toArray();
    return sample(seed, Boundary.values()[seed % Boundary.values().length], sides);
  }

  static Model sample(int seed, Boundary boundary, int... sides) {
    return new RandomGrids(new Random(seed * 0x9E3779B97F4A7C15L), boundary, sides).model();
  }

  private Model model() {
    int nodes = stride(sides.length);
    String energy =
        boundary == Boundary.SEPARATE_SUMS
            ? separateSums()
            : boundary == Boundary.ONE_SUM ? oneSum() : nest(term(AXES, -1), -1);
    String text =
        "%s + sum(m=1..n: %s)/3 where v(c, %s) = %s"
            .formatted(
                energy,
                oneOf("x[m]^4", "y[m]*x[m]", "exp(x[m])"),
                String.join(", ", AXES.subList(0, sides.length)),
                node());
    return new Model(
        text, fields * nodes, Map.of("y", Data.of(RandomFormulas.point(4, fields * nodes + 200))));
  }

  private String separateSums() {
    return join(" + ", axis -> nest(term(AXES, axis), axis));
  }

  private String oneSum() {
    List<String> coordinates =
        IntStream.range(0, sides.length)
            .mapToObj(axis -> "mod(floor((m - 1)/%d), %d) + 1".formatted(stride(axis), sides[axis]))
            .toList();
    return "sum(m=1..%d: %s)".formatted(stride(sides.length), term(coordinates, -1));
  }

  /** The sums in any order, with one term less along an axis if one is given. */
  private String nest(String term, int shortened) {
    var order = new ArrayList<>(IntStream.range(0, sides.length).boxed().toList());
    Collections.shuffle(order, random);
    for (int axis : order) {
      int first = boundary == Boundary.ZERO || boundary == Boundary.DATA ? 0 : 1;
      term =
          "sum(%s=%d..%d: %s)"
              .formatted(AXES.get(axis), first, sides[axis] - (axis == shortened ? 1 : 0), term);
    }
    return term;
  }

  /** An energy of the differences along one axis, or along all. */
  private String term(List<String> at, int only) {
    String squares =
        join(
            " + ",
            axis -> {
              int field = random.nextInt(fields);
              int reach = only < 0 ? List.of(1, 1, 1, -1, 2).get(random.nextInt(5)) : 1;
              return only >= 0 && axis != only
                  ? "0"
                  : "((%s - %s)/0.7)^2"
                      .formatted(use(field, at, axis, reach), use(field, at, axis, 0));
            });
    String weight =
        oneOf(
            "1.5",
            "(2 + cos(%s))".formatted(at.get(0)),
            "y[%s + 1]".formatted(at.get(1)),
            "sin(y[%s + 2*(%s) + 1])".formatted(at.get(0), at.get(1)));
    String energy =
        oneOf("(%s)", "sqrt(1 + %s)", "log(2 + %s)", "if(%1$s < 1, (%1$s)/2, sqrt(%1$s) - 1/2)")
            .formatted(squares);
    return "%s*%s + %s*%s".formatted(weight, energy, use(0, at, 0, 0), use(fields - 1, at, 0, 0));
  }

  private String use(int field, List<String> at, int moved, int reach) {
    return "v(%d, %s)"
        .formatted(field, join(", ", axis -> at.get(axis) + (axis == moved ? " + " + reach : "")));
  }

  private String node() {
    String node =
        join(
            " + ",
            axis -> "%d*(%s - 1)".formatted(stride(axis), folded(AXES.get(axis), sides[axis])));
    String read =
        interleaved
            ? "x[1 + c + %d*(%s)]".formatted(fields, node)
            : "x[1 + c*%d + %s]".formatted(stride(sides.length), node);
    String inside =
        join(" and ", axis -> "%1$s >= 1 and %1$s <= %2$d".formatted(AXES.get(axis), sides[axis]));
    return switch (boundary) {
      case ZERO, ONE_SUM -> "if(%s, %s, 0)".formatted(inside, read);
      case DATA -> "if(%s, %s, y[i + j + 3])".formatted(inside, read);
      default -> read;
    };
  }

  private String folded(String coordinate, int side) {
    return switch (boundary) {
      case CLAMPED -> "max(1, min(%d, %s))".formatted(side, coordinate);
      case MIRRORED -> "max(1, %1$d - abs(%1$d - 1 - abs(%2$s - 1)))".formatted(side, coordinate);
      case PERIODIC -> "mod(%s - 1, %d) + 1".formatted(coordinate, side);
      default -> coordinate;
    };
  }

  private int stride(int axis) {
    return Arrays.stream(sides, 0, axis).reduce(1, (product, side) -> product * side);
  }

  private String join(String separator, IntFunction<String> ofAxis) {
    return IntStream.range(0, sides.length).mapToObj(ofAxis).collect(Collectors.joining(separator));
  }

  private String oneOf(String... choices) {
    return choices[random.nextInt(choices.length)];
  }
}
