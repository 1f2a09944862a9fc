package dev.conjugo.cli.internal;

import static dev.conjugo.cli.internal.Run.conjugo;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.google.gson.JsonObject;
import dev.conjugo.Unknown;
import dev.conjugo.data.DataFile;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** From a table or an image to a fit, and on to values for new data. */
class PredictionsTest {
  private static final String MODEL =
      """
    sum(r=1..rows(X): (mean[r] - sold[r])^2) over base[levels(shop)], w[cols(X)]
    where mean[r] = base[shop[r]] + sum(j=1..cols(X): X[r, j]*w[j])
    """;

  @TempDir Path folder;

  private Path write(String name, String text) throws IOException {
    return Files.writeString(folder.resolve(name), text);
  }

  /** The shops start from 30, 10 and 20, and each unit of price costs 2. */
  private Run fit(Object... more) throws IOException {
    Path sales =
        write(
            "sales.csv",
            "shop,price,stock,sold\nsouth,1,0,28\n=cmd(),2,1,7\n\"<b>, north\",3,5,19\nsouth,4,2,24\n=cmd(),0,3,13\n\"<b>, north\",1,1,19\n");
    return conjugo(
        "solve %s --category shop=%s --data X=%2$s:price,stock --data sold=%2$s"
            .formatted(write("model", MODEL), sales),
        more);
  }

  private Run predict(String rows, String expression, Object... more) throws IOException {
    return conjugo(
        "evaluate %s --category shop=%s --data X=%2$s:price,stock --at %s"
            .formatted(
                folder.resolve("model"),
                write("new.csv", "price,stock,shop\n" + rows),
                folder.resolve("fit.npz")),
        Stream.concat(Stream.of("--expression", expression), Stream.of(more)).toArray());
  }

  private static double[] numbers(String text) {
    return Stream.of(text.split("[,\\s]+", 0)).mapToDouble(Double::parseDouble).toArray();
  }

  @Test
  void newRowsAreMappedByTheirLabels() throws IOException {
    assertThat(fit("--output", folder.resolve("fit.npz")).status()).isZero();
    Run run = predict("10,0,south\n0,1,=cmd()\n", "mean[r] for r=1..rows(X)");
    assertThat(run.err()).isEmpty();
    assertThat(numbers(run.out())).containsExactly(new double[] {10, 11}, within(1e-6));
    assertThat(predict("1,1,south\n", "floor(base[k] + 0.5) for k=1..levels(shop)").out().lines())
        .containsExactly(
            "name,index,value",
            "values,\"<b>, north\",20.0",
            "values,'=cmd(),10.0",
            "values,south,30.0");
    Path array = folder.resolve("p.npy");
    predict(
        "1,2,south\n3,4,south\n5,6,south\n", "X[r, j] for r=(1+1)..(3), j=1..2", "--output", array);
    assertThat(DataFile.of(array).matrix().get(1, 0)).isEqualTo(5);
    predict("1,1,south\n1,1,sooth\n", "mean[1]")
        .assertRefused("Row 2 of shop is 'sooth'", "Did you mean 'south'?");
    predict("1,1,south\n", "sold[1]").assertRefused("--data sold=FILE");
    predict("1,1,south\n", "mean[1]", "--output", folder.resolve("fit.npz"))
        .assertRefused("named twice");
  }

  @Test
  void labelsStayTextInEveryOutput() throws IOException {
    Path table = folder.resolve("fit.csv");
    Path page = folder.resolve("fit.html");
    JsonObject json = fit("--json", "--output", table, "--report", page).json(0);
    assertThat(json.getAsJsonObject("categories").get("shop").toString())
        .isEqualTo("[\"<b>, north\",\"=cmd()\",\"south\"]");
    assertThat(Files.readAllLines(table).stream().map(line -> line.replaceFirst(",[^,]*$", "")))
        .containsExactly(
            "name,index", "base,\"<b>, north\"", "base,'=cmd()", "base,south", "w,1", "w,2");
    assertThat(DataFile.of(table).vector("value"))
        .containsExactly(new double[] {20, 10, 30, -2, 1}, within(1e-6));
    assertThat(Files.readString(page)).contains("&lt;b&gt;, north: ").doesNotContain("<b>, north");
  }

  @Test
  void aPenaltyMayNameItsUnknown() throws IOException {
    JsonObject unknowns = fit("--json", "--l1", "w=1e6").json(0).getAsJsonObject("unknowns");
    assertThat(unknowns.get("w").toString()).isEqualTo("[0.0,0.0]");
    assertThat(unknowns.getAsJsonArray("base").get(2).getAsDouble()).isCloseTo(26, within(1e-6));
    fit("--l1", "v=1").assertRefused("--l1 names 'v'", "base, w");
    fit("--l1", "w=1", "--l1", "2").assertRefused("--l1 comes once");
  }

  private double[] start(String... options) {
    Path file = folder.resolve("start.npy");
    Run run =
        conjugo(
            "solve --max-iterations 0 --output " + file,
            Stream.concat(
                    Stream.of("--formula", "sum(k=1..n: exp(x[k])) over u[2, 3], v[4000]"),
                    Stream.of(options))
                .toArray());
    assertThat(run.status()).as(run.err()).isEqualTo(1);
    return DataFile.of(file).vector();
  }

  @Test
  void aStartMayUseItsOwnIndicesAndData() throws IOException {
    assertThat(
            start(
                "--start", "u[i, j]=(10*i + j)/y[j]", "--data", "y=" + write("y.txt", "1\n2\n4\n")))
        .startsWith(11, 6, 3.25, 21, 11, 5.75, 0);
    assertThat(start("--start", "u[k]=k")).startsWith(1, 2, 3, 4, 5, 6, 0);
    conjugo("solve --formula", "u[1, 1]^2 over u[2, 2]", "--start", "u[i, i]=1")
        .assertRefused("a different name for each");
  }

  @Test
  void aRandomStartFollowsItsSeedAlone() {
    double[] x = start("--start", "v=normal()", "--start", "u=uniform()", "--seed", "7");
    double[] v = Arrays.copyOfRange(x, 6, x.length);
    assertThat(start("--start", "v=normal()", "--seed", "7", "--backend", "scalar")).endsWith(v);
    assertThat(start("--start", "v=normal()")[6]).isNotEqualTo(v[0]);
    assertThat(Arrays.stream(x, 0, 6).boxed())
        .doesNotHaveDuplicates()
        .allMatch(entry -> entry >= 0 && entry < 1);
    assertThat(Arrays.stream(v).average().orElseThrow()).isCloseTo(0, within(0.06));
    assertThat(Arrays.stream(v).map(entry -> entry * entry).average().orElseThrow())
        .isCloseTo(1, within(0.08));
    assertThat(start("--start", "v=uniform() - uniform()")[6]).isNotZero();
  }

  @Test
  void anImageGoesInAndOut() throws IOException {
    Path colour = folder.resolve("colour.png");
    try (OutputStream out = Files.newOutputStream(colour)) {
      DataFile.writePng(
          List.of(new Unknown("y", 0, List.of(2, 1, 3))),
          new double[] {0, 0.2, 0.4, 0.6, 0.8, 1},
          out);
    }
    String line =
        "solve --data y=%s --output %s --formula".formatted(colour, folder.resolve("u.png"));
    assertThat(
            conjugo(line, "sum(k=1..n: (u[k] + y[k] - 1)^2) over u[size(y, 1), size(y, 2), 3]")
                .status())
        .isZero();
    assertThat(DataFile.of(folder.resolve("u.png")).vector())
        .containsExactly(1, 0.8, 0.6, 0.4, 0.2, 0);
    conjugo(line, "(u[1, 1] - y[1, 1])^2 over u[2, 1]").assertRefused("takes 1 or 3 indices");
    conjugo(line, "sum(k=1..6: (u[k] - y[k])^2) over u[6]")
        .assertRefused("An image needs two indices");
  }
}
