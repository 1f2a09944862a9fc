package dev.conjugo.selftest.internal;

import dev.conjugo.kernels.internal.engine.Engine;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** One thing that every backend must get right. */
public final class Check {
  private final String name;
  private final Consumer<Engine> body;

  Check(String name, Consumer<Engine> body) {
    this.name = name;
    this.body = body;
  }

  public String name() {
    return name;
  }

  /**
   * Runs on an engine of its own, and closes it. A failure to open one is thrown, not reported.
   *
   * @return what went wrong; empty if the check passed
   */
  public Optional<String> run(Supplier<Engine> engines) {
    Engine engine = engines.get();
    try (engine) {
      body.accept(engine);
      return Optional.empty();
    } catch (Mismatch mismatch) {
      return Optional.of(String.valueOf(mismatch.getMessage()));
    } catch (RuntimeException failure) {
      return Optional.of(failure.toString());
    }
  }

  @Override
  public String toString() {
    return name;
  }
}
