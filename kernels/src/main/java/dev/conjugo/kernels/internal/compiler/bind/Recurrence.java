package dev.conjugo.kernels.internal.compiler.bind;

import dev.conjugo.kernels.internal.ir.Address;
import dev.conjugo.kernels.internal.ir.Box;
import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.Lists;
import dev.conjugo.kernels.internal.ir.Printer;
import dev.conjugo.kernels.internal.ir.Program;
import java.util.List;
import java.util.StringJoiner;

/**
 * Definitions that use each other, as arrays that are worked out step by step.
 *
 * @param step the variable that counts the steps
 * @param states each comes after those that it reads in the same step
 */
public record Recurrence(Expr step, List<State> states) implements Program {
  /**
   * A definition, which a STATE names by its slot.
   *
   * @param variables its indices but for the step, the last first
   */
  public record State(String name, int slot, List<Expr> variables, List<Region> regions) {
    /** All the steps and the entries that are worked out. */
    private Box extent() {
      return regions.stream().map(Region::box).reduce(Box::hull).orElseThrow();
    }

    public Box steps() {
      return new Region(extent(), regions.get(0).value).steps();
    }

    /** The indices of one step's entries. A scalar has one axis, with one entry. */
    public Box entries() {
      return entriesOf(extent());
    }

    public Box entriesOf(Box box) {
      return variables.isEmpty() ? Box.origin(1) : Box.of(variables.size(), box::from, box::to);
    }

    public int width() {
      return (int) entries().size();
    }

    /** Where the entry that a STATE reads lies among those of its step, counted from 1. */
    public Expr index(Expr read) {
      Address address = Address.dense(entries(), Box.ALL_AXES);
      Expr index = read.constant(address.offset() + 1.0);
      for (int axis = 0; axis < variables.size(); axis++) {
        index = index.plus(read.operand(variables.size() - axis).times(address.stride(axis)));
      }
      return index;
    }
  }

  /** A state's value throughout a box, whose axes are its variables and then the step. */
  public record Region(Box box, Expr value) {
    public Box steps() {
      return Box.of(box.from(box.rank() - 1), box.to(box.rank() - 1));
    }
  }

  public List<Expr> values() {
    return Lists.flatMap(states, State::regions).stream().map(Region::value).toList();
  }

  @Override
  public void print(Printer out) {
    for (State state : states) {
      List<Expr> indices = Lists.concat(state.variables, List.of(step));
      for (Region region : state.regions) {
        var ranges = new StringJoiner(", ");
        for (int axis = indices.size() - 1; axis >= 0; axis--) {
          ranges.add(
              "v%s=%s..%s"
                  .formatted(
                      indices.get(axis).slot(), region.box.from(axis), region.box.to(axis) - 1));
        }
        out.block("for " + ranges, () -> out.assign("state" + state.slot, region.value));
      }
    }
  }
}
