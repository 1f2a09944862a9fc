package dev.conjugo.compare.internal.page;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.net.URL;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** One self-contained HTML page of text, tables and charts. Every string given to it stays text. */
public final class Page {
  private static final String ECHARTS =
      "META-INF/resources/webjars/echarts/5.3.1/dist/echarts.min.js";

  private static final String FRAME =
      """
      <!DOCTYPE html>
      <html lang="en">
      <head>
      <meta charset="utf-8">
      <meta name="viewport" content="width=device-width, initial-scale=1">
      <title>%1$s</title>
      <style>
      %2$s</style>
      </head>
      <body>
      <h1>%1$s</h1>
      %3$s<script>
      %4$s
      </script>
      <script>
      %5$s</script>
      </body>
      </html>
      """;

  private final String title;
  private final StringBuilder body = new StringBuilder();
  private int figures;
  private int tables;

  public Page(String title) {
    this.title = title;
  }

  public Page heading(String text) {
    body.append("<h2>").append(escape(text)).append("</h2>\n");
    return this;
  }

  public Page paragraph(String text) {
    body.append("<p>").append(escape(text)).append("</p>\n");
    return this;
  }

  /** Names and values, in the map's order. */
  public Page facts(Map<String, String> facts) {
    body.append("<dl>\n");
    facts.forEach(
        (name, value) ->
            body.append("<dt>" + escape(name) + "</dt><dd>" + escape(value) + "</dd>\n"));
    body.append("</dl>\n");
    return this;
  }

  public Page table(Table table) {
    body.append(table.html(++tables));
    return this;
  }

  /** A numbered figure, with a button that saves it as SVG. */
  public Page chart(Chart chart) {
    return figure(
        "<div class=\"chart\"></div><script type=\"application/json\">"
            + chart.json()
            + "</script>",
        chart.caption());
  }

  /** Likewise. */
  public Page drawing(Drawing drawing) {
    return figure(drawing.svg(), drawing.caption());
  }

  private Page figure(String content, String caption) {
    body.append("<figure>")
        .append(content)
        .append("\n<figcaption><b>Figure " + ++figures + ".</b> ")
        .append(escape(caption))
        .append(" <button type=\"button\">Save SVG</button></figcaption></figure>\n");
    return this;
  }

  public void write(Path file) throws IOException {
    // On the module path only the class loader sees another jar's files.
    String echarts = read(Page.class.getClassLoader().getResource(ECHARTS), ECHARTS);
    String html = FRAME.formatted(escape(title), own("page.css"), body, echarts, own("page.js"));
    Files.write(file, html.getBytes(UTF_8));
  }

  static String escape(String text) {
    return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;");
  }

  private static String own(String name) throws IOException {
    return read(Page.class.getResource(name), name);
  }

  private static String read(@Nullable URL resource, String name) throws IOException {
    if (resource == null) {
      throw new IOException(name + " is missing from the class path");
    }
    try (InputStream in = resource.openStream()) {
      return new String(in.readAllBytes(), UTF_8);
    }
  }
}
