package dev.conjugo.selftest.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.conjugo.kernels.internal.engine.Engine;
import dev.conjugo.kernels.internal.engine.Pass;
import dev.conjugo.kernels.internal.engine.Vector;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.util.List;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class ConformanceTest {
  static List<Check> checks() {
    return Conformance.checks();
  }

  @ParameterizedTest
  @MethodSource("checks")
  void scalarPasses(Check check) {
    assertThat(check.run(Conformance::scalar)).isEmpty();
  }

  @Test
  @Tag("exhaustive")
  void sumsThatAreSlightlyOffAreCaught() {
    UnaryOperator<Pass> skewed =
        pass ->
            (Vector[] arrays, double[] registers) -> {
              double[] before = registers.clone();
              pass.run(arrays, registers);
              for (int r = 0; r < registers.length; r++) {
                registers[r] *= registers[r] == before[r] ? 1 : 1 + 1e-8;
              }
            };
    assertThat(ObjectiveChecks.all())
        .allSatisfy(
            check ->
                assertThat(check.run(() -> spoiled(skewed)))
                    .get()
                    .asString()
                    .contains("should be"));
  }

  @Test
  void passesThatDoNothingAreCaught() {
    UnaryOperator<Pass> idle = pass -> (arrays, registers) -> {};
    for (List<Check> group : List.of(OperationChecks.all(), StepChecks.all())) {
      assertThat(group).allSatisfy(check -> assertThat(check.run(() -> spoiled(idle))).isPresent());
    }
  }

  /** The scalar engine with each of its passes changed. */
  private static Engine spoiled(UnaryOperator<Pass> change) {
    Engine scalar = Conformance.scalar();
    return (Engine)
        Proxy.newProxyInstance(
            Engine.class.getClassLoader(),
            new Class<?>[] {Engine.class},
            (proxy, method, arguments) -> {
              try {
                Object result = method.invoke(scalar, arguments);
                return result instanceof Pass pass ? change.apply(pass) : result;
              } catch (InvocationTargetException failure) {
                throw failure.getCause();
              }
            });
  }
}
