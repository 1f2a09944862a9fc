package dev.conjugo.kernels.internal.numerics.elements;

import static java.util.Objects.requireNonNull;

import dev.conjugo.kernels.internal.compiler.hessian.Elements;
import dev.conjugo.kernels.internal.compiler.hessian.Nodes;
import dev.conjugo.kernels.internal.compiler.hessian.Read;
import dev.conjugo.kernels.internal.data.SparseMatrix;
import dev.conjugo.kernels.internal.engine.Engine;
import dev.conjugo.kernels.internal.engine.Ranges;
import dev.conjugo.kernels.internal.engine.Vector;
import dev.conjugo.kernels.internal.numerics.workspace.DerivedPass;
import dev.conjugo.kernels.internal.numerics.workspace.FormulaWorkspace;
import dev.conjugo.kernels.internal.threads.StopCheck;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.ToIntFunction;
import org.jspecify.annotations.Nullable;

/** Works out the dense Hessians of one kind of element, a batch at a time. */
final class ElementHessians {
  /** The elements that one thread gathers or expands at a time. */
  private static final int CHUNK = 256;

  final int size;
  final int capacity;

  /** The blocks that an element reads, and the rows of its Hessian. */
  final int nodes;

  final int order;

  /** For each element, the numbers of its blocks. */
  final int[] blocks;

  private final FormulaWorkspace workspace;
  private final Elements kind;
  private final Elements.Batch batch;
  private final Nodes division;
  private final DerivedPass pass;
  private final List<Read> inputs;

  /**
   * Each input's row of the Hessian. Null if it changes between elements; each input then has a
   * block to itself.
   */
  private final int @Nullable [] rows;

  /** The arrays of all kinds' batches. */
  static final class Buffers {
    final Vector input;
    final Vector output;

    /** The Hessians of the last batch, one after another. */
    final double[] hessians;

    /** What each array holds at the point. */
    private final Map<Integer, double[]> fetched = new HashMap<>();

    private Vector point;

    Buffers(Engine engine, List<ElementHessians> kinds, Vector point) {
      ToIntFunction<ToIntFunction<ElementHessians>> most =
          length -> kinds.stream().mapToInt(length).reduce(1, Math::max);
      input =
          engine.allocate(
              most.applyAsInt(kind -> kind.batch.leaves().size() * kind.batch.stride()));
      output = engine.allocate(most.applyAsInt(kind -> kind.batch.outputs() * kind.batch.stride()));
      hessians = new double[most.applyAsInt(kind -> kind.capacity * kind.order * kind.order)];
      this.point = point;
    }

    void moveTo(Vector other) {
      point = other;
      fetched.clear();
    }
  }

  ElementHessians(FormulaWorkspace workspace, Elements kind, Nodes division, double tempering) {
    this.workspace = workspace;
    this.kind = kind;
    this.division = division;
    batch = kind.batch().get();
    size = (int) kind.box().size();
    capacity = batch.capacity();
    inputs = kind.inputs();
    pass = new DerivedPass(workspace, batch.steps());
    pass.setFirstRegister(tempering);
    int[] whole = new int[size * kind.nodes().size()];
    rows = list(kind.nodes(), whole);
    blocks = rows == null ? new int[size * inputs.size()] : whole;
    if (rows == null) {
      list(inputs.stream().map(List::of).toList(), blocks);
    }
    nodes = blocks.length / size;
    order = nodes * division.size;
  }

  boolean readsSums() {
    return batch.readsSums();
  }

  /** Lists the blocks of these nodes, and gives the rows if they are the same for all elements. */
  private int @Nullable [] list(List<List<Read>> reads, int[] listed) {
    int b = division.size;
    int[] first = new int[1];
    int[] own = new int[inputs.size()];
    for (int node = 0, input = 0; node < reads.size(); node++) {
      for (Read read : reads.get(node)) {
        read.at(kind.box(), new int[1], 0, 1, first);
        own[input++] = node * b + division.place(first[0]) % b;
      }
    }
    var regular = new AtomicBoolean(true);
    Ranges.run(
        workspace.engine(),
        (size - 1) / CHUNK + 1,
        8L * size * own.length,
        (from, to) -> {
          int[] numbers = new int[CHUNK];
          int[] positions = new int[CHUNK];
          for (int chunk = from; chunk < to; chunk++) {
            int start = chunk * CHUNK;
            int count = Math.min(CHUNK, size - start);
            Arrays.setAll(numbers, k -> start + k);
            for (int input = 0; input < own.length; input++) {
              inputs.get(input).at(kind.box(), numbers, 0, count, positions);
              boolean leads = input == 0 || own[input - 1] / b != own[input] / b;
              if (!list(
                  positions,
                  count,
                  own[input] % b,
                  leads,
                  listed,
                  start * reads.size() + own[input] / b,
                  reads.size())) {
                regular.set(false);
              }
            }
          }
        });
    return regular.get() ? own : null;
  }

  private boolean list(
      int[] positions, int count, int component, boolean leads, int[] listed, int at, int stride) {
    int b = division.size;
    boolean regular = true;
    for (int k = 0; k < count; k++, at += stride) {
      int place = division.place(positions[k]);
      if (leads) {
        listed[at] = b == 1 ? place : place / b;
      }
      regular &= place == listed[at] * b + component;
    }
    return regular;
  }

  /**
   * Leaves the Hessians of the first listed elements in the buffers, made positive semidefinite if
   * asked.
   */
  void evaluate(int[] numbers, int count, boolean projects, Buffers buffers) {
    Engine engine = workspace.engine();
    pass.share();
    List<double[]> sources =
        batch.leaves().stream().map(leaf -> source(leaf.array(), buffers)).toList();
    int chunks = (count - 1) / CHUNK + 1;
    double[] in = engine.stage(buffers.input);
    engine.parallel(
        chunks,
        chunk ->
            gather(numbers, chunk * CHUNK, Math.min(CHUNK, count - chunk * CHUNK), sources, in));
    engine.publish(buffers.input);
    pass.bind(batch.input(), buffers.input);
    pass.bind(batch.output(), buffers.output);
    pass.run(buffers.point);
    double[] out = engine.fetch(buffers.output);
    engine.parallel(
        chunks,
        chunk -> {
          int from = chunk * CHUNK;
          int to = Math.min(count, from + CHUNK);
          expand(numbers, from, to, out, buffers.hessians);
          var projection = new Semidefinite(order);
          for (int k = from; projects && k < to; k++) {
            projection.apply(buffers.hessians, k * order * order);
          }
        });
    StopCheck.count((long) count * order * order / 16);
  }

  private double[] source(int array, Buffers buffers) {
    return buffers.fetched.computeIfAbsent(
        array,
        unused ->
            array == Read.COUNT
                ? new double[0]
                : workspace.engine().fetch(array == Read.X ? buffers.point : pass.array(array)));
  }

  private void gather(int[] numbers, int from, int count, List<double[]> sources, double[] in) {
    int[] positions = new int[count];
    for (int row = 0; row < sources.size(); row++) {
      Read leaf = batch.leaves().get(row);
      leaf.at(kind.box(), numbers, from, count, positions);
      double[] source = sources.get(row);
      boolean counts = leaf.array() == Read.COUNT;
      for (int k = 0, at = row * batch.stride() + from; k < count; k++) {
        in[at + k] = counts ? positions[k] : source[positions[k]];
      }
    }
  }

  /** An entry that is not finite is left out. */
  private void expand(int[] numbers, int from, int to, double[] out, double[] hessians) {
    int area = order * order;
    int[][] varying = rows == null ? rowsOf(numbers, from, to - from) : null;
    Arrays.fill(hessians, from * area, to * area, 0);
    // A few elements at a time, so that their Hessians stay in the first cache.
    for (int first = from, each = rows == null ? 1 : Math.max(8, 2048 / area);
        first < to;
        first += each) {
      int[] own = varying == null ? requireNonNull(rows) : varying[first - from];
      for (Elements.Entry entry : batch.entries()) {
        int below = first * area + own[entry.a()] * order + own[entry.b()];
        int above = first * area + own[entry.b()] * order + own[entry.a()];
        double scale = entry.scale();
        for (int at = entry.row() * batch.stride() + first, end = at + Math.min(each, to - first);
            at < end;
            at++, below += area, above += area) {
          double value = scale * out[at];
          value = Math.abs(value) <= Double.MAX_VALUE ? value : 0;
          hessians[below] += value;
          hessians[above] += entry.a() == entry.b() ? 0 : value;
        }
      }
    }
  }

  private int[][] rowsOf(int[] numbers, int from, int count) {
    int[][] own = new int[count][inputs.size()];
    int[] positions = new int[count];
    for (int input = 0; input < inputs.size(); input++) {
      inputs.get(input).at(kind.box(), numbers, from, count, positions);
      for (int k = 0; k < count; k++) {
        own[k][input] = input * division.size + division.place(positions[k]) % division.size;
      }
    }
    return own;
  }

  /** A row for each element, with an entry at each of its blocks. */
  static SparseMatrix incidence(List<ElementHessians> kinds, int columns) {
    int[] starts = new int[1 + kinds.stream().mapToInt(kind -> kind.size).sum()];
    int[] all =
        kinds.size() == 1
            ? kinds.get(0).blocks
            : new int[kinds.stream().mapToInt(kind -> kind.blocks.length).sum()];
    int row = 0;
    for (ElementHessians kind : kinds) {
      System.arraycopy(kind.blocks, 0, all, starts[row], kind.blocks.length);
      for (int end = row + kind.size; row < end; row++) {
        starts[row + 1] = starts[row] + kind.nodes;
      }
    }
    return new SparseMatrix(columns, starts, all, null);
  }
}
