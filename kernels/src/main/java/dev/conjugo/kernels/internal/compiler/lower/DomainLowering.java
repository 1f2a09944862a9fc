package dev.conjugo.kernels.internal.compiler.lower;

import dev.conjugo.kernels.internal.compiler.autodiff.Task;
import dev.conjugo.kernels.internal.compiler.bind.Context;
import dev.conjugo.kernels.internal.compiler.layout.Storage;
import dev.conjugo.kernels.internal.compiler.layout.Structure.Path;
import dev.conjugo.kernels.internal.compiler.syntax.Limits;
import dev.conjugo.kernels.internal.data.Data;
import dev.conjugo.kernels.internal.data.DenseData;
import dev.conjugo.kernels.internal.data.Operator;
import dev.conjugo.kernels.internal.data.SparseMatrix;
import dev.conjugo.kernels.internal.ir.Address;
import dev.conjugo.kernels.internal.ir.Box;
import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.Graph;
import dev.conjugo.kernels.internal.ir.Op;
import dev.conjugo.kernels.internal.ir.Piece;
import dev.conjugo.kernels.internal.ir.Rewriter;
import java.util.List;
import java.util.Optional;

/**
 * Lowers any term to its value at each point of an {@link IterationDomain}. What changes along only
 * some of the axes goes into an array of that size, so a sum over all pairs needs no table of
 * pairs.
 */
final class DomainLowering {
  final Lowering lowering;
  final IterationDomain domain;

  private final Context context;
  private final Storage storage;
  private final Graph graph;
  private final Rewriter rewriter = new Rewriter(this::isArithmeticHere, this::lowerLeaf);

  DomainLowering(Lowering lowering, IterationDomain domain) {
    this.lowering = lowering;
    this.domain = domain;
    context = lowering.context;
    storage = lowering.storage;
    graph = lowering.graph;
    Limits.checkEvaluated(domain.size());
  }

  Piece piece(Expr term) {
    return new Piece(domain.box(), domain.size() == 0 ? graph.constant(0) : rewriter.apply(term));
  }

  /** The entries of an array at an index that counts from 1. */
  Expr entries(int array, Expr index) {
    Optional<Address> address = address(index, storage.length(array));
    if (address.isPresent()
        && (domain.axes().size() > 1 || address.get().hasStridesOf(domain.address()))) {
      return graph.load(array, address.get());
    }
    return new PickedRows(lowering, domain)
        .of(array, index)
        .orElseGet(
            () -> entries(array, lowering.tables.positions(index, storage.length(array), domain)));
  }

  Expr entries(int array, int[] positions) {
    if (Tabulator.countUp(positions)) {
      return graph.load(array, domain.address().plus(positions[0]));
    }
    storage.count(positions);
    int source = Storage.isPlane(array) ? lowering.copyOfX() : array;
    if (lowering.copies.contains(source)) {
      source = lowering.inVectorOrder(positions);
      lowering.report.add(
          Path.GENERAL,
          "general: reads of x do not all move by the same steps, so their indices are tabulated");
    }
    Expr gathered = graph.gather(source, graph.position(positions, Address.flat(0)));
    if (domain.axes().size() == 1) {
      return gathered;
    }
    // Only a loop of one axis can scatter the gradient back.
    int listed = storage.array(positions.length, storage.isConstant(source));
    lowering.emit(Task.Fill.dense(listed, new Piece(Box.of(0, positions.length), gathered)));
    return graph.load(listed, domain.address());
  }

  private boolean isArithmeticHere(Expr node) {
    return (node.op().isArithmetic() || node.op() == Op.LOOKUP)
        && (node.op().isCondition() || !context.readsX(node) || !movesOut(node));
  }

  /** Whether a node changes along some of the axes, but not all. */
  private boolean movesOut(Expr node) {
    int rank = home(node).axes().size();
    return rank > 0 && rank < domain.axes().size();
  }

  private IterationDomain home(Expr node) {
    return domain.of(context.freeVariables(node));
  }

  private Expr lowerLeaf(Expr node) {
    // Arithmetic on values that are already lowered has no variables left.
    if (context.freeVariables(node).isEmpty()) {
      return lowering.lowerUniform(node);
    }
    if (!node.op().isOverRange() && !context.readsX(node)) {
      return node.op() == Op.READ ? data(node) : variable(node);
    }
    if (movesOut(node)) {
      IterationDomain home = home(node);
      return graph.load(lowering.over(home).array(node, home.layout()), domain.layoutOf(home));
    }
    if (context.isOperator(node)) {
      throw Operator.hasNoEntries();
    }
    if (node.op() == Op.ENTRY) {
      return entries(node.slot(), node.operand(0));
    }
    if (node.op() == Op.READ) {
      return entries(
          domain.axes().size() == 1 ? lowering.x() : lowering.copyOfX(), node.operand(0));
    }
    if (domain.axes().size() == 1
        && domain.axes().get(0) instanceof IterationDomain.Runs runs
        && context.freeVariables(node).stream().allMatch(runs.parent()::binds)) {
      return entries(
          lowering.over(runs.parent()).array(node, runs.parent().address()), runs.owners());
    }
    return lowering.innerSums.get(
        domain.keyOf(node),
        () ->
            switch (node.op()) {
              case SUM -> new InnerSum(this, node).lower();
              case LARGEST -> new Maxima(lowering, node).within(domain);
              default -> new RunningLogSumExp(this, node).lower();
            });
  }

  /** An array that holds the value of an expression at each point. */
  int array(Expr expression, Address order) {
    List<Object> key = List.of(domain.keyOf(expression), order);
    return lowering.arrays.get(key, () -> arrayOf(piece(expression), expression, order));
  }

  private int arrayOf(Piece values, Expr expression, Address order) {
    Expr value = values.value();
    if (value.op() == Op.LOAD
        && !Storage.isPlane(value.slot())
        && value.address().equals(order)
        && storage.length(value.slot()) == domain.size()) {
      return value.slot();
    }
    int array = lowering.newArray(domain.size(), expression);
    lowering.emit(new Task.Fill(array, order, List.of(values)));
    return array;
  }

  private Expr variable(Expr variable) {
    Expr coordinate = domain.inCoordinates(variable);
    return coordinate.equals(variable) ? table(variable) : coordinate;
  }

  private Expr data(Expr read) {
    Data data = context.data(read.slot());
    if (data instanceof SparseMatrix) {
      return table(read);
    }
    Expr index = read.operand(0);
    IterationDomain home = home(read);
    if (data instanceof DenseData dense) {
      Optional<Address> address = address(index, dense.length());
      if (address.isEmpty()
          && home.axes().size() == 1
          && lowering.tables.mayCountUp(index, dense.values().length, home)) {
        int[] positions = lowering.tables.positions(index, dense.values().length, home);
        Address first = domain.addressOf(home).plus(positions[0]);
        address = Tabulator.countUp(positions) ? Optional.of(first) : address;
      }
      if (address.isPresent() && dense.length() > 0) {
        return graph.load(storage.table(context.table(read)), address.get());
      }
    }
    if (home.axes().size() == 1 || data.length() == 0) {
      return table(read);
    }
    Optional<Expr> rows =
        new PickedRows(lowering, domain).of(storage.table(context.table(read)), index);
    if (rows.isPresent()) {
      return rows.get();
    }
    Expr position = rewriter.apply(index).plus(-1);
    Expr below = position.apply(Op.LESS, graph.constant((double) data.length()));
    Expr inside = graph.constant(0).apply(Op.LESS_EQUAL, position).apply(Op.AND, below);
    return graph.gather(storage.table(context.table(read)), position.where(inside));
  }

  private Expr table(Expr expression) {
    IterationDomain home = home(expression);
    return graph.load(
        storage.table(lowering.tables.table(expression, home)), domain.addressOf(home));
  }

  /** Where an index leads, if it moves, is affine, and stays within an array of this length. */
  Optional<Address> address(Expr index, long length) {
    return Address.of(new Rewriter(Lowering::isOpen, domain::inCoordinates).apply(index).plus(-1))
        .filter(address -> address.axes() != 0 && address.isWithin(length, domain.box()));
  }
}
