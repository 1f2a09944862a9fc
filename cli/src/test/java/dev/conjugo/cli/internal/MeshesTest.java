package dev.conjugo.cli.internal;

import static dev.conjugo.cli.internal.Run.conjugo;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** From a mesh file to the files and the page that show a solution. */
class MeshesTest {
  private static final String PULL =
      "sum(a=1..rows(X): sum(c=1..3: (u[a, c] - %s)^2)) over u[rows(X), 3]";

  @TempDir Path folder;

  private Path tent() throws IOException {
    return Files.writeString(
        folder.resolve("tent.obj"), "v 0 0 0\nv 2 0 0\nv 0 2 0\nv 2 2 1\nf 1 2 3\nf 2 4 3\n");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "X[a, c] + 0.1*a | The mesh at the positions u",
        "0.001*a*c | The mesh moved by 20 times u",
        "0.1*a | The mesh moved by u"
      })
  void aVectorIsDrawnAsPositionsOrAsADisplacement(String target, String caption)
      throws IOException {
    Path vtu = folder.resolve("out.vtu");
    Path page = folder.resolve("out.html");

    Run run =
        conjugo(
            "solve --data X=" + tent() + ":points --output",
            vtu,
            "--report",
            page,
            "--formula",
            PULL.formatted(target + " - 0*X[1, 1]"));

    assertThat(run.status()).as(run.err()).isZero();
    assertThat(vtu).content().contains("NumberOfPoints=\"4\" NumberOfCells=\"2\"", "Name=\"u\"");
    assertThat(page)
        .content()
        .contains(caption, "z\" fill=\"#")
        .doesNotContain("\"kind\":\"cells\"");
  }

  @Test
  void aStartMayBeThePoints() throws IOException {
    Run run =
        conjugo(
            "solve --max-iterations 0 --start u=" + tent() + ":points --formula",
            "sum(k=1..12: u[k]^2) over u[4, 3]");
    assertThat(run.out()).contains("(2, 2, 1))");
  }

  @Test
  void anOutputThatCannotHoldTheUnknownsIsRefusedBeforeTheSolve() throws IOException {
    Path vtu = folder.resolve("out.vtu");
    conjugo("solve raydan-2 -n 9 --output", vtu).assertRefused("needs a mesh", ".vti");
    conjugo(
            "solve --data X=" + tent() + ":points --output",
            vtu,
            "--formula",
            "sum(k=1..7: (u[k] - X[k])^2) over u[7]")
        .assertRefused("each of the 4 nodes");
    conjugo("solve --output", folder.resolve("out.vti"), "--formula", "a^2 over a")
        .assertRefused("A grid needs");
    conjugo("solve --data X=" + tent() + " --formula", PULL.formatted("X[a, c]"))
        .assertRefused("name a part", "'points', 'triangles'");
    assertThat(vtu).doesNotExist();
  }
}
