package dev.conjugo.data.internal.table;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import dev.conjugo.data.DataFile;
import dev.conjugo.data.internal.Formats;
import dev.conjugo.data.internal.input.FileException;
import dev.conjugo.data.internal.input.Selection;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class TextTableTest {
  private static final double[] SIGNAL = {0.5, -1.25, 1234.5, 3};

  @TempDir Path folder;

  static List<Arguments> formsOfTheSignal() {
    return List.of(
        arguments("", "0.5\n-1.25\n1234.5\n3\n"),
        arguments("", "0.5\r\n-1.25\r1234.5\n3"),
        arguments("", "\n0.5\n\n  \n -1.25 \n1234.5\n3\n\n\n"),
        arguments("", "+.5\n\u22121.25\n1.2345D+03\n3.\n"),
        arguments("", "signal\n0.5\n-1.25\n1234.5\n3\n"),
        arguments("", "Run 7, second try\n\nsignal\n[mV]\n0.5\n-1.25\n1234.5\n3\n"),
        arguments("", "# made in 2024\n0.5\n-1.25\n# a pause\n1234.5\n3\n"),
        arguments("", "```csv\n0.5\n-1.25\n1234.5\n3\n```\n"),
        arguments("", "\"0.5\"\n\"-1.25\"\n\"1,234.5\"\n\"3\"\n"),
        arguments("", "0.5,\n-1.25,\n1234.5,\n3,\n"),
        arguments("", "0,5\n-1,25\n1234,5\n3\n"),
        arguments("", "Wert\n0,5\n-1,25\n1234,5\n3,0\n"),
        arguments("", "0.5, -1.25, 1234.5, 3\n"),
        arguments("", "0.5 -1.25   1234.5 3"),
        arguments("", ",0\n0,0.5\n1,-1.25\n2,1234.5\n3,3.0\n"),
        arguments("", "\"\",\"v\"\n\"1\",0.5\n\"2\",-1.25\n\"3\",1234.5\n\"4\",3\n"),
        arguments("", "t,Y\n1,0.5\n2,-1.25\n3,1234.5\n4,3\n"),
        arguments(":*", "0.5,-1.25\n1234.5,3\n"),
        arguments(":2", "1,0.5\n2,-1.25\n3,1234.5\n4,3\n"),
        arguments(":2", "1 0,5\n2 -1,25\n3 1234,5\n4 3\n"),
        arguments(":Sensor 1", "Sensor 1\n0.5\n-1.25\n1234.5\n3\n"),
        arguments(":v", "kind,v\nv,0.5\nu,-1.25\nv,1234.5\nu,3\n"),
        arguments(":2024", "city,2024\nA,0.5\nB,-1.25\nC,1234.5\nD,3\n"),
        arguments(":v", "# t v\n1 0.5\n2  -1.25\n3\t1234.5\n4 3\n"),
        arguments(":v", "# v,t\n0.5,1\n-1.25,2\n1234.5,3\n3,4\n"),
        arguments(":v", "t\tV \n1\t0.5\n2\t-1.25\n3\t1234.5\n4\t3\n"),
        arguments(":v", "t, \"v\"\n1, \"0.5\"\n2, -1.25\n,\n3, 1234.5\n4, 3\n,\n"),
        arguments(":v", "sep=;\nt;v;\n1;0,5;\n2;-1,25;\n3;1.234,5;\n4;3;\n"),
        arguments(":v", "t;v\n1;0,5\n2;-1,25\n3;1\u00a0234,5\n4;3\n"),
        arguments(":v", "Rows,4\n\nt,v\ns,mV\n1,0.5\n2,-1.25\n3,1234.5\n4,3\n"),
        arguments(":v", "Results,,\nt,v,note\n1,0.5,\n2,-1.25,\"a, b\nc\"\n3,1234.5,\n4,3,\n"),
        arguments(":v", "t,v,w\n1,0.5,n/a\n2,-1.25,\n3,1234.5,7\n4,3,8\n"),
        arguments(":v", "t,v\n#0,9\n1,0.5\n2,-1.25\n#2,7\n3,1234.5\n4,3\n"),
        arguments(":v", "day,v\n2024-01-01 10:00,0.5\n2024-01-02 10:00,-1.25\nx,1234.5\ny,3\n"),
        arguments(":a..b", "t,a..b\n1,0.5\n2,-1.25\n3,1234.5\n4,3\n"),
        arguments(":2..3", "7,0.5,-1.25,8\n7,1234.5,3,8\n"),
        arguments(":U..v", "t;u;v;w\na;0,5;-1,25;b\nc;1234,5;3;d\n"),
        arguments(":1", "0.5 10:30\n-1.25 10:45\n1234.5 9:00\n3 11:15\n"),
        arguments("", "y,at\n0.5,1 May 9:30\n-1.25,2 May 9:45\n1234.5,2024-05-03 9:00\n3,x 1:1\n"),
        arguments(":a:b", "t|a:b\n1|0.5\n2|-1.25\n3|1234.5\n4|3\n"));
  }

  @ParameterizedTest
  @MethodSource
  void formsOfTheSignal(String column, String text) throws IOException {
    assertThat(read(text, column, null)).containsExactly(SIGNAL);
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE", "windows-1252"})
  void readsEachEncoding(String name) throws IOException {
    String table = "t;Höhe\r\n1;0,5\r\n2;-1,25\r\n3;1234,5\r\n4;3\r\n";
    for (String text : List.of(name.startsWith("UTF") ? "\uFEFF" + table : table, table)) {
      if (!name.startsWith("UTF-32") || !text.equals(table)) {
        Path file = Files.writeString(folder.resolve("t.csv"), text, Charset.forName(name));
        assertThat(DataFile.of(file).vector("höhe")).containsExactly(SIGNAL);
      }
    }
  }

  @Test
  void readsGzip() throws IOException {
    Path file = folder.resolve("t.csv.gz");
    try (OutputStream out = new GZIPOutputStream(Files.newOutputStream(file))) {
      out.write("0.5\n-1.25\n1234.5\n3\n".getBytes(UTF_8));
    }
    assertThat(DataFile.of(file).vector()).containsExactly(SIGNAL);
  }

  static List<Arguments> refusals() {
    return List.of(
        arguments("", "", "it is empty"),
        arguments("", "a,b\n", "line 1: there are no numbers"),
        arguments("", "PK\3\4...", "zip archive"),
        arguments("", "\211HDF\r\n\0\0\0", "neither text nor .npy"),
        arguments("", "1.5\n\"\"\n2\n", "line 2: the cell is empty"),
        arguments("", "\"\"\n1.5\n2\n", "line 1: the cell is empty"),
        arguments("", "n/a\n1.5\n2\n", "line 1: 'n/a' is not a finite number"),
        arguments("", "NaN\n1.5\n2\n", "line 1: 'NaN' is not a finite number"),
        arguments("", "1.5\n#DIV/0!\n2\n", "line 2: '#DIV/0!' is not a finite number"),
        arguments("", "$1.5\n2\n3\n", "line 1: '$1.5' is not a number"),
        arguments("", "about 1.5\n2\n3\n", "line 1: 'about 1.5' is not a number"),
        arguments(":v", "v\nlost\n2\n3\n", "line 2: 'lost' is not a number"),
        arguments("", "1.5\n2f\n3\n", "line 2: '2f' is not a number"),
        arguments("", "1.5\n0x10\n3\n", "line 2: '0x10' is not a number"),
        arguments("", "1.5\n1e999\n", "line 2: '1e999' is too large"),
        arguments("", "1.5\n2.5\n3,5\n4.5\n", "line 3: '3,5' has a decimal comma"),
        arguments("", "1,5\n2,5\n", "line 1: '1,5' could be one number with a decimal comma"),
        arguments("", "v\n1,234\n2,500\n", "line 2: '1,234' could be a fraction or"),
        arguments(":v", "t;v\n1;1.234\n2;2.500\n", "line 2: '1.234' in column 'v' could be"),
        arguments(":v", "t;v\n1;0,5\n2;1.234\n", "line 3: '1.234' in column 'v' could be"),
        arguments("", "a,b\n1,2.5\n3,4\n", "line 1: it has 2 columns: 'a', 'b'. Choose one"),
        arguments(":wieght", "a,weight\n1,2.5\n", "Did you mean 'weight'?"),
        arguments(":3", "1,2.5\n3,4\n", "there is no column '3'"),
        arguments(":1..3", "1,2.5\n3,4\n", "there is no column '3'"),
        arguments(":2..1", "1,2.5\n3,4\n", "runs backwards"),
        arguments("", "BZh91AY&SY...", "cannot read it"),
        arguments(":2..4", ",0,1,2,3\n0,5,6,7,8\n", "one end names a column"),
        arguments("", "OFF\n3 1 0\n0 0 0\n1 0 0\n0 1 0\n3 0 1 2\n", "it is a mesh"),
        arguments("", "# cube\nv 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n", "it is a mesh"),
        arguments(":v", "v,v\n1,2.5\n", "line 1: columns 1 and 2 are both named 'v'"),
        arguments(":2", "id,2023,2024\n1,2.5,3\n2,4,5\n", "line 1: it mixes words and numbers"),
        arguments(":v", "t,v\n1,2.5\n2,\n3,4\n", "line 3: the cell in column 'v' is empty"),
        arguments(":v", "t,v\n1,\n2,2.5\n3,4\n", "line 2: the cell in column 'v' is empty"),
        arguments(":v", "t,v\n1,lost\n2,2.5\n3,4\n", "line 2: 'lost' in column 'v' is not"),
        arguments(":v", "t,v\na,lost\nb,2.5\nc,4\n", "line 2: 'lost' is not a number"),
        arguments(":v", "id,v\n#a,0.5\nb,2\nc,3\n", "line 2: '#a' could begin a comment"),
        arguments(":v", "t,v\n1,2.5\n2,1,5\n3,4\n", "line 3: the table's width is 2, but"),
        arguments(":t", "t,v\n1,2.5\n2\n3,4\n", "line 3: the table's width is 2, but"),
        arguments(":v", "t,v\n1,2.5\n2,4\nTotal,6.5\n", "line 4: 'Total' looks like a summary"),
        arguments(":v", "v,note\n1.5,a\n2,\"b\n3,c\n4,d\n", "line 3: a quote is never closed"));
  }

  @ParameterizedTest
  @MethodSource
  void refusals(String column, String text, String cause) {
    assertThatThrownBy(() -> read(text, column, null))
        .isInstanceOf(FileException.class)
        .hasMessageContaining("t.csv")
        .hasMessageContaining(cause);
  }

  @Test
  void theUserSettlesWhatIsAmbiguous() throws IOException {
    assertThat(read("1,5\n2,5\n", "", DecimalMark.COMMA)).containsExactly(1.5, 2.5);
    assertThat(read("1,5\n2,5\n", ":1", null)).containsExactly(1, 2);
    assertThat(read("1;1.234\n2;2.500\n", ":2", DecimalMark.POINT)).containsExactly(1.234, 2.5);
    assertThat(read("1;1.234\n2;2.500\n", ":2", DecimalMark.COMMA)).containsExactly(1234, 2500);
  }

  @Test
  void anIndexIsNoColumnOfTheMatrix() throws IOException {
    assertThat(read(",a,b\n0,1.5,2\n1,3,4\n", ":*", null)).containsExactly(1.5, 2, 3, 4);
    assertThat(read("\"\",\"a\",\"b\"\n\"x\",1.5,2\n\"y\",3,4\n", ":*", null))
        .containsExactly(1.5, 2, 3, 4);
    assertThat(read("id,a\n0,1.5\n1,3\n", ":*", null)).containsExactly(0, 1.5, 1, 3);
    assertThat(read(",0,1,2,3\n0,5,6,7,8.5\n", ":2..3", null)).containsExactly(7, 8.5);
  }

  @Test
  void aFaultFarBelowTheSampleHasItsLine() {
    String text = "v\n" + "0.125\n".repeat(100_000) + "oops\n1\n";
    assertThatThrownBy(() -> read(text, "", null)).hasMessageContaining("line 100002: 'oops'");
  }

  @Test
  void readsOneLongRow() throws IOException {
    assertThat(read("0.25,".repeat(100_000) + "0.25\n", "", null)).hasSize(100_001);
  }

  @Test
  void mangledTablesGiveNumbersOrAMessage() throws IOException {
    var random = new Random(1);
    List<Arguments> forms = formsOfTheSignal();
    String noise = "\n\r\t ,;\"#.-e0x";
    for (int round = 0; round < 2000; round++) {
      Object[] form = forms.get(random.nextInt(forms.size())).get();
      var text = new StringBuilder((String) form[1]);
      for (int edits = 1 + random.nextInt(4); edits > 0; edits--) {
        text.setCharAt(random.nextInt(text.length()), noise.charAt(random.nextInt(noise.length())));
      }
      try {
        assertThat(read(text.toString(), (String) form[0], null))
            .isNotEmpty()
            .doesNotContain(Double.NaN);
      } catch (FileException refusal) {
        assertThat(refusal).hasMessageContaining("t.csv");
      }
    }
  }

  private double[] read(String text, String column, DecimalMark mark) throws IOException {
    Path file = Files.writeString(folder.resolve("t.csv"), text);
    var selection = new Selection(column.isEmpty() ? null : column.substring(1), "y");
    return Formats.read(file, List.of(selection), mark, bytes -> {}, mesh -> {})
        .get(selection)
        .array();
  }
}
