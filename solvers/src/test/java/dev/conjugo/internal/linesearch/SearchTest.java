package dev.conjugo.internal.linesearch;

import static org.assertj.core.api.Assertions.assertThat;

import dev.conjugo.internal.linesearch.Conditions.Kind;
import dev.conjugo.kernels.internal.numerics.workspace.Trial;
import java.util.Map;
import java.util.Random;
import java.util.function.DoubleUnaryOperator;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class SearchTest {
  private record Curve(DoubleUnaryOperator f, DoubleUnaryOperator slope) implements LineFunction {
    @Override
    public Trial probe(double a) {
      double s = slope.applyAsDouble(a);
      return new Trial(a, f.applyAsDouble(a), s, s * s, 0, 0, Math.abs(s));
    }

    @Override
    public boolean converged(Trial trial) {
      return false;
    }

    @Override
    public boolean isUnbounded(Trial trial) {
      return false;
    }
  }

  private static Curve random(Random random) {
    double c = random.nextDouble(1.5, 6);
    double w = random.nextDouble(1, 20);
    return switch (random.nextInt(6)) {
      case 0 -> new Curve(a -> (a - c) * (a - c), a -> 2 * (a - c));
      case 1 -> new Curve(a -> Math.pow(a - c, 4), a -> 4 * Math.pow(a - c, 3));
      case 2 -> new Curve(a -> Math.exp(a) - c * a, a -> Math.exp(a) - c);
      case 3 -> new Curve(a -> -Math.log(c - a) - a, a -> 1 / (c - a) - 1);
      case 4 -> new Curve(a -> Math.hypot(a - c, 1 / w), a -> (a - c) / Math.hypot(a - c, 1 / w));
      default ->
          new Curve(
              a -> (a - c) * (a - c) + Math.cos(w * a), a -> 2 * (a - c) - w * Math.sin(w * a));
    };
  }

  @ParameterizedTest
  @EnumSource(Kind.class)
  void theAcceptedStepMeetsTheConditionsFromAnyFirstStep(Kind kind) {
    var random = new Random(7);
    for (int round = 0; round < 3000; round++) {
      Curve curve = random(random);
      Conditions c = Conditions.of(kind);
      if (c.constants().containsKey("sigma")) {
        c =
            c.with(
                Map.of(
                    "rho", random.nextDouble(1e-4, 0.04), "sigma", random.nextDouble(0.05, 0.95)));
      }
      Trial origin = curve.probe(0);
      LineSearchResult ending =
          new BracketingSearch(curve, c, origin, 16 * Math.ulp(origin.f()), 1)
              .run(Math.pow(10, random.nextDouble(-6, 6)), random.nextBoolean());
      Trial at = ending.trial();
      double slope = at.gd() / -origin.gd();
      boolean decreases = at.f() <= origin.f() + c.rho() * at.step() * origin.gd();
      if (ending.kind() == LineSearchResult.Kind.CUT_SHORT) {
        assertThat(decreases && Double.isNaN(curve.probe(at.step() / 0.89).f())).isTrue();
        continue;
      }
      boolean holds =
          switch (kind) {
            case WOLFE -> decreases && slope >= -c.sigma();
            case STRONG_WOLFE -> decreases && Math.abs(slope) <= c.sigma();
            case GENERALIZED_WOLFE -> decreases && slope >= -c.sigma() && slope <= c.sigma1();
            case APPROXIMATE_WOLFE ->
                at.f() <= origin.f() + 1e-6 * Math.abs(origin.f())
                    && slope >= -c.sigma()
                    && slope <= 1 - 2 * c.rho();
            case EXACT -> at.f() < origin.f() && Math.abs(slope) <= 1e-10;
            case ARMIJO -> decreases;
          };
      assertThat(ending.kind())
          .as("round %s: %s", round, ending)
          .isEqualTo(LineSearchResult.Kind.ACCEPTED);
      assertThat(holds).as("round %s: %s", round, ending).isTrue();
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"WOLFE", "STRONG_WOLFE", "GENERALIZED_WOLFE", "APPROXIMATE_WOLFE", "EXACT"})
  void theSlopeDecidesWhereTheValueIsAllNoise(Kind kind) {
    for (int seed = 0; seed < 300; seed++) {
      var random = new Random(seed);
      var curve = new Curve(a -> 1e-9 * random.nextGaussian(), a -> 1e-13 * (a - 1));
      Conditions c = Conditions.of(kind);
      LineSearchResult ending =
          new BracketingSearch(curve, c, curve.probe(0), 0, 0).run(0.03 * (1 + seed), false);
      assertThat(ending.kind()).as("seed %s", seed).isEqualTo(LineSearchResult.Kind.ACCEPTED);
      assertThat(ending.trial().step() - 1).isBetween(-c.fall(), c.rise());
    }
  }
}
