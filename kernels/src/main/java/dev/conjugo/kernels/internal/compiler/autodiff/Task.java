package dev.conjugo.kernels.internal.compiler.autodiff;

import dev.conjugo.kernels.internal.data.SparseMatrix;
import dev.conjugo.kernels.internal.ir.Address;
import dev.conjugo.kernels.internal.ir.Box;
import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.Graph;
import dev.conjugo.kernels.internal.ir.Lists;
import dev.conjugo.kernels.internal.ir.Loop;
import dev.conjugo.kernels.internal.ir.LoopBuilder;
import dev.conjugo.kernels.internal.ir.Piece;
import dev.conjugo.kernels.internal.ir.Printer;
import dev.conjugo.kernels.internal.ir.Program;
import dev.conjugo.kernels.internal.ir.RowSums;
import dev.conjugo.kernels.internal.ir.Step;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalInt;
import java.util.function.UnaryOperator;

/**
 * Work that produces one register or one array. Each kind owns its rules: its tangent, its
 * transpose, and the steps that it becomes, which know their cost.
 */
public sealed interface Task extends Program
    permits Task.Swept, Task.Addressed, Task.ScatterRows, Task.Scan, Task.Multiply, Opaque {
  /** Tasks that do not read each other's results, and so may share steps. */
  interface Round {
    void sweep(Swept task);

    void contract(Contract task);

    void multiply(Multiply task);

    void then(Step step);

    void repeat(Recursion task);
  }

  /** The register or the array. */
  int target();

  List<Piece> pieces();

  /** The task that gives the derivative of this one's result along a direction. */
  Task tangent(ForwardMode forward);

  /** Passes the derivative with respect to its result on to its operands. */
  void transpose(Adjoints adjoints);

  void schedule(Round round);

  /** The same task with each of its pieces changed. */
  Task withPieces(UnaryOperator<Piece> change);

  default List<Expr> operands(Graph graph) {
    return pieces().stream().map(Piece::value).toList();
  }

  /** An array stands as its load at offset 0. */
  default Expr result(Graph graph) {
    return graph.load(target(), 0);
  }

  /** Whether it multiplies by a matrix, sparse or dense. */
  default boolean isProduct() {
    return false;
  }

  /** A task whose pieces can share loops with those of others. */
  sealed interface Swept extends Task {
    /** Adds the pieces of these numbers to the body of a loop that they all cover. */
    void addTo(LoopBuilder body, List<Integer> numbers);

    @Override
    default void schedule(Round round) {
      round.sweep(this);
    }

    default Expr sumOf(List<Integer> numbers) {
      return numbers.stream().map(k -> pieces().get(k).value()).reduce(Expr::plus).orElseThrow();
    }
  }

  /** A task that adds the value at each point to the entry at an address. */
  sealed interface Addressed extends Task {
    Address address();

    @Override
    default void print(Printer out) {
      out.add(out.stored(target(), address()), pieces());
    }
  }

  /** All the pieces add up into a register. */
  record Reduce(int target, List<Piece> pieces) implements Swept {
    @Override
    public Task withPieces(UnaryOperator<Piece> change) {
      return new Reduce(target, pieces.stream().map(change).toList());
    }

    @Override
    public Task tangent(ForwardMode forward) {
      return new Reduce(forward.register(target), forward.of(pieces));
    }

    @Override
    public void transpose(Adjoints adjoints) {
      adjoints.differentiate(this, adjoints.ofRegister(target));
    }

    @Override
    public void addTo(LoopBuilder body, List<Integer> numbers) {
      body.sum(target, sumOf(numbers));
    }

    @Override
    public Expr result(Graph graph) {
      return graph.register(target);
    }

    @Override
    public void print(Printer out) {
      out.add("r" + target, pieces);
    }
  }

  /** The pieces at each point add up into an entry of its own. Other entries are 0. */
  record Fill(int target, Address address, List<Piece> pieces) implements Swept, Addressed {
    /** Of an array with an entry for each point, in order. */
    public static Fill dense(int array, Piece values) {
      return new Fill(array, Address.dense(values.box(), Box.ALL_AXES), List.of(values));
    }

    public static Fill flat(int array, List<Piece> pieces) {
      return new Fill(array, Address.flat(0), pieces);
    }

    @Override
    public Task withPieces(UnaryOperator<Piece> change) {
      return new Fill(target, address, pieces.stream().map(change).toList());
    }

    @Override
    public Task tangent(ForwardMode forward) {
      return new Fill(forward.array(target), address, forward.of(pieces));
    }

    @Override
    public void transpose(Adjoints adjoints) {
      if (!adjoints.passThrough(this)) {
        adjoints.differentiate(this, adjoints.ofArray(this));
      }
    }

    @Override
    public void addTo(LoopBuilder body, List<Integer> numbers) {
      body.store(target, address, sumOf(numbers));
    }
  }

  /** Each piece adds to the entries that its POSITION names. */
  record Scatter(int target, int length, List<Piece> pieces, List<Expr> positions)
      implements Swept {
    static Scatter empty(int target, int length) {
      return new Scatter(target, length, new ArrayList<>(), new ArrayList<>());
    }

    @Override
    public Task withPieces(UnaryOperator<Piece> change) {
      return new Scatter(target, length, pieces.stream().map(change).toList(), positions);
    }

    @Override
    public Task tangent(ForwardMode forward) {
      return new Scatter(forward.array(target), length, forward.of(pieces), positions);
    }

    @Override
    public void transpose(Adjoints adjoints) {
      throw new IllegalStateException("Only a transpose scatters, and none is transposed again");
    }

    @Override
    public void addTo(LoopBuilder body, List<Integer> numbers) {
      numbers.forEach(k -> body.scatter(target, length, positions.get(k), pieces.get(k).value()));
    }

    @Override
    public void print(Printer out) {
      out.add(out.array(target) + "[table]", pieces);
    }
  }

  /** Each point adds to the entry at an address within the row that a table gives. */
  @SuppressWarnings("ArrayRecordComponent") // A table is known by its identity.
  record ScatterRows(int target, int length, int[] starts, Address inRow, Piece values)
      implements Task {
    @Override
    public List<Piece> pieces() {
      return List.of(values);
    }

    @Override
    public Task withPieces(UnaryOperator<Piece> change) {
      return new ScatterRows(target, length, starts, inRow, change.apply(values));
    }

    @Override
    public Task tangent(ForwardMode forward) {
      return new ScatterRows(
          forward.array(target), length, starts, inRow, forward.of(pieces()).get(0));
    }

    @Override
    public void transpose(Adjoints adjoints) {
      throw new IllegalStateException("Only a transpose scatters, and none is transposed again");
    }

    @Override
    public void schedule(Round round) {
      round.then(
          new RowSums(
              new LoopBuilder().store(target, inRow, values.value()).over(values.box()),
              starts,
              length));
    }

    @Override
    public void print(Printer out) {
      out.add(out.array(target) + "[table + " + inRow + "]", pieces());
    }
  }

  /**
   * The terms fold over the axes that the address does not move along. Those of a maximum are
   * frozen, so that it has no derivative.
   */
  record Contract(int target, Address address, Piece terms, Loop.Fold fold) implements Addressed {
    public Contract(int target, Address address, Piece terms) {
      this(target, address, terms, Loop.Fold.SUM);
    }

    @Override
    public Task withPieces(UnaryOperator<Piece> change) {
      return new Contract(target, address, change.apply(terms), fold);
    }

    @Override
    public List<Piece> pieces() {
      return List.of(terms);
    }

    @Override
    public Task tangent(ForwardMode forward) {
      return new Contract(forward.array(target), address, forward.of(pieces()).get(0));
    }

    @Override
    public void transpose(Adjoints adjoints) {
      adjoints.differentiate(this, adjoints.ofArray(this));
    }

    @Override
    public void schedule(Round round) {
      round.contract(this);
    }

    @Override
    public boolean isProduct() {
      return fold == Loop.Fold.SUM;
    }

    @Override
    public void print(Printer out) {
      out.fold(out.stored(target, address) + (isProduct() ? " +=" : " max="), pieces());
    }
  }

  /** The pieces fill an array, which is then scanned. Its links, and a maximum, are frozen. */
  record Scan(List<Piece> pieces, Step.Scan step) implements Task {
    @Override
    public int target() {
      return step.array();
    }

    @Override
    public Task withPieces(UnaryOperator<Piece> change) {
      return new Scan(pieces.stream().map(change).toList(), step);
    }

    @Override
    public List<Expr> operands(Graph graph) {
      List<Expr> links = step.links().stream().mapToObj(array -> graph.load(array, 0)).toList();
      return Lists.concat(Task.super.operands(graph), links);
    }

    @Override
    public Task tangent(ForwardMode forward) {
      return new Scan(
          forward.of(pieces), sums(forward.array(target()), step.backward(), step.links()));
    }

    @Override
    public void transpose(Adjoints adjoints) {
      List<Piece> sums = adjoints.covering(target());
      OptionalInt links = step.links().stream().map(adjoints::factor).findAny();
      int weights =
          adjoints.emit(
              step.length(), array -> new Scan(sums, sums(array, !step.backward(), links)));
      adjoints.differentiate(this, sums.get(0).value().graph().load(weights, 0));
    }

    private Step.Scan sums(int array, boolean backward, OptionalInt links) {
      return new Step.Scan(array, step.length(), backward, Loop.Fold.SUM, links);
    }

    @Override
    public void schedule(Round round) {
      round.sweep(Fill.flat(target(), pieces));
      round.then(step);
    }

    @Override
    public void print(Printer out) {
      Fill.flat(target(), pieces).print(out);
      step.print(out);
    }
  }

  /**
   * The array takes the product of a matrix, or of its transpose, with another array, in rows of
   * this width.
   */
  record Multiply(int target, SparseMatrix matrix, boolean transposed, int source, int width)
      implements Task {
    @Override
    public List<Piece> pieces() {
      return List.of();
    }

    @Override
    public Task withPieces(UnaryOperator<Piece> change) {
      return this;
    }

    @Override
    public List<Expr> operands(Graph graph) {
      return List.of(graph.load(source, 0));
    }

    @Override
    public Task tangent(ForwardMode forward) {
      return new Multiply(forward.array(target), matrix, transposed, forward.array(source), width);
    }

    @Override
    public void transpose(Adjoints adjoints) {
      int weights = adjoints.ofArray(target);
      SparseMatrix factor = adjoints.factor(matrix);
      int length = width * (transposed ? matrix.rows() : matrix.columns());
      int product =
          adjoints.emit(length, array -> new Multiply(array, factor, !transposed, weights, width));
      adjoints.addArray(source, 0, product);
    }

    @Override
    public void schedule(Round round) {
      round.multiply(this);
    }

    @Override
    public boolean isProduct() {
      return true;
    }

    @Override
    public void print(Printer out) {
      new Step.Product(matrix, transposed, List.of(source), List.of(target), width).print(out);
    }
  }
}
