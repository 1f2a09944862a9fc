package dev.conjugo.internal.linesearch;

import static org.assertj.core.api.Assertions.assertThat;

import dev.conjugo.kernels.internal.numerics.workspace.Trial;
import org.junit.jupiter.api.Test;

/** Rounding hides f, and the slope jumps from -1 to 10: no step is both low enough and flat. */
class BentLineTest {
  private static final double JUMP = 0.3;

  /** A variable reaches its bound at this step. */
  private record Line(double bend) implements LineFunction {
    @Override
    public Trial probe(double step) {
      return new Trial(step, 1e22, step < JUMP ? -1 : 10, 1, 0, 1, 1);
    }

    @Override
    public boolean converged(Trial trial) {
      return false;
    }

    @Override
    public boolean isUnbounded(Trial trial) {
      return false;
    }

    @Override
    public boolean mayBend() {
      return true;
    }

    @Override
    public boolean bendsBetween(double shorter, double longer) {
      return shorter < bend && bend <= longer;
    }
  }

  @Test
  void aJumpWhereAVariableStopsIsAStep() {
    LineSearchResult found = search(new Line(JUMP));
    assertThat(found.kind()).isEqualTo(LineSearchResult.Kind.ACCEPTED);
    assertThat(found.trial().step()).isBetween(JUMP, JUMP + 1e-12);
  }

  @Test
  void anyOtherJumpIsAKinkOfTheFunction() {
    assertThat(search(new Line(0.1)).kind()).isEqualTo(LineSearchResult.Kind.KINK);
  }

  private static LineSearchResult search(Line line) {
    return new BracketingSearch(line, Conditions.TIGHT, line.probe(0), 1e7, Double.NaN)
        .run(1, false);
  }
}
