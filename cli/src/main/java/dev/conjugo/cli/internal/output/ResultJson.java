package dev.conjugo.cli.internal.output;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import dev.conjugo.Method;
import dev.conjugo.Result;
import dev.conjugo.Unknown;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.PrimitiveIterator;

/** The one line of {@code solve --json}. Scripts depend on its keys. */
public final class ResultJson {
  private static final int MOST_ENTRIES = 100;

  private ResultJson() {}

  /** A solve under bounds or a penalty has one more key, and so has one with categories. */
  public static void print(Result result, Labels labels, boolean constrained, PrintWriter out)
      throws IOException {
    boolean chosen = result.method().equals(Method.AUTO.id());
    try (JsonGenerator json = new JsonFactory().createGenerator(out)) {
      json.disable(JsonGenerator.Feature.AUTO_CLOSE_TARGET);
      json.writeStartObject();
      json.writeBooleanField("converged", result.converged());
      json.writeStringField("status", result.status().id());
      json.writeStringField(
          "message", result.message() + (chosen ? " Ran " + result.algorithm() + "." : ""));
      number(json, "f", result.f());
      number(json, "gradientNorm", result.gradientNorm());
      json.writeNumberField("iterations", result.iterations());
      json.writeNumberField("evaluations", result.evaluations());
      number(json, "seconds", result.seconds());
      json.writeNumberField("n", result.x().length);
      if (constrained) {
        json.writeNumberField("variablesAtBounds", result.variablesAtBounds());
      }
      json.writeStringField("method", result.method());
      json.writeStringField("backend", result.backend());
      json.writeNumberField("threads", result.threads());
      json.writeObjectFieldStart("unknowns");
      for (Unknown unknown : result.unknowns()) {
        if (unknown.size() <= MOST_ENTRIES) {
          json.writeFieldName(unknown.name());
          nested(
              json,
              Arrays.stream(result.x(), unknown.offset(), unknown.offset() + unknown.size())
                  .iterator(),
              unknown.shape());
        }
      }
      json.writeEndObject();
      if (!labels.byArray().isEmpty()) {
        categories(json, labels);
      }
      json.writeEndObject();
    }
    out.println();
  }

  private static void categories(JsonGenerator json, Labels labels) throws IOException {
    json.writeObjectFieldStart("categories");
    for (Map.Entry<String, List<String>> array : labels.byArray().entrySet()) {
      if (array.getValue().size() <= MOST_ENTRIES) {
        json.writeFieldName(array.getKey());
        json.writeArray(array.getValue().toArray(String[]::new), 0, array.getValue().size());
      }
    }
    json.writeEndObject();
  }

  private static void nested(
      JsonGenerator json, PrimitiveIterator.OfDouble values, List<Integer> shape)
      throws IOException {
    if (shape.isEmpty()) {
      number(json, values.nextDouble());
      return;
    }
    json.writeStartArray();
    for (int k = 0; k < shape.get(0); k++) {
      nested(json, values, shape.subList(1, shape.size()));
    }
    json.writeEndArray();
  }

  private static void number(JsonGenerator json, String key, double value) throws IOException {
    json.writeFieldName(key);
    number(json, value);
  }

  private static void number(JsonGenerator json, double value) throws IOException {
    if (Double.isFinite(value)) {
      json.writeNumber(value);
    } else {
      json.writeNull();
    }
  }
}
