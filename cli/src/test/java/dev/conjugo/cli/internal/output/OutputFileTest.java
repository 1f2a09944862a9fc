package dev.conjugo.cli.internal.output;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.conjugo.Unknown;
import dev.conjugo.data.DataFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.stream.DoubleStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class OutputFileTest {
  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(strings = {"x.npy", "x.csv", "X.NPY"})
  void everyDoubleReadsBackExactly(String name) {
    double[] values =
        DoubleStream.concat(
                DoubleStream.of(1.234, -0.0, Double.MIN_VALUE, Double.MAX_VALUE, 1e22),
                new Random(1).longs(20_000).mapToDouble(Double::longBitsToDouble))
            .filter(Double::isFinite)
            .toArray();
    OutputFile.claimForVector(folder.resolve(name)).write(solution(values), false);
    assertThat(DataFile.of(folder.resolve(name)).vector()).isEqualTo(values);
  }

  @Test
  void aFailedWriteLeavesTheOldFileAndNoDraft() throws IOException {
    Path file = Files.writeString(folder.resolve("x.csv"), "old");
    OutputFile.Content failing =
        draft -> {
          Files.writeString(draft, "half");
          throw new IOException("No space left on device");
        };
    assertThatThrownBy(() -> OutputFile.claim(file).write(failing))
        .hasMessageContaining("x.csv: cannot write it: No space left");
    assertThat(file).hasContent("old");
    assertThat(folder.toFile().list()).containsExactly("x.csv");
  }

  @Test
  void refusesWhatCannotBeWritten() throws IOException {
    Path directory = Files.createDirectory(folder.resolve("d.csv"));
    assertThatThrownBy(() -> OutputFile.claim(directory)).hasMessageContaining("directory");
    assertThatThrownBy(() -> OutputFile.claim(folder.resolve("no/x.csv")))
        .hasMessageContaining("no such file or directory");
    assertThatThrownBy(() -> OutputFile.claim(folder.resolve("x".repeat(300))))
        .hasMessageContaining("cannot write");
    assertThatThrownBy(() -> OutputFile.claimForVector(folder.resolve("x.mat")))
        .hasMessageContaining(".npy, .csv");
  }

  @Test
  @DisabledOnOs(OS.WINDOWS)
  void keepsLinksAndPermissions() throws IOException {
    Path file = Files.writeString(folder.resolve("real.csv"), "old");
    Files.setPosixFilePermissions(file, PosixFilePermissions.fromString("rw-------"));
    Path link = Files.createSymbolicLink(folder.resolve("link.csv"), Path.of("real.csv"));
    OutputFile.claim(link).write(solution(1), false);
    assertThat(link).isSymbolicLink();
    assertThat(file).hasContent("1.0");
    assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(file)))
        .isEqualTo("rw-------");
  }

  private static Solution solution(double... x) {
    return new Solution(
        List.of(new Unknown("x", 0, List.of(x.length))),
        x,
        Optional.empty(),
        new Labels(Map.of(), name -> List.of()));
  }
}
