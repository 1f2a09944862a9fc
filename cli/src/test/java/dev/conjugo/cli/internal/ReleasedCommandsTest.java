package dev.conjugo.cli.internal;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonElement;
import com.google.gson.JsonParser;
import com.google.gson.JsonPrimitive;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Properties;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvFileSource;

/**
 * What scripts written for a release rely on. The files in {@code released} hold what each release
 * did: a new release adds rows, and no row ever changes.
 */
class ReleasedCommandsTest {
  private static final Pattern WORD = Pattern.compile("'[^']*'|\\S+");

  /** The start of an option's entry in the help, such as "-h, --help" or "-n=". */
  private static final Pattern OPTION =
      Pattern.compile("^ {2,6}(-[\\w\\[\\]-]+(?:, -[\\w\\[\\]-]+)*)(=?)", Pattern.MULTILINE);

  @TempDir static Path folder;

  @BeforeAll
  static void writeInputs() throws IOException {
    Files.writeString(folder.resolve("fit.formula"), "sum(i=1..n: w*(x[i] - y[i])^2)");
    Files.writeString(folder.resolve("y.csv"), "id;y\n1;0,5\n2;1,25\n");
  }

  @ParameterizedTest
  @CsvFileSource(resources = "/released/options.csv", delimiter = '|')
  void optionsKeepTheirNamesAndArity(String command, String options) {
    List<String> offered = new ArrayList<>();
    for (Matcher entry = OPTION.matcher(run(command + " --help").out()); entry.find(); ) {
      for (String name : entry.group(1).split(", ", 0)) {
        offered.add(name.replace("[no-]", "") + entry.group(2));
        offered.add(name.replace("[no-]", "no-") + entry.group(2));
      }
    }
    assertThat(offered).containsAll(words(options));
  }

  @ParameterizedTest
  @CsvFileSource(resources = "/released/options.csv", delimiter = '|')
  void everyOptionIsInALineThatIsAccepted(String command, String options) throws IOException {
    List<String> used = new ArrayList<>(List.of("-h", "--help", "-V", "--version"));
    try (InputStream lines = getClass().getResourceAsStream("/released/lines.csv")) {
      new String(lines.readAllBytes(), StandardCharsets.UTF_8)
          .lines()
          .filter(row -> row.matches("[01] \\| " + command + " .*"))
          .forEach(row -> used.addAll(words(row)));
    }
    assertThat(used).containsAll(words(options.replace("=", "")));
  }

  @ParameterizedTest
  @CsvFileSource(resources = "/released/lines.csv", delimiter = '|')
  @Tag("exhaustive")
  void commandLinesKeepTheirExitStatus(int status, String line) {
    Run run = run(line);
    assertThat(run.status()).as(line + "\n" + run.err()).isEqualTo(status);
  }

  @ParameterizedTest
  @CsvFileSource(resources = "/released/ids.csv", delimiter = '|')
  void idsStayListed(String topic, String ids) {
    assertThat(run("list " + topic + " --ids").out().lines()).containsAll(words(ids));
  }

  @ParameterizedTest
  @CsvFileSource(resources = "/released/json.csv", delimiter = '|')
  void jsonKeysKeepTheirTypes(String line, String keys) {
    assertThat(JsonParser.parseString(run(line).out()).getAsJsonObject().entrySet())
        .map(entry -> entry.getKey() + ":" + type(entry.getValue()))
        .containsAll(words(keys));
  }

  @ParameterizedTest
  @CsvFileSource(resources = "/released/properties.csv", delimiter = '|', quoteCharacter = '`')
  void systemPropertiesKeepTheirEffect(String name, String value, String line, String printed) {
    var before = (Properties) System.getProperties().clone();
    System.setProperty(name, value);
    try {
      Run run = run(line);
      assertThat(run.out() + run.err()).contains(printed);
    } finally {
      System.setProperties(before);
    }
  }

  private static Run run(String line) {
    return Run.conjugo(
        "", words(line).stream().map(word -> word.replace("@", folder + File.separator)).toArray());
  }

  /** Split at blanks outside single quotes, as a shell would. */
  private static List<String> words(String text) {
    return WORD.matcher(text).results().map(word -> word.group().replace("'", "")).toList();
  }

  private static String type(JsonElement value) {
    if (!(value instanceof JsonPrimitive primitive)) {
      return value.isJsonNull() ? "null" : value.isJsonArray() ? "array" : "object";
    }
    if (primitive.isNumber()) {
      return primitive.getAsString().matches("-?\\d+") ? "integer" : "real";
    }
    return primitive.isBoolean() ? "boolean" : "string";
  }
}
