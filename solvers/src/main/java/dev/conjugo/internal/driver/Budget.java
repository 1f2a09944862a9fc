package dev.conjugo.internal.driver;

/** The most that a solve may spend. */
public record Budget(long iterations, long evaluations, long nanoseconds) {
  public static final Budget UNLIMITED = new Budget(Long.MAX_VALUE, Long.MAX_VALUE, Long.MAX_VALUE);
}
