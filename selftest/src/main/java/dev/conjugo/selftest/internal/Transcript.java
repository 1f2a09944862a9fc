package dev.conjugo.selftest.internal;

import java.util.Locale;

/** Where a self-test writes as it goes, and how long it may go on. */
public interface Transcript {
  /** Names the work that follows, so that a crash can be laid to it. */
  void begin(String work);

  void line(String text);

  /** A line on something that went wrong, which fails the self-test. */
  void failure(String text);

  double secondsLeft();

  default void line(String format, Object... values) {
    line(String.format(Locale.ROOT, format, values));
  }
}
