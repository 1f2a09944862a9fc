package dev.conjugo;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Format 1's files were written by release 0.1.0 itself. No fixture may ever be made anew. */
class OldCheckpointsTest {
  @TempDir Path folder;

  static Stream<Arguments> fixtures() {
    return Stream.of("format-1", "format-2")
        .flatMap(
            format -> Stream.of(CheckpointCase.values()).map(solve -> Arguments.of(format, solve)));
  }

  @ParameterizedTest
  @MethodSource("fixtures")
  void resumesFromItsPointAndCountsToTheMinimum(String format, CheckpointCase solve)
      throws IOException {
    Path file = unpacked(format, solve);
    Result saved = solve.builder().maxIterations(0).build().resume(solve.objective(), file);
    assertThat(saved.iterations()).isEqualTo(CheckpointCase.SAVED_AT);
    assertThat(saved.evaluations()).isGreaterThan(CheckpointCase.SAVED_AT);
    Result there = solve.builder().maxIterations(0).build().minimize(solve.objective(), saved.x());
    assertThat(saved.f()).isCloseTo(there.f(), within(1e-12 * there.f()));

    Result result = solve.builder().build().resume(solve.objective(), file);
    assertThat(result.converged()).as(result.message()).isTrue();
    assertThat(Arrays.stream(result.x()).map(x -> Math.abs(x - 1)).max().orElseThrow())
        .isLessThan(1e-4);
    assertThat(result.evaluations()).isGreaterThan(saved.evaluations());
  }

  static Stream<Arguments> namedMethods() {
    return fixtures().filter(arguments -> !((CheckpointCase) arguments.get()[1]).isAuto());
  }

  @ParameterizedTest
  @MethodSource("namedMethods")
  void aNamedMethodKeepsItsHistory(String format, CheckpointCase solve) throws IOException {
    Minimizer minimizer = solve.builder().maxIterations(CheckpointCase.SAVED_AT + 3).build();
    assertThat(minimizer.resume(solve.objective(), unpacked(format, solve)).x())
        .containsExactly(minimizer.minimize(solve.objective(), solve.start()).x(), within(1e-9));
  }

  @ParameterizedTest
  @MethodSource("fixtures")
  void anotherMethodIsStillRefused(String format, CheckpointCase solve) throws IOException {
    Path file = unpacked(format, solve);
    assertThatThrownBy(
            () -> solve.builder().method(Method.FR).build().resume(solve.objective(), file))
        .isInstanceOf(CheckpointException.class)
        .hasMessageContaining("its method is")
        .hasMessageContaining("not 'fr'");
  }

  private Path unpacked(String format, CheckpointCase solve) throws IOException {
    Path file = folder.resolve("run");
    try (var in =
        new GZIPInputStream(getClass().getResourceAsStream(format + "/" + solve.fileName()))) {
      Files.copy(in, file);
    }
    return file;
  }
}
