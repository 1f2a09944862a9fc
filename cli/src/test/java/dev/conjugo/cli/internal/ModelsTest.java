package dev.conjugo.cli.internal;

import static dev.conjugo.cli.internal.Run.conjugo;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.google.gson.JsonObject;
import dev.conjugo.data.DataFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Named unknowns on the command line, and what a first small model meets there. */
class ModelsTest {
  private static final String WELLS =
      "(a^2 - 1)^2 + sum(i=1..2: sum(j=1..3: (u[i, j] - 10*i - j)^2)) over a, u[2, 3]";

  @TempDir Path folder;

  @Test
  void startsAndResultsGoByName() throws IOException {
    Path npz = folder.resolve("out.npz");
    Path page = folder.resolve("out.html");
    Run run =
        conjugo(
            "solve --start a=-w --set w=1 --start u=i --output",
            npz,
            "--report",
            page,
            "--formula",
            WELLS);

    assertThat(run.out()).contains("a = -1\n", "u = ((11, 12, 13), (21, 22, 23))");
    assertThat(DataFile.of(npz).matrix("u").get(1, 0)).isCloseTo(21, within(1e-9));
    assertThat(page).content().contains("\"kind\":\"cells\"");

    JsonObject json =
        conjugo(
                "solve --json --max-iterations 0 --start a="
                    + npz
                    + " --start u="
                    + npz
                    + " --formula",
                WELLS)
            .json(0);
    JsonObject unknowns = json.getAsJsonObject("unknowns");
    assertThat(unknowns.get("a").getAsDouble()).isEqualTo(-1);
    assertThat(unknowns.getAsJsonArray("u").get(1).getAsJsonArray().get(2).getAsDouble())
        .isCloseTo(23, within(1e-9));
  }

  @Test
  void aStartMustNameAnUnknown() {
    conjugo("solve --start b=1 --formula", WELLS).assertRefused("'b'", "a, u");
    conjugo("solve --start a=1 --start 2 --formula", WELLS).assertRefused("once for each unknown");
    conjugo("solve -n 9 --formula", WELLS).assertRefused("7 entries in all, but n is 9");
  }

  @Test
  void aSmallFormulaNeedsNoSizeAndShowsItsSolution() {
    String bowl = "(x[1] - 1)^2 + (x[2] - c)^2 where c = 2";

    assertThat(conjugo("solve --start", "[3, 4]", "--formula", bowl).out()).contains("x = (1, 2)");
    assertThat(conjugo("solve --set c=5 --formula", bowl).out()).contains("x = (1, 5)");
    assertThat(conjugo("solve raydan-2 -n 101 --json").json(0).getAsJsonObject("unknowns").keySet())
        .isEmpty();
  }

  @Test
  void dataThatIsLeftUnreadOrCalledXIsPointedOut() throws IOException {
    Path table = Files.writeString(folder.resolve("t.csv"), "t,y\ns,-\n1,2\n2,4\n3,6\n4,9\n");
    String files = "--data t=" + table + " --data y=" + table;

    Run run = conjugo("solve " + files + " --formula", "sum(k=1..3: (a*t[k] - y[k])^2) over a");

    assertThat(run.out()).contains("a = 2");
    assertThat(run.err()).contains("never reads the last of the 4 rows of y");
    assertThat(
            conjugo("solve " + files + " --formula", "sum(k=1..4: (a*t[k] - y[k])^2) over a").err())
        .isEmpty();
    conjugo("solve -n 1 --data x=" + table + ":t --formula", "x[1]^2")
        .assertRefused("x is reserved");
  }
}
