package dev.conjugo.cli.internal.output;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import dev.conjugo.Method;
import dev.conjugo.Result;
import java.io.IOException;
import java.io.PrintWriter;

/** The one line of {@code solve --json}. Scripts depend on its keys. */
public final class ResultJson {
  private ResultJson() {}

  /** A solve under bounds or a penalty has one more key. */
  public static void print(Result result, boolean constrained, PrintWriter out) throws IOException {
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
      json.writeEndObject();
    }
    out.println();
  }

  private static void number(JsonGenerator json, String key, double value) throws IOException {
    if (Double.isFinite(value)) {
      json.writeNumberField(key, value);
    } else {
      json.writeNullField(key);
    }
  }
}
