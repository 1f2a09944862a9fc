package dev.conjugo.kernels.internal.plan;

import dev.conjugo.kernels.internal.formula.Context;
import dev.conjugo.kernels.internal.ir.Address;
import dev.conjugo.kernels.internal.ir.Box;
import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.threads.StopCheck;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;

/**
 * The terms of a sum, for every term of the sums around it that it depends on, as the points of a
 * box. They are numbered in the order of the loops.
 *
 * @param axes the innermost first
 */
record Space(List<Axis> axes) {
  /** The values of one or more loop variables, numbered from 0. */
  sealed interface Axis {
    int size();

    boolean binds(Expr variable);

    /** Runs an action for each coordinate in turn, with the loop variables set. */
    void visit(Context context, Runnable action);
  }

  /** The values of a variable with fixed bounds. */
  record Range(Expr variable, double first, int size) implements Axis {
    @Override
    public boolean binds(Expr other) {
      return variable.equals(other);
    }

    @Override
    public void visit(Context context, Runnable action) {
      double[] cell = context.cell(variable);
      StopCheck.count(Math.min(size, 1024));
      for (int k = 0; k < size; k++) {
        StopCheck.inRound(k);
        cell[0] = first + k;
        action.run();
      }
    }
  }

  /**
   * A run of a variable's values for each term of a parent space, one run after another.
   *
   * @param starts the coordinate at which each run starts, and then their end
   */
  @SuppressWarnings("ArrayRecordComponent")
  record Runs(Expr variable, Space parent, int[] starts, double[] firsts) implements Axis {
    @Override
    public int size() {
      return starts[firsts.length];
    }

    @Override
    public boolean binds(Expr other) {
      return variable.equals(other) || parent.binds(other);
    }

    @Override
    public void visit(Context context, Runnable action) {
      double[] cell = context.cell(variable);
      int[] next = {0};
      parent.visit(
          context,
          () -> {
            int run = next[0]++;
            for (int k = 0; k < starts[run + 1] - starts[run]; k++) {
              cell[0] = firsts[run] + k;
              action.run();
            }
          });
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

  static Space of(Axis axis) {
    return new Space(List.of(axis));
  }

  Box box() {
    Box box = Box.origin(axes.size());
    for (int axis = 0; axis < axes.size(); axis++) {
      box = box.with(axis, 0, axes.get(axis).size());
    }
    return box;
  }

  long size() {
    return box().size();
  }

  /** Where an array with an entry for each term keeps them. */
  Address address() {
    return addressOf(this);
  }

  /** Where an array with an entry for each term of a space on some of these axes keeps them. */
  Address addressOf(Space part) {
    int shared = 0;
    for (int axis = 0; axis < axes.size(); axis++) {
      shared |= part.axes.contains(axes.get(axis)) ? 1 << axis : 0;
    }
    return Address.dense(box(), shared);
  }

  boolean binds(Expr variable) {
    return axes.stream().anyMatch(axis -> axis.binds(variable));
  }

  /** This space with a new innermost axis. */
  Space within(Axis inner) {
    var all = new ArrayList<>(axes);
    all.add(0, inner);
    return new Space(all);
  }

  /** The space on just those axes that these variables change along. */
  Space of(Set<Expr> variables) {
    return new Space(
        axes.stream().filter(axis -> variables.stream().anyMatch(axis::binds)).toList());
  }

  /**
   * A variable that has an axis to itself, in terms of the coordinates; any other node as it is.
   */
  Expr inCoordinates(Expr node) {
    for (int axis = 0; axis < axes.size(); axis++) {
      if (axes.get(axis) instanceof Range range && range.binds(node)) {
        return node.graph().index(axis).plus(range.first);
      }
    }
    return node;
  }

  /** Runs an action for each term in turn, with the loop variables set. */
  void visit(Context context, Runnable action) {
    Runnable loops = action;
    for (Axis axis : axes) {
      Runnable inner = loops;
      loops = () -> axis.visit(context, inner);
    }
    loops.run();
  }
}
