package dev.conjugo.internal.driver;

import dev.conjugo.internal.Ids;
import dev.conjugo.kernels.internal.engine.Engine;
import dev.conjugo.kernels.internal.engine.Engines;
import org.jspecify.annotations.Nullable;

/** The backend and the threads that were asked for. Null leaves one to its system property. */
public record EngineChoice(@Nullable String backend, @Nullable Integer threads) {
  /** Refuses a misspelt backend. Whether it is available is settled by each solve. */
  public static String knownBackend(String backend) {
    return Ids.find("backend", backend, Engines.choices(), id -> id);
  }

  public Engine open(int n) {
    return Engines.open(
        backend != null ? backend : System.getProperty("conjugo.backend", "auto"),
        threads != null ? threads : defaultThreads(),
        n);
  }

  private static int defaultThreads() {
    String text = System.getProperty("conjugo.threads");
    if (text == null) {
      return Runtime.getRuntime().availableProcessors();
    }
    if (!text.strip().matches("0*[1-9][0-9]{0,8}")) {
      throw new IllegalArgumentException(
          "conjugo.threads must be a whole number of at least 1, not '" + text + "'");
    }
    return Integer.parseInt(text.strip());
  }
}
