package dev.conjugo.kernels.internal.ir;

import java.util.List;

/**
 * The nodes of a grid, and the shifts that lead from a node to those later ones that it is linked
 * with. A periodic edge is a shift across the whole grid.
 */
public record Stencil(Box nodes, List<List<Integer>> shifts) {
  public int size() {
    return (int) nodes.size();
  }

  public int rank() {
    return nodes.rank();
  }

  /** The position of each node in a vector. */
  public Address address() {
    return Address.dense(nodes, Box.ALL_AXES);
  }

  /** How far each shift leads in a vector. */
  public int[] offsets() {
    return shifts.stream().mapToInt(this::offset).toArray();
  }

  public int offset(List<Integer> shift) {
    return (int) address().at(shift.stream().mapToInt(Integer::intValue).toArray());
  }
}
