package dev.conjugo.compare.internal.results;

/** A problem at one size. */
public record Instance(String problem, int n) {
  @Override
  public String toString() {
    return problem + " at n = " + n;
  }
}
