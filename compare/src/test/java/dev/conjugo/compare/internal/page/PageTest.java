package dev.conjugo.compare.internal.page;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

public class PageTest {
  @TempDir Path folder;

  @Test
  void usersTextStaysTextAndThePageLoadsNothing() throws IOException {
    String text = "</script><marquee>%s & more";
    Path file = folder.resolve("page.html");
    new Page(text)
        .heading(text)
        .paragraph(text)
        .facts(Map.of(text, text))
        .table(new Table(text, List.of(text)).row(List.of(text)))
        .chart(Chart.bars(text, List.of(text), text).bar(text, new double[] {Double.NaN}))
        .write(file);

    String html = Files.readString(file);
    assertThat(html)
        .contains("<h1>&lt;/script&gt;&lt;marquee&gt;%s &amp; more</h1>", "\"5.3.1\"")
        .doesNotContain("<marquee>", "<link", "<script src");
    assertThat(firstSeries(html).get("name").getAsString()).isEqualTo(text);
  }

  public static JsonObject firstSeries(String html) {
    int from = html.indexOf("{\"kind\"");
    return JsonParser.parseString(html.substring(from, html.indexOf("</script>", from)))
        .getAsJsonObject()
        .getAsJsonArray("series")
        .get(0)
        .getAsJsonObject();
  }
}
