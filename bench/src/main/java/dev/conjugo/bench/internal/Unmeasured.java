package dev.conjugo.bench.internal;

/** Ends a benchmark that has no time to report, as opposed to one that is broken. */
public final class Unmeasured extends RuntimeException {
  public static final String UNAVAILABLE = "unavailable";
  public static final String FAILS = "fails";
  public static final String UNSOLVED = "unsolved";

  private static final long serialVersionUID = 1;

  private final String label;

  private Unmeasured(String label, String reason) {
    super(reason, null, false, false);
    this.label = label;
  }

  /** Something that it needs is not on this machine, or does not take this problem. */
  public static Unmeasured unavailable(String reason) {
    return new Unmeasured(UNAVAILABLE, reason);
  }

  /** The solver gave up, or its answer is wrong. */
  public static Unmeasured fails(String reason) {
    return new Unmeasured(FAILS, reason);
  }

  /** The solver was still going when its time was up. */
  public static Unmeasured unsolved(double seconds, String reason) {
    return new Unmeasured(UNSOLVED + " in " + Numbers.exact(seconds) + " s", reason);
  }

  /** What a table shows in place of a time. */
  public String label() {
    return label;
  }
}
