package dev.conjugo;

import dev.conjugo.kernels.internal.compiler.bind.Block;
import java.util.List;

/**
 * One of the unknowns that a formula names after {@code over}. Without that clause there is one, x.
 *
 * @param offset the index in x of its first entry, from 0. The others follow row by row
 * @param shape its extents; empty for a scalar
 */
public record Unknown(String name, int offset, List<Integer> shape) {
  /** Copies the shape. */
  public Unknown {
    shape = List.copyOf(shape);
  }

  /** The number of its entries. */
  public int size() {
    return new Block(name, offset, shape).size();
  }

  static List<Unknown> of(List<Block> blocks) {
    return blocks.stream()
        .map(block -> new Unknown(block.name(), block.offset(), block.shape()))
        .toList();
  }

  static Unknown named(String name, List<Unknown> all) {
    List<String> names = all.stream().map(Unknown::name).toList();
    if (!names.contains(name)) {
      throw new IllegalArgumentException(
          "There is no unknown '%s'. The unknowns are: %s."
              .formatted(name, String.join(", ", names)));
    }
    return all.get(names.indexOf(name));
  }
}
