package dev.conjugo.kernels.internal.compiler.bind;

/** Numbers that steps read and never write: data itself, or worked out from it. */
public final class Table {
  private double[] values;
  private long revision;

  public Table(double[] values) {
    this.values = values;
  }

  /** After a refill it may be another array, of the same length. */
  public double[] values() {
    return values;
  }

  public long revision() {
    return revision;
  }

  /** Any numbers will do for a table, so the plan still holds. */
  boolean replace(double[] others) {
    revision++;
    values = others;
    return true;
  }
}
