package dev.conjugo.gpu.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.conjugo.kernels.internal.engine.Engines;
import dev.conjugo.selftest.internal.Check;
import dev.conjugo.selftest.internal.Conformance;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

@NeedsDevice
class CudaConformanceTest {
  static List<Check> checks() {
    return Conformance.checks();
  }

  @ParameterizedTest
  @MethodSource("checks")
  void passes(Check check) {
    assertThat(run(check)).isEmpty();
  }

  @NeedsDevice(standIn = true)
  @ParameterizedTest
  @MethodSource("checks")
  @Tag("exhaustive")
  void passesOnASmallerGridWithBlocksAndWarpsReversed(Check check) {
    StandIn.set("threadsPerMultiprocessor", 768);
    StandIn.set("reversed", 1);
    assertThat(run(check)).isEmpty();
  }

  @NeedsDevice(standIn = true)
  @ParameterizedTest
  @ValueSource(ints = {StandIn.SM_90_DEVICE, StandIn.SM_120_DEVICE, StandIn.FUTURE_DEVICE})
  @Tag("exhaustive")
  void passesOnOtherArchitectures(int device) {
    StandIn.useDevice(device);
    long cubins = StandIn.get("cubins");
    assertThat(checks()).allSatisfy(check -> assertThat(run(check)).isEmpty());
    assertThat(StandIn.get("cubins") > cubins).isEqualTo(device != StandIn.FUTURE_DEVICE);
  }

  @Test
  @Tag("exhaustive")
  void passesAtSizesThatFillTheLargestDevices() {
    if (DeviceExtension.onStandIn()) {
      StandIn.set("multiprocessors", 132);
    }
    assertThat(Conformance.largeChecks()).allSatisfy(check -> assertThat(run(check)).isEmpty());
  }

  private static Optional<String> run(Check check) {
    return check.run(() -> Engines.open("cuda", 2));
  }
}
