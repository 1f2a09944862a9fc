package dev.conjugo.kernels.internal.ir;

import static org.assertj.core.api.Assertions.assertThat;

import dev.conjugo.kernels.internal.engine.Engine;
import dev.conjugo.kernels.internal.engine.Vector;
import dev.conjugo.kernels.internal.host.ScalarBackend;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.function.DoubleBinaryOperator;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The written-out functions against StrictMath, which shares no code with them. */
class ElementaryFunctionsTest {
  private static final int SAMPLES = Integer.getInteger("conjugo.test.samples", 60_000);
  private static final double ULPS = 2;
  private static final double[] EDGES = {
    0,
    Double.MIN_VALUE,
    Double.MIN_NORMAL,
    0x1p-1000,
    1e-17,
    0.5,
    1,
    2,
    3,
    1e15 + 1,
    Math.PI / 2,
    Math.PI,
    709.782712893384,
    710.4758600739439,
    711,
    745.13,
    746,
    0x1p40,
    0x1.6ac5b262ca1ffp849,
    Double.MAX_VALUE,
    Double.POSITIVE_INFINITY,
    Double.NaN
  };

  private static final Map<Op, DoubleBinaryOperator> STRICT =
      Map.ofEntries(
          unary(Op.EXP, StrictMath::exp),
          unary(Op.EXPM1, StrictMath::expm1),
          unary(Op.LOG, StrictMath::log),
          unary(Op.LOG1P, StrictMath::log1p),
          unary(Op.LOG10, StrictMath::log10),
          unary(Op.SIN, StrictMath::sin),
          unary(Op.COS, StrictMath::cos),
          unary(Op.TAN, StrictMath::tan),
          unary(Op.ASIN, StrictMath::asin),
          unary(Op.ACOS, StrictMath::acos),
          unary(Op.ATAN, StrictMath::atan),
          unary(Op.SINH, StrictMath::sinh),
          unary(Op.COSH, StrictMath::cosh),
          unary(Op.TANH, StrictMath::tanh),
          Map.entry(Op.POW, ElementaryFunctionsTest::power),
          // The sign of a zero does not choose the side of the cut.
          Map.entry(Op.ATAN2, (y, x) -> StrictMath.atan2(y + 0, x + 0)),
          Map.entry(
              Op.HYPOT,
              (a, b) -> Double.isNaN(a) || Double.isNaN(b) ? Double.NaN : StrictMath.hypot(a, b)));

  private static Map.Entry<Op, DoubleBinaryOperator> unary(Op op, DoubleUnaryOperator function) {
    return Map.entry(op, (a, unused) -> function.applyAsDouble(a));
  }

  /**
   * Past an exponent of 2^31, StrictMath is itself hundreds of ulp out. Its base is then so near 1
   * that short series do.
   */
  private static double power(double a, double b) {
    double strict = StrictMath.pow(a, b);
    if (Math.abs(b) < 0x1p31 || strict == 0 || !Double.isFinite(strict)) {
      return strict;
    }
    var digits = new MathContext(40);
    var gap = new BigDecimal(1 - Math.abs(a));
    BigDecimal log = BigDecimal.ZERO;
    for (int k = 1; k < 6; k++) {
      log = log.subtract(gap.pow(k).divide(BigDecimal.valueOf(k), digits));
    }
    BigDecimal small = log.multiply(new BigDecimal(b * 0x1p-20), digits);
    BigDecimal root = BigDecimal.ONE;
    for (int k = 8; k > 0; k--) {
      root = BigDecimal.ONE.add(root.multiply(small).divide(BigDecimal.valueOf(k), digits));
    }
    return Math.copySign(root.pow(1 << 20, digits).doubleValue(), strict);
  }

  static Set<Op> functions() {
    return EnumSet.copyOf(STRICT.keySet());
  }

  @ParameterizedTest
  @MethodSource("functions")
  void eachIsWithinTwoUlpOverItsWholeRange(Op op) {
    var random = new Random(1);
    double[] a = DoubleStream.generate(() -> sample(random)).limit(SAMPLES).toArray();
    double[] b = Arrays.stream(a).map(first -> second(op, first, random)).toArray();
    int count = 2 * EDGES.length;
    for (int k = 0; k < count * count; k++) {
      a[k] = edge(k / count);
      b[k] = edge(k % count);
    }
    double[] actual = byEngine(op, a, b);
    for (int k = 0; k < SAMPLES; k++) {
      double expected = STRICT.get(op).applyAsDouble(a[k], b[k]);
      if (Double.compare(actual[k], expected) != 0
          && !(Double.isFinite(expected)
              && Math.abs(actual[k] - expected) <= ULPS * Math.ulp(expected))) {
        assertThat(actual[k]).as("%s of %s and %s", op, a[k], b[k]).isEqualTo(expected);
      }
    }
  }

  @Test
  void aPowerThatIsADoubleIsExact() {
    for (int base = -300; base <= 300; base++) {
      double power = 1;
      for (int exponent = 0; Math.abs(power) < 0x1p53 && exponent < 60; exponent++, power *= base) {
        assertThat(Expansion.apply(Op.POW, base, exponent) + 0).isEqualTo(power + 0);
      }
      assertThat(Expansion.apply(Op.POW, base * base, 0.5)).isEqualTo(Math.abs(base));
    }
    for (int exponent = -1074; exponent < 1024; exponent++) {
      assertThat(Expansion.apply(Op.POW, 2, exponent)).isEqualTo(Math.scalb(1.0, exponent));
      assertThat(Expansion.apply(Op.LOG2, Math.scalb(1.0, exponent), 0)).isEqualTo(exponent);
    }
  }

  @Test
  void theValuesAtRoundArgumentsAreExact() {
    assertThat(Stream.of(Op.EXP, Op.COS, Op.COSH)).allMatch(op -> Expansion.apply(op, 0, 0) == 1);
    assertThat(Stream.of(Op.LOG, Op.ACOS)).allMatch(op -> Expansion.apply(op, 1, 0) == 0);
    assertThat(IntStream.range(0, 100_000))
        .allMatch(i -> Op.COS.apply(Math.PI * i, 0, 0) == 1 - 2 * (i % 2));
    assertThat(4 * Op.ATAN.apply(1, 0, 0)).isEqualTo(Math.PI);
  }

  /** The values are rounded from 50 digits. StrictMath misses each by an ulp. */
  @Test
  void constantsHaveTheClosestRounding() {
    assertThat(Op.EXP.apply(1, 0, 0)).isEqualTo(Math.E);
    assertThat(Op.LOG.apply(3, 0, 0)).isEqualTo(1.0986122886681098);
    assertThat(Op.POW.apply(125, 1.0 / 3, 0)).isEqualTo(4.999999999999999);
  }

  @Test
  void theEmulatedMultiplyAddRoundsOnce() {
    var random = new Random(1);
    for (int k = 0; k < 5 * SAMPLES; k++) {
      // Short factors make ties, and a nearly opposite addend brings out the product's last bits.
      double a = k % 3 == 0 ? 1 + random.nextInt(99) * 0x1p-27 : sample(random);
      double b = k % 3 == 0 ? 1 + random.nextInt(99) * 0x1p-26 : sample(random);
      double c =
          k % 2 == 0
              ? -a * b * (1 + Math.scalb(random.nextGaussian(), -random.nextInt(60)))
              : sample(random);
      assertThat(Double.compare(FusedMultiplyAdd.emulated(a, b, c), Math.fma(a, b, c))).isZero();
    }
  }

  private static double edge(int number) {
    return EDGES[number / 2] * (number % 2 == 0 ? 1 : -1);
  }

  private static double sample(Random random) {
    double unit = random.nextDouble(-1, 1);
    return switch (random.nextInt(8)) {
      case 0 -> Double.longBitsToDouble(random.nextLong());
      case 1 -> Math.scalb(unit, random.nextInt(-60, 60));
      case 2 -> Math.signum(unit) + Math.scalb(random.nextDouble(-1, 1), -random.nextInt(54));
      case 3 -> Math.PI / 2 * Math.rint(Math.scalb(unit, random.nextInt(50)));
      case 4 -> 750 * unit;
      case 5 -> 25 * unit;
      case 6 -> 3 * unit;
      default -> unit;
    };
  }

  /** Most powers are to be neither 0 nor infinite, and most pairs of like size. */
  private static double second(Op op, double first, Random random) {
    if (random.nextInt(4) == 0) {
      return sample(random);
    }
    double exponent = random.nextDouble(-750, 750) / Math.log(Math.abs(first));
    return op != Op.POW
        ? first * random.nextDouble(-3, 3)
        : first < 0 ? Math.rint(exponent) : exponent;
  }

  private static double[] byEngine(Op op, double[] a, double[] b) {
    var graph = new Graph();
    Expr value =
        Op.functions().contains(op)
            ? graph.load(0, 0).apply(op)
            : graph.load(0, 0).apply(op, graph.load(1, 0));
    try (Engine engine = new ScalarBackend().open(1)) {
      Vector[] arrays = {engine.adopt(a), engine.adopt(b), engine.allocate(a.length)};
      engine
          .compile(
              List.of(
                  new Step.Sweep(List.of(new LoopBuilder().store(2, 0, value).over(0, a.length)))))
          .run(arrays, new double[0]);
      return engine.fetch(arrays[2]);
    }
  }
}
