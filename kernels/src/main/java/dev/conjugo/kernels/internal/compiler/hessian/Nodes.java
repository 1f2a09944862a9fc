package dev.conjugo.kernels.internal.compiler.hessian;

import dev.conjugo.kernels.internal.compiler.autodiff.Tape;
import dev.conjugo.kernels.internal.compiler.bind.Block;
import dev.conjugo.kernels.internal.compiler.layout.Layout;
import dev.conjugo.kernels.internal.ir.Box;
import dev.conjugo.kernels.internal.ir.Lists;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/**
 * The variables in nodes, such as the components of a displacement. A matrix takes them in blocks
 * of one size. A larger node takes several blocks, and a last one may be left partly empty.
 */
public final class Nodes {
  /** The most variables in a block, and in a node that a last index declares. */
  private static final int LARGEST_BLOCK = 6;

  private static final int LARGEST_NODE = 12;

  /** The variables of a block. */
  public final int size;

  /** The blocks. */
  public final int count;

  /**
   * The indices that number the commonest kind of node, which has the first blocks. The last moves
   * fastest.
   */
  public final List<Integer> shape;

  private final IntUnaryOperator places;
  private final IntUnaryOperator firsts;

  private Nodes(
      int size, int count, List<Integer> shape, IntUnaryOperator places, IntUnaryOperator firsts) {
    this.size = size;
    this.count = count;
    this.shape = shape;
    this.places = places;
    this.firsts = firsts;
  }

  /** Where a position of a vector lies, counted through all blocks. */
  public int place(int position) {
    return places.applyAsInt(position);
  }

  /** The first block of the node that a block is part of. */
  public int first(int block) {
    return firsts.applyAsInt(block);
  }

  /** Each variable by itself. */
  static Nodes single(Tape tape) {
    return regular(tape, 1, false);
  }

  /**
   * The divisions that may suit a formula, the largest nodes first. Only a single vector leaves a
   * choice.
   */
  static List<Nodes> candidates(Tape tape) {
    List<Block> unknowns = tape.formula().unknowns();
    if (unknowns.stream().mapToInt(block -> block.shape().size()).sum() > 1) {
      // On a narrow grid, a short last index is an axis.
      return declared(tape, Field::of)
          .or(
              () ->
                  tape.grid().rank() > 1 || tape.layout().period() > 1
                      ? declared(tape, Field::scalar)
                      : Optional.empty())
          .stream()
          .toList();
    }
    var all = new ArrayList<Nodes>();
    for (int size = LARGEST_BLOCK; size > 1; size--) {
      if (tape.layout().n() % size == 0) {
        all.addAll(List.of(regular(tape, size, false), regular(tape, size, true)));
      }
    }
    return all;
  }

  /** The components take turns, or come one field after another. */
  private static Nodes regular(Tape tape, int size, boolean inFields) {
    int count = tape.layout().n() / size;
    Box grid = tape.grid().nodes(count);
    List<Integer> shape =
        IntStream.range(0, grid.rank()).mapToObj(k -> grid.count(grid.rank() - 1 - k)).toList();
    return new Nodes(
        size,
        count,
        grid.size() == count ? shape : List.of(count),
        inFields ? position -> position % count * size + position / count : position -> position,
        block -> block);
  }

  /**
   * An unknown has components along a short last or first index. Unknowns with as many nodes share
   * them.
   */
  private record Field(Block unknown, int components, boolean last) {
    static Field of(Block unknown) {
      List<Integer> shape = unknown.shape();
      int rank = shape.size();
      boolean first =
          rank > 1 && shape.get(0) <= LARGEST_BLOCK && shape.get(0) < shape.get(rank - 1);
      boolean last = rank > 1 && !first && shape.get(rank - 1) <= LARGEST_NODE;
      return new Field(unknown, last ? shape.get(rank - 1) : first ? shape.get(0) : 1, last);
    }

    static Field scalar(Block unknown) {
      return new Field(unknown, 1, false);
    }

    int nodes() {
      return unknown.size() / components;
    }

    /**
     * Notes the place of each of its variables, given that of the first, and the places from node
     * to node.
     */
    void place(Layout layout, int first, int stride, int[] places) {
      int nodes = nodes();
      for (int c = 0; c < components; c++) {
        for (int node = 0, variable = unknown.offset() + (last ? c : c * nodes);
            node < nodes;
            node++, variable += last ? components : 1) {
          places[
                  layout.interleaved()
                      ? layout.base(layout.plane(variable)) + layout.row(variable)
                      : variable] =
              first + node * stride + c;
        }
      }
    }

    List<Integer> shape() {
      List<Integer> all = unknown.shape();
      return last
          ? all.subList(0, all.size() - 1)
          : all.subList(components > 1 ? 1 : 0, all.size());
    }
  }

  private static int components(List<Field> fields) {
    return fields.stream().mapToInt(Field::components).sum();
  }

  private static Optional<Nodes> declared(Tape tape, Function<Block, Field> fields) {
    var byCount = new TreeMap<Integer, List<Field>>(Comparator.reverseOrder());
    tape.formula().unknowns().stream()
        .filter(block -> block.size() > 0)
        .map(fields)
        .forEach(field -> Lists.at(byCount, field.nodes()).add(field));
    List<Field> commonest = byCount.firstEntry().getValue();
    int size = components(commonest);
    if (size == 1 || size > LARGEST_BLOCK) {
      return Optional.empty();
    }
    Layout layout = tape.layout();
    int[] places = new int[layout.n()];
    var spans = new TreeMap<Integer, Integer>();
    int count = 0;
    for (List<Field> kind : byCount.values()) {
      int span = (components(kind) + size - 1) / size;
      int before = 0;
      for (Field field : kind) {
        field.place(layout, count * size + before, span * size, places);
        before += field.components;
      }
      spans.put(count, span);
      count += span * kind.get(0).nodes();
    }
    int ordinary = commonest.get(0).nodes();
    IntUnaryOperator firsts =
        block -> {
          Map.Entry<Integer, Integer> kind = block < ordinary ? null : spans.floorEntry(block);
          return kind == null ? block : block - (block - kind.getKey()) % kind.getValue();
        };
    return Optional.of(
        new Nodes(size, count, commonest.get(0).shape(), position -> places[position], firsts));
  }
}
