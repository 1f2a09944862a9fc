package dev.conjugo.data.internal.array;

/** A growing list of ints. */
public final class IntList extends BlockList<int[]> {
  public IntList() {
    super(int[]::new);
  }

  public void add(int value) {
    int index = grow();
    blockOf(index)[index % BLOCK] = value;
  }

  public int get(int index) {
    return blockOf(index)[index % BLOCK];
  }
}
