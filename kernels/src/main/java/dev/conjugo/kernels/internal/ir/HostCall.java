package dev.conjugo.kernels.internal.ir;

import java.util.function.BiConsumer;

/** Code of the user's, which fills one array from another on the host. */
public record HostCall(
    String name, BiConsumer<double[], double[]> code, int source, int target, long entries)
    implements Step {
  /**
   * Nothing is known of its cost. A fast transform takes about this many additions for each entry.
   */
  private static final int COST = 100;

  @Override
  public void accept(Visitor visitor) {
    visitor.visit(this);
  }

  @Override
  public Work work() {
    return new Work((double) Double.BYTES * entries, (double) COST * entries, 1);
  }

  @Override
  public void print(Printer out) {
    out.line(out.array(target) + " = " + name + "(" + out.array(source) + ")");
  }
}
