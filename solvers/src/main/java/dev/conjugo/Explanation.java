package dev.conjugo;

import dev.conjugo.internal.driver.Forecast;
import java.util.List;
import java.util.function.Supplier;

/** What a solve would do, worked out without running it. */
public final class Explanation {
  private final Forecast forecast;
  private final Supplier<String> stages;

  Explanation(Forecast forecast, Supplier<String> stages) {
    this.stages = stages;
    this.forecast = forecast;
  }

  /** How f is evaluated: {@code fused}, {@code scan}, {@code general} or {@code callback}. */
  public String path() {
    return forecast.path();
  }

  /** The structure found and the reasons for that path, a line each. */
  public List<String> findings() {
    return forecast.findings();
  }

  /**
   * The program after each stage of the compiler, for people; empty for a callback. Its form may
   * change.
   */
  public String plan() {
    return stages.get();
  }

  /** What would run, as {@link Result#algorithm}. */
  public String algorithm() {
    return forecast.algorithm();
  }

  /** The memory that the solve needs, in bytes, without the caller's start. */
  public long bytes() {
    return forecast.bytes();
  }

  /** The memory that the backend has free, in bytes. */
  public long freeBytes() {
    return forecast.freeBytes();
  }

  /** The backend's id. */
  public String backend() {
    return forecast.backend();
  }

  /** The backend for people. */
  public String backendDescription() {
    return forecast.backendDescription();
  }

  @Override
  public String toString() {
    return "%s path; %s; %s; %s bytes"
        .formatted(path(), algorithm(), backendDescription(), bytes());
  }
}
