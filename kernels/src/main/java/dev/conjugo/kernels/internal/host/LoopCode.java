package dev.conjugo.kernels.internal.host;

import dev.conjugo.kernels.internal.engine.Vector;
import dev.conjugo.kernels.internal.host.BodyBuilder.Kind;
import dev.conjugo.kernels.internal.host.BodyBuilder.Stream;
import dev.conjugo.kernels.internal.ir.Box;
import dev.conjugo.kernels.internal.ir.Loop;
import dev.conjugo.kernels.internal.ir.Op;
import java.util.ArrayList;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The kernel of a loop, run over parts of its box. It goes row by row along one axis, with the
 * offsets of each row worked out ahead of it. Points that make no long rows, such as the edges of a
 * grid, are packed side by side into buffers and run by the same kernel.
 */
final class LoopCode {
  /** A shorter row costs more to start than to pack. */
  static final int SHORTEST_ROW = 24;

  /** The points that pass through the buffers at a time. */
  static final int BATCH = 512;

  private static final int PACKED = 128;

  final int axis;
  final long cost;

  private final Kernel kernel;
  private final int[] slots;
  private final Stream[] streams;
  private final Stream[] buffered;

  /** For each of the body's offsets, a stream that is in place there, if any is. */
  private final @Nullable Stream[] offsets;

  /** For each axis, how far each offset moves from one row to the next. */
  private final int[][] steps;

  /** The loads that stay the same along a row; the array of each is the number of its uniform. */
  private final Stream[] perRow;

  private final PointEvaluator evaluator;
  private final double[] uniforms;
  private final double[][] arrays;
  private Vector[] vectors = {};

  /** Code that {@code packs} can run tiles. Other code runs only rows, but needs fewer buffers. */
  LoopCode(Loop loop, int axis, boolean packs, LoopCompiler compiler) {
    this.axis = axis;
    var builder = new BodyBuilder(loop, axis, packs);
    perRow = builder.perRow.toArray(new Stream[0]);
    kernel = new NotInlined(compiler.compile(builder.body));
    slots = new int[builder.slots.size()];
    Arrays.setAll(slots, builder.slots::get);
    offsets = new Stream[builder.offsetCount()];
    var copied = new ArrayList<Stream>();
    for (Stream stream : builder.streams) {
      if (!stream.inPlace()) {
        copied.add(stream);
      } else if (stream.offset() != Body.NONE) {
        offsets[stream.offset()] = stream;
      }
    }
    steps = new int[loop.box().rank()][offsets.length];
    for (Stream stream : offsets) {
      for (int other = 0; stream != null && other < steps.length; other++) {
        steps[other][stream.offset()] = stream.address().stride(other);
      }
    }
    streams = builder.streams.toArray(new Stream[0]);
    buffered = copied.toArray(new Stream[0]);
    cost = Math.max(1, builder.body.cost() + (long) Op.GATHER.cost() * buffered.length);
    evaluator = new PointEvaluator(builder.uniforms);
    uniforms = new double[builder.uniforms.size()];
    arrays = new double[slots.length][];
  }

  void bind(Vector[] bound, double[] registers) {
    vectors = bound;
    for (int a = 0; a < slots.length; a++) {
      if (slots[a] >= 0) {
        arrays[a] = HostVector.values(bound[slots[a]]);
      }
    }
    evaluator.evaluate(bound, registers, PointEvaluator.NO_POINT, uniforms);
  }

  /** Lets go of the arrays. */
  void unbind() {
    Arrays.fill(arrays, null);
  }

  /** Runs a tile: the whole vectors of its rows in place, and what is left of them packed. */
  void runTile(Box tile, Scratch scratch) {
    int from = tile.from(axis);
    int to = tile.to(axis);
    int whole = to - from < SHORTEST_ROW ? from : to - (to - from) % Scratch.LANES;
    int rest = tile.size() == to - from && (whole > from || tile.rank() == 1) ? to : whole;
    if (rest > from) {
      runRows(tile, from, rest, Box.ALL_AXES, scratch.point(tile), scratch);
    }
    if (rest < to) {
      Box box = tile.with(axis, rest, to);
      int longest = 0;
      for (int other = 1; other < box.rank(); other++) {
        longest = box.count(other) > box.count(longest) ? other : longest;
      }
      runPacked(box, longest, null, scratch);
    }
  }

  /**
   * Runs this stretch of each row that stepping the point along these axes of the tile leads to.
   */
  void runRows(Box tile, int from, int to, int axes, int[] point, Scratch scratch) {
    Arguments arguments = scratch.arguments(slots.length, offsets.length, uniforms);
    double[][] buffers = scratch.buffers(slots.length, BATCH);
    for (int a = 0; a < slots.length; a++) {
      arguments.arrays[a] =
          slots[a] >= 0
              ? arrays[a]
              : slots[a] == BodyBuilder.BUFFER ? buffers[a] : scratch.array(slots[a], vectors);
    }
    int others = axes & ~(1 << axis) & tile.movingAxes();
    if (buffered.length == 0 && others != 0) {
      int across = Integer.numberOfTrailingZeros(others);
      do {
        runSheet(arguments, from, to, across, tile.count(across), point, scratch);
      } while (tile.next(point, others & ~(1 << across)));
    } else {
      do {
        runRow(arguments, from, to, point, buffers, scratch);
      } while (tile.next(point, others));
    }
    Arrays.fill(arguments.arrays, null);
  }

  /** Runs neighbouring rows that need no buffer. From one to the next, the offsets merely step. */
  private void runSheet(
      Arguments arguments, int from, int to, int across, int rows, int[] point, Scratch scratch) {
    int[] step = steps[across];
    place(arguments, from, point, scratch);
    for (int row = 0; row < rows; row++) {
      for (int u = 0; u < perRow.length; u++) {
        Stream stream = perRow[u];
        arguments.uniforms[stream.array()] =
            array(stream, scratch)[
                position(stream, point, scratch) + row * stream.address().stride(across)];
      }
      kernel.run(arguments, from, to, scratch);
      for (int o = 0; o < step.length; o++) {
        arguments.offsets[o] += step[o];
      }
    }
  }

  private void runRow(
      Arguments arguments, int from, int to, int[] point, double[][] buffers, Scratch scratch) {
    for (Stream stream : perRow) {
      arguments.uniforms[stream.array()] = array(stream, scratch)[position(stream, point, scratch)];
    }
    int batch = buffered.length == 0 ? to - from : BATCH;
    for (int k = from, count; k < to; k += count) {
      count = Math.min(batch, to - k);
      place(arguments, k, point, scratch);
      for (Stream stream : buffered) {
        if (stream.kind() != Kind.STORE) {
          copy(stream, point, axis, buffers[stream.array()], 0, count, scratch);
        }
      }
      kernel.run(arguments, k, k + count, scratch);
      for (Stream stream : buffered) {
        if (stream.kind() == Kind.STORE) {
          copy(stream, point, axis, buffers[stream.array()], 0, count, scratch);
        }
      }
    }
  }

  /** Sets the offsets for the row of a point, where the buffers start at k. */
  private void place(Arguments arguments, int k, int[] point, Scratch scratch) {
    point[axis] = k;
    for (int o = 0; o < offsets.length; o++) {
      Stream stream = offsets[o];
      arguments.offsets[o] = (stream == null ? 0 : position(stream, point, scratch)) - k;
    }
  }

  /** Copies between a stretch of a buffer and the values from a point on along an axis. */
  private void copy(
      Stream stream, int[] point, int along, double[] buffer, int from, int to, Scratch scratch) {
    int first = position(stream, point, scratch);
    int stride = stream.address().stride(along);
    switch (stream.kind()) {
      case LOAD -> StridedCopies.load(array(stream, scratch), first, stride, buffer, from, to);
      case STORE -> StridedCopies.store(array(stream, scratch), first, stride, buffer, from, to);
      case GATHER -> {
        double[] array = array(stream, scratch);
        int inRow = (int) stream.inRow().at(point);
        if (stride == 0) {
          int start = stream.table()[first] + inRow;
          StridedCopies.load(array, start, stream.inRow().stride(along), buffer, from, to);
        } else {
          StridedCopies.gather(array, inRow, stream.table(), first, stride, buffer, from, to);
        }
      }
      case INDEX -> StridedCopies.count(first, stride, buffer, from, to);
    }
  }

  /**
   * Runs a box by lines along an axis. Each offset gets a stretch of each buffer.
   *
   * @param order in a box of two axes, the coordinate at which each line loads, if not its own
   */
  void runPacked(Box box, int along, int @Nullable [] order, Scratch scratch) {
    Arguments arguments = scratch.arguments(slots.length, offsets.length, uniforms);
    double[][] buffers = scratch.buffers(slots.length, (offsets.length + 1) * PACKED);
    System.arraycopy(arrays, 0, arguments.arrays, 0, slots.length);
    for (Stream stream : streams) {
      arguments.arrays[stream.array()] = buffers[stream.array()];
    }
    for (int o = 0; o < offsets.length; o++) {
      arguments.offsets[o] = (o + 1) * PACKED;
    }

    int[] loaded = box.first();
    int[] stored = box.first();
    for (long left = box.size(); left > 0; left -= PACKED) {
      int count = (int) Math.min(PACKED, left);
      copyLines(false, box, along, order, loaded, count, buffers, scratch);
      kernel.run(arguments, 0, count, scratch);
      copyLines(true, box, along, null, stored, count, buffers, scratch);
    }
    Arrays.fill(arguments.arrays, null);
  }

  /** Copies the loads or the stores of the next points, and moves the point past them. */
  private void copyLines(
      boolean stores,
      Box box,
      int along,
      int @Nullable [] order,
      int[] point,
      int count,
      double[][] buffers,
      Scratch scratch) {
    for (int done = 0, length; done < count; done += length) {
      length = Math.min(count - done, box.to(along) - point[along]);
      int[] at = point;
      if (order != null) {
        at = scratch.point(box);
        at[along] = point[along];
        at[1 - along] = order[point[1 - along]];
      }
      for (Stream stream : streams) {
        if (stores == (stream.kind() == Kind.STORE)) {
          int from = (stream.offset() + 1) * PACKED + done;
          copy(stream, at, along, buffers[stream.array()], from, from + length, scratch);
        }
      }
      point[along] += length;
      if (point[along] == box.to(along)) {
        point[along] = box.from(along);
        box.next(point, ~(1 << along));
      }
    }
  }

  private double[] array(Stream stream, Scratch scratch) {
    return scratch.array(stream.slot(), vectors);
  }

  private static int position(Stream stream, int[] point, Scratch scratch) {
    long address = stream.address().at(point);
    return stream.kind() == Kind.INDEX ? (int) address : scratch.position(stream.slot(), address);
  }
}
