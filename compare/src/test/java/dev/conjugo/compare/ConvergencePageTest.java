package dev.conjugo.compare;

import static dev.conjugo.compare.internal.page.PageTest.firstSeries;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonArray;
import dev.conjugo.Method;
import dev.conjugo.Minimizer;
import dev.conjugo.Objective;
import dev.conjugo.Progress;
import dev.conjugo.Result;
import java.io.IOException;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Proxy;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ConvergencePageTest {
  @TempDir Path folder;
  private final ConvergencePage page = new ConvergencePage();

  @Test
  void drawsEveryIterateOfASolve() throws IOException {
    Result result =
        Minimizer.builder()
            .method(Method.PKT)
            .observer(page)
            .build()
            .minimize(Objective.formula("x[1]^2 + 10*x[2]^2"), new double[] {1, 1});

    JsonArray norms = firstSeries(html(Map.of())).getAsJsonArray("y");
    assertThat(norms).hasSize((int) result.iterations() + 1);
    assertThat(norms.get(0).getAsDouble()).isEqualTo(20);
    assertThat(norms.get(norms.size() - 1).getAsDouble()).isEqualTo(result.gradientNorm());
  }

  @Test
  void aLongRunIsThinnedEvenlyAndKeepsItsEnds() throws IOException {
    for (long k = 0; k <= 100_001; k++) {
      page.observe(iterate(k));
    }

    JsonArray x = firstSeries(html(Map.of())).getAsJsonArray("x");
    assertThat(x.size()).isEqualTo(100_000 / 32 + 2);
    for (int k = 0; k < x.size(); k++) {
      assertThat(x.get(k).getAsInt()).isEqualTo(Math.min(32 * k, 100_001));
    }
  }

  @Test
  void aRunWithNoIterateStillHasAPage() throws IOException {
    assertThat(html(Map.of("Status", "not-finite"))).contains("<dd>not-finite</dd>");
  }

  private String html(Map<String, String> details) throws IOException {
    Path file = folder.resolve("run.html");
    page.write(file, "run", details, 1e-6);
    return Files.readString(file);
  }

  /** Its counts are k, and its values 1 / (k + 1). */
  private static Progress iterate(long k) {
    InvocationHandler figures =
        (proxy, method, arguments) ->
            method.getReturnType() == long.class ? (Object) k : (Object) (1.0 / (k + 1));
    return (Progress)
        Proxy.newProxyInstance(
            Progress.class.getClassLoader(), new Class<?>[] {Progress.class}, figures);
  }
}
