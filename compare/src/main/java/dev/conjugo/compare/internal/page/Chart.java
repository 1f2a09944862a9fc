package dev.conjugo.compare.internal.page;

import com.google.gson.Gson;
import com.google.gson.JsonArray;
import com.google.gson.JsonObject;
import java.util.List;

/**
 * A figure of lines, bars or cells. Its series differ by dash, marker or hatching as well as by
 * colour.
 */
public final class Chart {
  /** How an axis spaces its values. A point that an axis cannot show is left out. */
  public enum Scale {
    LINEAR,
    /** Linear, with ticks at whole numbers only. */
    COUNT,
    /** Linear, from 0 to 1. */
    SHARE,
    LOG2,
    LOG10
  }

  /** An axis with its label. */
  public record Axis(String label, Scale scale) {}

  private final String caption;
  private final JsonObject spec = new JsonObject();
  private final JsonArray series = new JsonArray();

  private Chart(String kind, String caption, Axis y) {
    this.caption = caption;
    spec.addProperty("kind", kind);
    spec.add("y", json(y));
    spec.add("series", series);
  }

  /** Straight lines between points; add them with {@link #line}. */
  public static Chart lines(String caption, Axis x, Axis y) {
    return along(x, new Chart("lines", caption, y));
  }

  /** Step functions that keep each value until the next point; add them with {@link #line}. */
  public static Chart steps(String caption, Axis x, Axis y) {
    return along(x, new Chart("steps", caption, y));
  }

  /** A group of horizontal bars from zero for each category; add them with {@link #bar}. */
  public static Chart bars(String caption, List<String> categories, String valueLabel) {
    Chart chart = new Chart("bars", caption, new Axis(valueLabel, Scale.LINEAR));
    JsonArray names = new JsonArray();
    categories.forEach(names::add);
    chart.spec.add("categories", names);
    return chart;
  }

  /** A coloured cell for each of these rows and columns, with the values row by row. */
  public static Chart heatMap(String caption, int[] rows, int[] columns, double[] values) {
    Chart chart = new Chart("cells", caption, new Axis("Row", Scale.COUNT));
    chart.spec.add("rows", new Gson().toJsonTree(rows));
    chart.spec.add("columns", new Gson().toJsonTree(columns));
    chart.add("value", values);
    return along(new Axis("Column", Scale.COUNT), chart);
  }

  /** Adds a line through points whose x does not decrease. */
  public Chart line(String name, double[] x, double[] y) {
    add(name, y).add("x", json(x));
    return this;
  }

  /** Adds a bar to each category; NaN leaves a gap. */
  public Chart bar(String name, double[] values) {
    add(name, values);
    return this;
  }

  /** Marks one value with a thin labelled rule across the figure. */
  public Chart level(String label, double value) {
    JsonObject level = new JsonObject();
    level.addProperty("label", label);
    level.addProperty("value", Double.isFinite(value) ? value : null);
    spec.add("level", level);
    return this;
  }

  String caption() {
    return caption;
  }

  /** JSON that is safe within a script element, since Gson escapes angle brackets. */
  String json() {
    return new Gson().toJson(spec);
  }

  private JsonObject add(String name, double[] values) {
    JsonObject one = new JsonObject();
    one.addProperty("name", name);
    one.add("y", json(values));
    series.add(one);
    return one;
  }

  private static Chart along(Axis x, Chart chart) {
    chart.spec.add("x", json(x));
    return chart;
  }

  private static JsonObject json(Axis axis) {
    JsonObject object = new JsonObject();
    object.addProperty("label", axis.label());
    object.addProperty("scale", axis.scale().name());
    return object;
  }

  private static JsonArray json(double[] values) {
    JsonArray array = new JsonArray();
    for (double value : values) {
      array.add(Double.isFinite(value) ? Double.valueOf(value) : null);
    }
    return array;
  }
}
