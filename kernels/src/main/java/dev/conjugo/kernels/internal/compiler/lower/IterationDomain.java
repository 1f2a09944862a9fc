package dev.conjugo.kernels.internal.compiler.lower;

import dev.conjugo.kernels.internal.compiler.bind.Context;
import dev.conjugo.kernels.internal.compiler.bind.Evaluator.Run;
import dev.conjugo.kernels.internal.compiler.rewrite.SumNodes;
import dev.conjugo.kernels.internal.ir.Address;
import dev.conjugo.kernels.internal.ir.Box;
import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.Graph;
import dev.conjugo.kernels.internal.ir.Lists;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * The terms of a sum, for every term of the sums around it that it depends on, as the points of a
 * box. They are numbered in the order of the loops.
 *
 * @param axes the innermost first
 */
record IterationDomain(List<Axis> axes) {
  /** The values of one or more loop variables, numbered from 0. */
  sealed interface Axis {
    int size();

    boolean binds(Expr variable);

    /** Shows each run of its own variable in turn, with the other variables set. */
    void visit(Context context, Run action);
  }

  /** The values of a variable with fixed bounds. */
  record Range(Expr variable, double first, int size) implements Axis {
    static Range of(Expr sum) {
      return new Range(sum.variable(), sum.first().value(), (int) SumNodes.count(sum));
    }

    @Override
    public boolean binds(Expr other) {
      return variable.equals(other);
    }

    @Override
    public void visit(Context context, Run action) {
      action.over(context.cell(variable), first, size);
    }
  }

  /**
   * A run of a variable's values for each term of a parent domain, one run after another.
   *
   * @param starts the coordinate at which each run starts, and then their end
   */
  @SuppressWarnings("ArrayRecordComponent")
  record Runs(Expr variable, IterationDomain parent, int[] starts, double[] firsts)
      implements Axis {
    @Override
    public int size() {
      return starts[firsts.length];
    }

    @Override
    public boolean binds(Expr other) {
      return variable.equals(other) || parent.binds(other);
    }

    @Override
    public void visit(Context context, Run action) {
      double[] cell = context.cell(variable);
      int[] next = {0};
      Runnable run =
          () -> action.over(cell, firsts[next[0]], starts[next[0] + 1] - starts[next[0]++]);
      parent.visit(context, Run.each(run));
    }

    /** For each coordinate, the term of the parent that it belongs to. */
    int[] owners() {
      int[] owners = new int[size()];
      for (int run = 0; run < firsts.length; run++) {
        Arrays.fill(owners, starts[run], starts[run + 1], run);
      }
      return owners;
    }
  }

  static IterationDomain of(Axis axis) {
    return new IterationDomain(List.of(axis));
  }

  /** One term, with a variable that nothing reads. */
  static IterationDomain single(Graph graph) {
    return of(new Range(graph.variable(Integer.MAX_VALUE - 1), 0, 1));
  }

  Box box() {
    return Box.of(axes.size(), axis -> 0, axis -> axes.get(axis).size());
  }

  long size() {
    return box().size();
  }

  /** Where an array with an entry for each term keeps them. */
  Address address() {
    return addressOf(this);
  }

  /** Where an array with an entry for each term of a domain on some of these axes keeps them. */
  Address addressOf(IterationDomain part) {
    return Address.dense(box(), box().axes(axis -> part.axes.contains(axes.get(axis))));
  }

  /** The same for an array that steps fill, whose order is free. */
  Address layoutOf(IterationDomain part) {
    return Address.forVectors(box(), box().axes(axis -> part.axes.contains(axes.get(axis))));
  }

  Address layout() {
    return layoutOf(this);
  }

  /** The same terms in the same order on one axis, if the innermost is a range. */
  Optional<IterationDomain> listed() {
    if (!(axes.get(0) instanceof Range range)) {
      return Optional.empty();
    }
    var parent = new IterationDomain(axes.subList(1, axes.size()));
    int[] starts =
        IntStream.rangeClosed(0, (int) parent.size()).map(run -> run * range.size).toArray();
    double[] firsts = new double[starts.length - 1];
    Arrays.fill(firsts, range.first);
    return Optional.of(of(new Runs(range.variable, parent, starts, firsts)));
  }

  /**
   * What equal sums have in common, in this domain and any other that differs only by its names.
   */
  List<Object> keyOf(Expr sum) {
    var key = new ArrayList<Object>();
    var coordinates = new HashMap<Expr, Expr>();
    for (Axis axis : axes) {
      key.add(axis instanceof Range ? axis.size() : axis);
      if (axis instanceof Range range) {
        coordinates.put(range.variable, inCoordinates(range.variable));
      }
    }
    key.add(SumNodes.canonical(sum, coordinates));
    return key;
  }

  boolean binds(Expr variable) {
    return axes.stream().anyMatch(axis -> axis.binds(variable));
  }

  /** This domain with a new innermost axis. */
  IterationDomain within(Axis inner) {
    return new IterationDomain(Lists.concat(List.of(inner), axes));
  }

  /** The domain on just those axes that these variables change along. */
  IterationDomain of(Set<Expr> variables) {
    return new IterationDomain(
        axes.stream().filter(axis -> variables.stream().anyMatch(axis::binds)).toList());
  }

  /** A variable with an axis to itself, in terms of the coordinates; any other node as it is. */
  Expr inCoordinates(Expr node) {
    for (int axis = 0; axis < axes.size(); axis++) {
      if (axes.get(axis) instanceof Range range && range.binds(node)) {
        return node.graph().index(axis).plus(range.first);
      }
    }
    return node;
  }

  /** Shows each run of the innermost variable in turn, with the others set. */
  void visit(Context context, Run action) {
    Runnable loops = () -> action.over(new double[1], 0, 1);
    for (int axis = 0; axis < axes.size(); axis++) {
      Axis own = axes.get(axis);
      Run inner = axis == 0 ? action : Run.each(loops);
      loops = () -> own.visit(context, inner);
    }
    loops.run();
  }
}
