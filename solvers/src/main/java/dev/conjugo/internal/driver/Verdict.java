package dev.conjugo.internal.driver;

/** Why a solve ended, and that in words. */
public record Verdict(Termination reason, String message) {
  Verdict plus(String remark) {
    return new Verdict(reason, message + remark);
  }
}
