package dev.conjugo.cpu.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.conjugo.selftest.internal.Check;
import dev.conjugo.selftest.internal.Conformance;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class SimdConformanceTest {
  static List<Check> checks() {
    return Conformance.checks();
  }

  @ParameterizedTest
  @MethodSource("checks")
  void vectorCodeConforms(Check check) {
    assertThat(check.run(() -> SimdBackend.open(3, VectorRuntime.lanes(), true))).isEmpty();
  }

  @ParameterizedTest
  @MethodSource("checks")
  void theBackendAsUsersOpenItConforms(Check check) {
    assertThat(check.run(() -> new SimdBackend().open(2))).isEmpty();
  }
}
