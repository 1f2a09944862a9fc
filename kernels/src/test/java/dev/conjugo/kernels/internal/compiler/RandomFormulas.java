package dev.conjugo.kernels.internal.compiler;

import static dev.conjugo.kernels.internal.compiler.RandomTerm.N;
import static dev.conjugo.kernels.internal.compiler.RandomTerm.data;
import static dev.conjugo.kernels.internal.compiler.RandomTerm.ifLess;
import static dev.conjugo.kernels.internal.compiler.RandomTerm.loop;
import static dev.conjugo.kernels.internal.compiler.RandomTerm.number;
import static dev.conjugo.kernels.internal.compiler.RandomTerm.sum;
import static dev.conjugo.kernels.internal.compiler.RandomTerm.x;

import dev.conjugo.kernels.internal.compiler.bind.Formula;
import dev.conjugo.kernels.internal.data.Data;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;

/** Seeded random formulas of every structure, each valid at every n from 1 and linear in n. */
public final class RandomFormulas {
  /** The structures that a formula is a sum of. The first ten must take the fused path. */
  public enum Kind {
    DIAGONAL,
    BLOCKS,
    CHAIN,
    GUARDED,
    OFFSET,
    ARROW,
    GLOBAL,
    GRID,
    WINDOW,
    REVERSED,
    PREFIX,
    SCATTERED,
    RAGGED;

    public boolean fuses() {
      return compareTo(PREFIX) < 0;
    }
  }

  /** A formula, with an evaluation of it that shares no code with the compiler. */
  public static final class Sample {
    private final RandomTerm term;

    private Sample(RandomTerm term) {
      this.term = term;
    }

    public String text() {
      return term.text();
    }

    public Plan plan(int n) {
      return Verifier.plan(Formula.parse(text()).bind(n, Map.of(), Data.of(arrays(n))));
    }

    /** The value at x, then the slope along the direction. Quadratic in n for prefix sums. */
    public double[] valueAndSlope(double[] x, double[] direction) {
      RandomTerm.Dual result =
          term.at().apply(new RandomTerm.Point(x, direction, arrays(x.length), Map.of()));
      return new double[] {result.value(), result.slope()};
    }
  }

  private static final RandomTerm I = loop("i");
  private static final RandomTerm J = loop("j");
  private static final RandomTerm ONE = number(1);
  private static final RandomTerm ZERO = number(0);

  private final Random random;
  private final boolean transcendental;

  private RandomFormulas(long seed, boolean transcendental) {
    random = new Random(seed * 0x9E3779B97F4A7C15L);
    this.transcendental = transcendental;
  }

  /** A sum of one to three random structures. */
  public static Sample sample(long seed, boolean transcendental) {
    var formulas = new RandomFormulas(seed, transcendental);
    RandomTerm total = formulas.part(Kind.values()[Math.floorMod(seed, Kind.values().length)]);
    for (int more = formulas.random.nextInt(3); more > 0; more--) {
      total = total.plus(formulas.part(formulas.oneOf(List.of(Kind.values()))));
    }
    return new Sample(total);
  }

  public static Sample sample(long seed, Kind kind, boolean transcendental) {
    return new Sample(new RandomFormulas(seed, transcendental).part(kind));
  }

  /** Values between -1 and 1. */
  public static double[] point(long seed, int n) {
    return new Random(seed).doubles(n, -1, 1).toArray();
  }

  private static Map<String, double[]> arrays(int n) {
    double[] columns = new Random(n).ints(n, 1, n + 1).asDoubleStream().toArray();
    return Map.of("y", point(-n, n), "col", columns);
  }

  private RandomTerm part(Kind kind) {
    int w = 1 + random.nextInt(3);
    return switch (kind) {
      case DIAGONAL -> overAll(x(I), data("y", I), I.over(N));
      case BLOCKS -> blocks(2 + random.nextInt(4));
      case CHAIN ->
          sum(
              "i",
              number(2),
              N.plus(-w),
              term(x(I.plus(-1)), x(I), x(I.plus(w)), data("y", I.plus(1))));
      case GUARDED ->
          overAll(
              x(I),
              ifLess(number(w), I, x(I.plus(-w)), ZERO),
              ifLess(I, N, x(I.plus(1)), data("y", I)));
      case OFFSET ->
          sum("i", ONE, share(3), term(x(I), x(I.plus(share(3))), x(I.plus(share(3).times(2)))));
      case ARROW -> overAll(x(I), x(ONE), x(N)).plus(term(x(ONE), x(share(2).plus(1))));
      case GLOBAL ->
          term(x(N), overAll(x(I), mean("j", term(x(J), x(ONE)))).over(N), mean("j", term(x(J))));
      case GRID ->
          random.nextBoolean()
              ? grid(w + 2 + (random.nextBoolean() ? 0 : 15))
              : boundedGrid(w * w * w + 7, w);
      case WINDOW ->
          overAll(
              x(I),
              sum("j", ONE.max(I.plus(-w)), N.min(I.plus(1)), term(x(J), x(I), data("y", J))));
      case REVERSED -> overAll(x(N.plus(1).minus(I)), data("y", I), data("y", data("col", I)));
      case PREFIX ->
          overAll(
              x(I),
              sum("j", number(w), I, term(x(J))).over(N),
              sum("j", I.plus(w - 1), N, term(x(J), x(ONE)).over(I)).over(N));
      case SCATTERED ->
          overAll(x(I), x(I.times(w + 1).mod(N).plus(1)), x(data("col", I)), mean("j", x(J)));
      case RAGGED ->
          overAll(
              x(I),
              sum(
                  "j",
                  data("col", I),
                  N.min(data("col", I).plus(I.mod(number(4))).plus(-1)),
                  term(x(J), x(I), ragged())));
    };
  }

  private RandomTerm blocks(int size) {
    var reads = new ArrayList<>(List.of(data("y", I), data("y", I.times(size))));
    for (int k = 0; k <= size; k++) {
      reads.add(x(I.times(size).plus(1 - k)));
    }
    boolean linked = random.nextBoolean();
    if (!linked) {
      reads.remove(2);
    }
    return sum(
        "i",
        ONE,
        N.plus(linked ? -1 : 0).over(number(size)).floor(),
        term(reads.toArray(new RandomTerm[0])));
  }

  private RandomTerm grid(int side) {
    RandomTerm k = I.plus(J.plus(-1).times(side));
    RandomTerm cell =
        term(
            x(k),
            x(k.plus(1)),
            x(k.plus(side)),
            ifLess(ONE, J, x(k.plus(-side)), ZERO),
            data("y", k),
            data("y", J),
            I.over(number(side)));
    return sum(
        "j",
        ONE,
        share(side).plus(-1),
        data("y", J).times(sum("i", ONE, number(side - 1), cell)).plus(term(x(J.times(side)))));
  }

  /** Sums past the ends of each row, where the unknowns are taken to be 0. */
  private RandomTerm boundedGrid(int side, int overhang) {
    RandomTerm cell =
        term(inside(I, J, side), inside(I.plus(1), J, side), inside(I, J.plus(1), side));
    return sum("j", ZERO, share(side), sum("i", number(1 - overhang), number(side), cell));
  }

  private static RandomTerm inside(RandomTerm i, RandomTerm j, int side) {
    RandomTerm inRow =
        ifLess(ZERO, i, ifLess(i, number(side + 1), x(i.plus(j.plus(-1).times(side))), ZERO), ZERO);
    return ifLess(ZERO, j, ifLess(j, share(side).plus(1), inRow, ZERO), ZERO);
  }

  private RandomTerm ragged() {
    return sum("k", ONE, N.min(I.mod(number(3))), term(x(loop("k")), x(I)));
  }

  private RandomTerm overAll(RandomTerm... leaves) {
    return sum("i", ONE, N, term(leaves));
  }

  private static RandomTerm mean(String variable, RandomTerm term) {
    return sum(variable, ONE, N, term).over(N);
  }

  private static RandomTerm share(int parts) {
    return N.over(number(parts)).floor();
  }

  /** A smooth or piecewise smooth expression that uses every leaf. */
  private RandomTerm term(RandomTerm... leaves) {
    var pool = new ArrayList<>(List.of(leaves));
    pool.add(leaves[0].plus(random.nextInt(9) / 7.0 + 0.1));
    while (pool.size() > 1) {
      pool.add(
          bend(
              join(
                  pool.remove(random.nextInt(pool.size())),
                  pool.remove(random.nextInt(pool.size())))));
    }
    return pool.get(0);
  }

  private RandomTerm join(RandomTerm a, RandomTerm b) {
    return switch (random.nextInt(9)) {
      case 0, 1 -> a.plus(b);
      case 2 -> a.minus(b.times(0.7));
      case 3, 4, 5 -> a.times(b);
      case 6 -> a.over(positive(b));
      case 7 -> random.nextBoolean() ? a.min(b.plus(0.123)) : a.max(b.plus(-0.123));
      default -> transcendental ? positive(a).power(b.over(positive(b))) : a.plus(b).times(-0.5);
    };
  }

  private RandomTerm bend(RandomTerm a) {
    RandomTerm small = a.over(positive(a));
    return switch (random.nextInt(transcendental ? 16 : 8)) {
      case 0 -> a.times(0.5).power(2 + random.nextInt(2));
      case 1 -> positive(a).call("sqrt", Math::sqrt, v -> 0.5 / Math.sqrt(v));
      case 2 -> a.plus(0.0123).call("abs", Math::abs, Math::signum);
      case 3 -> ifLess(number(0.0321), a, a.call("sqrt", Math::sqrt, v -> 0.5 / Math.sqrt(v)), a);
      case 8 -> small.call("exp", Math::exp, Math::exp);
      case 9 -> positive(a).call("ln", Math::log, v -> 1 / v);
      case 10 -> a.call("sin", Math::sin, Math::cos);
      case 11 -> a.call("cos", Math::cos, v -> -Math.sin(v));
      case 12 -> a.call("tanh", Math::tanh, v -> 1 / Math.pow(Math.cosh(v), 2));
      case 13 -> a.call("atan", Math::atan, v -> 1 / (1 + v * v));
      case 14 -> small.call("tan", Math::tan, v -> 1 / Math.pow(Math.cos(v), 2));
      case 15 ->
          small.call("log1p", Math::log1p, v -> 1 / (1 + v)).call("expm1", Math::expm1, Math::exp);
      default -> a;
    };
  }

  private static RandomTerm positive(RandomTerm a) {
    return a.power(2).plus(1.5);
  }

  private <T> T oneOf(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }
}
