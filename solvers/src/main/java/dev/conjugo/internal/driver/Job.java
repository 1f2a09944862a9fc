package dev.conjugo.internal.driver;

import dev.conjugo.internal.checkpoint.Header;
import dev.conjugo.kernels.internal.engine.Engine;
import dev.conjugo.kernels.internal.engine.Engines;
import dev.conjugo.kernels.internal.workspace.BoundObjective;

/** A solve that is planned and has an open engine, but no vectors yet. */
record Job(
    Settings settings,
    ObjectiveSpec subject,
    Counters counters,
    BoundObjective target,
    Engine engine,
    DirectionFactory strategy)
    implements AutoCloseable {
  static Job open(Settings settings, ObjectiveSpec subject, int n) {
    if (n < 1) {
      throw new IllegalArgumentException("There must be at least 1 variable, not " + n);
    }
    var counters = new Counters(settings.budget(), settings.cancellation());
    BoundObjective target = subject.target(n, counters.cancellation, () -> counters.evaluations++);
    String backend = settings.backend();
    Integer threads = settings.threads();
    Engine engine =
        Engines.open(
            backend != null ? backend : System.getProperty("conjugo.backend", "auto"),
            threads != null ? threads : defaultThreads(),
            n);
    try {
      return new Job(
          settings,
          subject,
          counters,
          target,
          engine,
          DirectionFactory.choose(settings, subject, target, engine));
    } catch (RuntimeException e) {
      engine.close();
      throw e;
    }
  }

  /** The most that it allocates: with a spare for a point passed over, and one for checkpoints. */
  long bytes() {
    int spares = settings.checkpoints() == null ? 1 : 2;
    return target.bytes() + strategy.bytes() + spares * vectorBytes();
  }

  long vectorBytes() {
    return (long) Double.BYTES * target.size();
  }

  Header header() {
    return new Header(target.size(), subject.fingerprint(), strategy.algorithm());
  }

  @Override
  public void close() {
    engine.close();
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
