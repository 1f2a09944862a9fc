package dev.conjugo.kernels.internal.compiler.lower;

import dev.conjugo.kernels.internal.compiler.bind.BoundFormula;
import dev.conjugo.kernels.internal.compiler.layout.Grid;
import dev.conjugo.kernels.internal.compiler.layout.Layout;
import dev.conjugo.kernels.internal.compiler.rewrite.Cell;
import dev.conjugo.kernels.internal.compiler.rewrite.Lattice;
import dev.conjugo.kernels.internal.compiler.rewrite.SumArranger;
import dev.conjugo.kernels.internal.compiler.rewrite.SumNodes;
import dev.conjugo.kernels.internal.ir.Address;
import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.Lists;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;

/** The planes and the grid that suit most of a formula's lattices. */
record Geometry(Layout layout, Grid grid) {
  /** Other sums read a copy of x, so they undo the planes only where they are most of the work. */
  static Geometry of(List<Expr> sums, SumArranger.Arranged arranged) {
    var lattices = new ArrayList<Lattice>();
    double lead = 0;
    for (Expr sum : sums) {
      Optional<Lattice> lattice = arranged.lattices().apply(sum);
      lattice.ifPresent(lattices::add);
      lead += (lattice.isPresent() ? 1 : -1) * SumNodes.work(sum, arranged.formula().context());
    }
    List<Cell> interiors =
        lattices.stream().flatMap(lattice -> lattice.interior().stream()).toList();
    int n = arranged.formula().n();
    int period = lead >= 0 ? period(interiors) : 1;
    if (period > 1) {
      var blocks = new Geometry(new Layout(n, period, true), grid(lattices, period));
      if (lattices.stream().allMatch(blocks::takes)) {
        return blocks;
      }
    }
    var plain = new Geometry(Layout.plain(n), grid(lattices, 1));
    boolean inFields = plain.grid.rank() > 1 || interiors.stream().anyMatch(Cell::joinsFields);
    inFields &= lead >= 0 && lattices.stream().allMatch(plain::takes);
    int fields = inFields ? fields(interiors, plain.grid, arranged.formula()) : 1;
    return new Geometry(new Layout(n, fields, false), plain.grid);
  }

  boolean takes(Lattice lattice) {
    return lattice.fits(grid, layout.step());
  }

  /** The least common multiple of the blocks of the cells with most axes, if that is small. */
  private static int period(List<Cell> interiors) {
    int rank = interiors.stream().mapToInt(Cell::rank).max().orElse(0);
    int period = 1;
    for (Cell cell : interiors) {
      int block = cell.rank() == rank || rank == 1 ? block(cell) : 1;
      int step = period;
      while (period % block != 0) {
        period += step;
      }
      if (period > Layout.MAX_PERIOD) {
        return 1;
      }
    }
    return period;
  }

  /** The size of the blocks of x that a term works on: its shortest step if that is small, or 1. */
  private static int block(Cell cell) {
    Address step = cell.step();
    // A sum of one term is laid out as a longer one would be.
    for (Expr read : Cell.readsOfX(cell.terms().value())) {
      if (step.axes() == 0 && cell.box().size() == 1) {
        step = Address.of(read.operand(0)).orElse(step);
      }
    }
    int shortest = step.axes() == 0 ? 1 : Math.abs(step.stride(step.axesByStride()[0]));
    return shortest <= Layout.MAX_PERIOD ? shortest : 1;
  }

  /** The largest cells have their way. A short step along one axis alone makes no row. */
  private static Grid grid(List<Lattice> lattices, int period) {
    var cells = new ArrayList<>(Lists.flatMap(lattices, Lattice::cells));
    cells.sort(Comparator.comparingLong(cell -> -cell.box().size()));
    Grid grid = Grid.FLAT;
    for (Cell cell : cells) {
      int[] strides = cell.rowStrides(period);
      if (strides.length > 1 || (strides.length == 1 && strides[0] > Layout.MAX_PERIOD)) {
        grid = grid.with(strides).orElse(grid);
      }
    }
    return grid;
  }

  /** How many whole grids x holds one after another. A field is as long as any one read travels. */
  private static int fields(List<Cell> interiors, Grid grid, BoundFormula formula) {
    int n = formula.n();
    long span = 1;
    for (Cell cell : interiors) {
      if (cell.rank() > 1 || grid.rank() == 1) {
        span = Math.max(span, cell.step().most(cell.box()) - cell.step().least(cell.box()) + 1);
      }
    }
    long layer = grid.address().stride(grid.rank() - 1);
    for (int fields = (int) Math.min(Layout.MAX_PERIOD, n / span); fields > 1; fields--) {
      int length = n / fields;
      boolean declared = formula.unknowns().stream().allMatch(block -> block.consistsOf(length));
      if (n % (fields * layer) == 0
          && declared
          && (length < 2 * span || formula.unknowns().size() == fields)) {
        return fields;
      }
    }
    return 1;
  }
}
