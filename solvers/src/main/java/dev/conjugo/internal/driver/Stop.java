package dev.conjugo.internal.driver;

/** Unwinds an iteration to the driver. Thrown from a probe, it leaves the state as it was. */
final class Stop extends RuntimeException {
  private static final long serialVersionUID = 1L;

  private final Termination reason;

  Stop(Termination reason) {
    super(reason.name(), null, false, false);
    this.reason = reason;
  }

  Termination reason() {
    return reason;
  }
}
