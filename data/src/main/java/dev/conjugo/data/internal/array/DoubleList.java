package dev.conjugo.data.internal.array;

/** A growing list of doubles. */
public final class DoubleList extends BlockList<double[]> {
  public DoubleList() {
    super(double[]::new);
  }

  public void add(double value) {
    int index = grow();
    blockOf(index)[index % BLOCK] = value;
  }

  public double get(int index) {
    return blockOf(index)[index % BLOCK];
  }
}
