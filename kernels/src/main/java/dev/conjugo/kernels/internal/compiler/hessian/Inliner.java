package dev.conjugo.kernels.internal.compiler.hessian;

import dev.conjugo.kernels.internal.compiler.autodiff.Tape;
import dev.conjugo.kernels.internal.compiler.autodiff.Task;
import dev.conjugo.kernels.internal.compiler.autodiff.Term;
import dev.conjugo.kernels.internal.compiler.layout.Storage;
import dev.conjugo.kernels.internal.ir.Address;
import dev.conjugo.kernels.internal.ir.Box;
import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.Op;
import dev.conjugo.kernels.internal.ir.Piece;
import dev.conjugo.kernels.internal.ir.Rewriter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * Writes a term as a function of x itself, where it reads arrays that are short linear functions of
 * x. Its short axes, such as that of the points of a quadrature, become terms of their own.
 */
final class Inliner {
  /** The nodes of a triquadratic cube, and the points of its quadrature. */
  private static final int SHORT = 27;

  /** An axis is short only beside one that is this many times as long. */
  private static final int LONGER = 4;

  private static final int MOST_TERMS = 256;

  private final Tape tape;
  private final Map<Integer, Task.Addressed> producers = new HashMap<>();

  Inliner(Tape tape) {
    this.tape = tape;
    for (Task task : tape.tasks()) {
      if (task instanceof Task.Addressed sums
          && task.pieces().size() == 1
          && !Read.holdsX(task.target(), tape)) {
        producers.put(task.target(), sums);
      }
    }
  }

  /** Terms that add up to this one. */
  List<Term> apply(Term given) {
    Box box = given.piece.box();
    Term term = given.with(inlined(given.piece));
    int longest = IntStream.range(0, box.rank()).map(box::count).max().orElse(0);
    int axes = box.axes(axis -> box.count(axis) <= Math.min(SHORT, longest / LONGER));
    if (axes == 0
        || box.size(axes) > MOST_TERMS
        || term.piece.value().contains(Storage::loadsPlane)) {
      return List.of(term);
    }
    int[] kept = IntStream.range(0, box.rank()).filter(axis -> !Box.has(axes, axis)).toArray();
    Box rest = Box.of(kept.length, k -> box.from(kept[k]), k -> box.to(kept[k]));
    var terms = new ArrayList<Term>();
    int[] point = box.first();
    do {
      Address[] old = new Address[point.length];
      Arrays.setAll(
          old,
          axis ->
              Box.has(axes, axis)
                  ? Address.of(point[axis])
                  : Address.along(Arrays.binarySearch(kept, axis), 1, 0));
      terms.add(term.over(rest, Rewriter.substituting(old)::apply));
    } while (box.next(point, axes));
    return terms;
  }

  private Expr inlined(Piece piece) {
    return new Rewriter(
            node -> {
              Task.Addressed task = node.op() == Op.LOAD ? producers.get(node.slot()) : null;
              return task == null ? node : written(task, node.address(), piece.box()).orElse(node);
            })
        .apply(piece.value());
  }

  /** What a task leaves at an address, if that is a short sum of linear terms. */
  private Optional<Expr> written(Task.Addressed task, Address read, Box box) {
    Piece terms = task.pieces().get(0);
    Box own = terms.box();
    int summed = ~task.address().axes();
    if (own.isEmpty()
        || own.size(summed) > SHORT
        || (own.size(summed) > 1 && !task.isProduct())
        || !Addend.isLinear(terms.value(), tape.storage())) {
      return Optional.empty();
    }
    Address[] old = coordinates(task.address(), own, read, box).orElse(null);
    if (old == null) {
      return Optional.empty();
    }
    Expr value = inlined(terms);
    Expr sum = value.constant(0);
    int[] point = own.first();
    do {
      Arrays.setAll(old, axis -> Box.has(summed, axis) ? Address.of(point[axis]) : old[axis]);
      sum = sum.plus(Rewriter.substituting(old).apply(value));
    } while (own.next(point, summed));
    return Optional.of(sum);
  }

  /**
   * The point of its own box at which an entry was written, in terms of the point at which it is
   * read.
   */
  private static Optional<Address[]> coordinates(Address written, Box own, Address read, Box box) {
    Address[] old = new Address[own.rank()];
    Arrays.fill(old, Address.NONE);
    int[] first = box.first();
    long offset = read.at(first) - written.at(own.first());
    int[] left = IntStream.range(0, box.rank()).map(read::stride).toArray();
    int[] axes = written.axesByStride();
    for (int k = axes.length - 1; k >= 0; k--) {
      int stride = written.stride(axes[k]);
      int[] steps = Arrays.stream(left).map(distance -> distance / stride).toArray();
      old[axes[k]] =
          Address.of(own.from(axes[k]) + offset / stride - Address.of(0, steps).at(first), steps);
      offset %= stride;
      Arrays.setAll(left, axis -> left[axis] % stride);
    }
    boolean inside =
        Arrays.stream(axes)
            .allMatch(axis -> old[axis].plus(-own.from(axis)).isWithin(own.count(axis), box));
    return inside && written.after(old).equals(read) ? Optional.of(old) : Optional.empty();
  }
}
