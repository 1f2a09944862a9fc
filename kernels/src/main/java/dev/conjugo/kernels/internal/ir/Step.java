package dev.conjugo.kernels.internal.ir;

import dev.conjugo.kernels.internal.data.EnvelopeFactor;
import dev.conjugo.kernels.internal.data.SparseMatrix;
import java.util.List;
import java.util.OptionalInt;
import java.util.function.UnaryOperator;

/**
 * One part of a pass. It sees all that earlier steps wrote to arrays and registers. The order of
 * its sums depends on neither the thread count nor timing.
 */
public sealed interface Step extends Program
    permits Step.Sweep,
        Step.Contraction,
        Step.Scan,
        Step.Product,
        Step.Substitution,
        MatrixProduct,
        BlockProduct,
        RowSums,
        Blocks,
        Screened,
        Repeat,
        Serial,
        HostCall {
  /** What an engine makes of each kind. */
  interface Visitor {
    void visit(Sweep step);

    void visit(Contraction step);

    void visit(Scan step);

    void visit(Product step);

    void visit(Substitution step);

    void visit(MatrixProduct step);

    void visit(RowSums step);

    void visit(Blocks step);

    void visit(Repeat step);

    void visit(Serial step);

    void visit(HostCall step);

    default void visit(BlockProduct step) {
      visit(step.scalar());
    }

    default void visit(Screened step) {
      step.whole().forEach(part -> part.accept(this));
    }
  }

  /**
   * The memory that a step moves, the additions that take as long as its arithmetic, and a device's
   * launches.
   */
  record Work(double bytes, double operations, int launches) {
    static Work sum(List<Step> steps) {
      List<Work> each = steps.stream().map(Step::work).toList();
      return new Work(
          each.stream().mapToDouble(Work::bytes).sum(),
          each.stream().mapToDouble(Work::operations).sum(),
          each.stream().mapToInt(Work::launches).sum());
    }

    static Work of(List<Loop> loops, int launches) {
      return new Work(
          loops.stream().mapToDouble(Loop::bytes).sum(),
          loops.stream()
              .mapToDouble(loop -> (double) loop.box().size() * (double) loop.operationsAtPoint())
              .sum(),
          launches);
    }
  }

  void accept(Visitor visitor);

  Work work();

  default List<Loop> loops() {
    return List.of();
  }

  /** This step with each of its loops changed. */
  default Step map(UnaryOperator<Loop> change) {
    return this;
  }

  static List<Step> map(List<Step> steps, UnaryOperator<Loop> change) {
    return steps.stream().map(step -> step.map(change)).toList();
  }

  default boolean reduces() {
    return loops().stream().anyMatch(loop -> !loop.reductions().isEmpty());
  }

  /**
   * Loops that are independent of each other: typically one large interior and its edges. Each
   * register that any of them reduces, and each array that any scatters to, is overwritten with the
   * fold over all of them, and none of them reads it.
   */
  record Sweep(List<Loop> loops) implements Step {
    @Override
    public void accept(Visitor visitor) {
      visitor.visit(this);
    }

    @Override
    public Work work() {
      return Work.of(loops, reduces() ? 2 : 1);
    }

    @Override
    public Step map(UnaryOperator<Loop> change) {
      return new Sweep(loops.stream().map(change).toList());
    }

    @Override
    public void print(Printer out) {
      out.block("sweep", () -> loops.forEach(loop -> out.loop(loop, "=")));
    }
  }

  /**
   * A loop of stores alone, with no SHIFT, over a box that is not empty. Their addresses all move
   * along the same axes, some but not all of the box's. Each entry becomes the sum of its values
   * over the other axes, or the largest of them, which may have any sign.
   */
  record Contraction(Loop loop, Loop.Fold fold) implements Step {
    public Contraction(Loop loop) {
      this(loop, Loop.Fold.SUM);
    }

    /** What the fold starts from. */
    public double identity() {
      return fold == Loop.Fold.SUM ? 0 : Double.NEGATIVE_INFINITY;
    }

    /** The axes that are not summed over. */
    public int keptAxes() {
      return loop.stores().get(0).address().axes();
    }

    @Override
    public void accept(Visitor visitor) {
      visitor.visit(this);
    }

    @Override
    public Work work() {
      return Work.of(loops(), 2);
    }

    @Override
    public List<Loop> loops() {
      return List.of(loop);
    }

    @Override
    public Step map(UnaryOperator<Loop> change) {
      return new Contraction(change.apply(loop), fold);
    }

    @Override
    public void print(Printer out) {
      out.block("contraction", () -> out.loop(loop, fold == Loop.Fold.SUM ? "+=" : "max="));
    }
  }

  /**
   * Replaces the first entries by their running sums or maxima, from the front or from the back.
   *
   * @param links an array whose entry k multiplies the sum as it passes between entries k and k +
   *     1. Nothing passes a 0. A maximum needs links, each 0 or 1
   */
  record Scan(int array, int length, boolean backward, Loop.Fold fold, OptionalInt links)
      implements Step {
    public Scan(int array, int length, boolean backward) {
      this(array, length, backward, Loop.Fold.SUM, OptionalInt.empty());
    }

    @Override
    public void accept(Visitor visitor) {
      visitor.visit(this);
    }

    @Override
    public Work work() {
      return new Work((links.isPresent() ? 5.0 : 2.0) * Double.BYTES * length, 0, 2);
    }

    @Override
    public void print(Printer out) {
      String by = links.isPresent() ? ", linked by " + out.array(links.getAsInt()) : "";
      String what = fold == Loop.Fold.SUM ? "" : "the largest of ";
      out.line("scan " + what + out.array(array) + (backward ? " backward" : "") + by);
    }
  }

  /**
   * Sets the first entries of each target to the matrix, or its transpose, times a source. Both are
   * dense matrices of this width, row by row.
   */
  record Product(
      SparseMatrix matrix,
      boolean transposed,
      List<Integer> sources,
      List<Integer> targets,
      int width)
      implements Step {
    public Product(
        SparseMatrix matrix, boolean transposed, List<Integer> sources, List<Integer> targets) {
      this(matrix, transposed, sources, targets, 1);
    }

    @Override
    public void accept(Visitor visitor) {
      visitor.visit(this);
    }

    @Override
    public Work work() {
      int count = targets.size();
      double vectors = Double.BYTES * ((double) matrix.rows() + matrix.columns()) * width;
      return new Work(
          count * ((double) matrix.bytes() + vectors),
          (double) count * matrix.entries() * (Op.GATHER.cost() + 4.0 * (width - 1)),
          count);
    }

    @Override
    public void print(Printer out) {
      for (int k = 0; k < targets.size(); k++) {
        String factor =
            "sparse(" + matrix.rows() + " x " + matrix.columns() + (transposed ? ")'" : ")");
        String source = out.array(sources.get(k)) + (width == 1 ? "" : ", in rows of " + width);
        out.line(out.array(targets.get(k)) + " = " + factor + "*" + source);
      }
    }
  }

  /** Sets the first entries of the target to a factored matrix's inverse times another array. */
  record Substitution(EnvelopeFactor factor, int source, int target) implements Step {
    @Override
    public void accept(Visitor visitor) {
      visitor.visit(this);
    }

    @Override
    public Work work() {
      return new Work(
          2.0 * Double.BYTES * (double) factor.entries(), 4.0 * (double) factor.entries(), 1);
    }

    @Override
    public void print(Printer out) {
      out.line(out.array(target) + " = solve(" + out.array(source) + ")");
    }
  }
}
