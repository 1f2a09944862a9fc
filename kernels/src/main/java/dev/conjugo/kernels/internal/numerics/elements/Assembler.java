package dev.conjugo.kernels.internal.numerics.elements;

import dev.conjugo.kernels.internal.compiler.hessian.HessianEntries;
import dev.conjugo.kernels.internal.compiler.hessian.Nodes;
import dev.conjugo.kernels.internal.data.BlockMatrix;
import dev.conjugo.kernels.internal.data.SparseMatrix;
import dev.conjugo.kernels.internal.engine.Engine;
import dev.conjugo.kernels.internal.engine.Ranges;
import dev.conjugo.kernels.internal.engine.Vector;
import dev.conjugo.kernels.internal.numerics.multigrid.Pattern;
import dev.conjugo.kernels.internal.numerics.workspace.DerivedPass;
import dev.conjugo.kernels.internal.numerics.workspace.FormulaWorkspace;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Adds up a formula's Hessian in a pattern of blocks that is built once. Each thread has rows of
 * its own, and takes the elements in their order, so the thread count changes no bit.
 */
public final class Assembler {
  /** Threads take turns at this many rows, since a batch of elements reads few. */
  private static final int RUN_BITS = 5;

  final Nodes nodes;
  final List<ElementHessians> kinds;
  final ElementHessians.Buffers buffers;

  private final FormulaWorkspace workspace;
  final Engine engine;
  private final HessianEntries.Sparse entries;
  private final Optional<DerivedPass> chainedPass;

  /** The position in a vector of each place, or -1. */
  final int[] positions;

  private @Nullable BlockMatrix matrix;

  public Assembler(FormulaWorkspace workspace, HessianEntries.Sparse entries, double tempering) {
    this.workspace = workspace;
    this.entries = entries;
    engine = workspace.engine();
    nodes = entries.nodes();
    positions = new int[nodes.count * nodes.size];
    Arrays.fill(positions, -1);
    for (int position = 0; position < workspace.size(); position++) {
      positions[nodes.place(position)] = position;
    }
    kinds =
        entries.elements().stream()
            .map(kind -> new ElementHessians(workspace, kind, nodes, tempering))
            .toList();
    buffers = new ElementHessians.Buffers(engine, kinds, workspace.x());
    chainedPass = entries.chained().map(rest -> new DerivedPass(workspace, rest.steps()));
    chainedPass.ifPresent(pass -> pass.setFirstRegister(tempering));
  }

  /** The position in a vector of a place in the matrix, or -1 if it has no variable. */
  public int position(int place) {
    return positions[place];
  }

  /**
   * Overwrites the last matrix. If it projects, each element is first made positive semidefinite.
   */
  public BlockMatrix assemble(Vector point, boolean projects) {
    if (entries.chained().filter(rest -> !rest.constant()).isPresent()
        || kinds.stream().anyMatch(ElementHessians::readsSums)) {
      workspace.findSumsAt(point);
    }
    buffers.moveTo(point);
    Optional<ChainedHessian> chained = chainedPass.map(pass -> chained(pass, point));
    BlockMatrix sum = matrix == null ? pattern(chained) : matrix;
    if (matrix != null) {
      Ranges.run(
          engine,
          sum.values().length,
          sum.values().length,
          (from, to) -> Arrays.fill(sum.values(), from, to, 0));
    }
    matrix = sum;
    chained.ifPresent(
        rest ->
            Ranges.run(
                engine,
                nodes.count,
                20L * rest.offDiagonal.entries(),
                (from, to) -> add(rest, from, to, sum)));
    int threads = Integer.highestOneBit(engine.threads());
    for (ElementHessians kind : kinds) {
      int[] numbers = new int[kind.capacity];
      for (int next = 0; next < kind.size; next += kind.capacity) {
        int first = next;
        int count = Math.min(kind.capacity, kind.size - first);
        Arrays.setAll(numbers, k -> first + k);
        kind.evaluate(numbers, count, projects, buffers);
        engine.parallel(threads, owner -> add(kind, first, count, owner, threads, sum));
      }
    }
    return sum;
  }

  private ChainedHessian chained(DerivedPass pass, Vector point) {
    pass.run(point);
    var fetched = new HashMap<Integer, double[]>();
    return new ChainedHessian(
        entries.chained().orElseThrow(),
        workspace.size(),
        array -> fetched.computeIfAbsent(array, unused -> engine.fetch(pass.array(array))));
  }

  private BlockMatrix pattern(Optional<ChainedHessian> chained) {
    SparseMatrix elements =
        ElementHessians.incidence(
            kinds.stream().filter(kind -> kind.nodes > 1).toList(), nodes.count);
    SparseMatrix ofNodes = elements.transposed();
    SparseMatrix others = chained.map(rest -> rest.offDiagonal).orElse(null);
    long operations = 30L * elements.entries() + (others == null ? 0 : 5L * others.entries());
    SparseMatrix pattern =
        Pattern.of(
            engine,
            nodes.count,
            nodes.count,
            operations,
            () ->
                (row, out) -> {
                  out.add(row);
                  for (int k = ofNodes.starts()[row]; k != ofNodes.starts()[row + 1]; k++) {
                    out.add(elements.starts(), elements.indices(), ofNodes.indices()[k]);
                  }
                  for (int place = row * nodes.size;
                      others != null && place < (row + 1) * nodes.size && positions[place] >= 0;
                      place++) {
                    for (int entry = others.starts()[positions[place]];
                        entry < others.starts()[positions[place] + 1];
                        entry++) {
                      out.add(nodes.place(others.indices()[entry]) / nodes.size);
                    }
                  }
                });
    return new BlockMatrix(nodes.size, nodes.size, pattern);
  }

  private void add(
      ElementHessians kind, int first, int count, int owner, int owners, BlockMatrix sum) {
    int b = nodes.size;
    int order = kind.order;
    int[] blocks = kind.blocks;
    for (int k = 0, own = first * kind.nodes; k < count; k++, own += kind.nodes) {
      for (int i = 0; i < kind.nodes; i++) {
        int row = blocks[own + i];
        if ((row >> RUN_BITS & (owners - 1)) == owner) {
          for (int j = 0; j < kind.nodes; j++) {
            add(
                buffers.hessians,
                (k * order + j * b) * order + i * b,
                order,
                sum.values(),
                sum.find(row, blocks[own + j]) * b * b,
                b);
          }
        }
      }
    }
  }

  private static void add(double[] hessians, int from, int order, double[] sums, int to, int b) {
    for (int end = to + b * b, column = to + b; to < end; to++, from++) {
      if (to == column) {
        column += b;
        from += order - b;
      }
      sums[to] += hessians[from];
    }
  }

  private void add(ChainedHessian rest, int from, int to, BlockMatrix sum) {
    SparseMatrix others = rest.offDiagonal;
    for (int place = from * nodes.size; place < to * nodes.size; place++) {
      int position = positions[place];
      if (position >= 0) {
        add(sum, place, place, rest.diagonal[position]);
        for (int entry = others.starts()[position];
            entry < others.starts()[position + 1];
            entry++) {
          add(sum, place, nodes.place(others.indices()[entry]), others.value(entry));
        }
      }
    }
  }

  private static void add(BlockMatrix sum, int i, int j, double value) {
    sum.values()[sum.entry(i, j)] += Double.isFinite(value) ? value : 0;
  }
}
