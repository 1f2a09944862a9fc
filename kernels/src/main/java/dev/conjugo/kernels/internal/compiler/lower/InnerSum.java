package dev.conjugo.kernels.internal.compiler.lower;

import dev.conjugo.kernels.internal.compiler.autodiff.Opaque;
import dev.conjugo.kernels.internal.compiler.autodiff.Task;
import dev.conjugo.kernels.internal.compiler.bind.Context;
import dev.conjugo.kernels.internal.compiler.bind.Evaluator;
import dev.conjugo.kernels.internal.compiler.bind.SparseFactor;
import dev.conjugo.kernels.internal.compiler.bind.SumForms;
import dev.conjugo.kernels.internal.compiler.bind.Table;
import dev.conjugo.kernels.internal.compiler.layout.Storage;
import dev.conjugo.kernels.internal.compiler.layout.Structure.Path;
import dev.conjugo.kernels.internal.compiler.rewrite.Cell;
import dev.conjugo.kernels.internal.compiler.rewrite.SumNodes;
import dev.conjugo.kernels.internal.compiler.syntax.Limits;
import dev.conjugo.kernels.internal.data.Data;
import dev.conjugo.kernels.internal.data.DenseData;
import dev.conjugo.kernels.internal.data.IndexData;
import dev.conjugo.kernels.internal.data.Operator;
import dev.conjugo.kernels.internal.data.SparseMatrix;
import dev.conjugo.kernels.internal.ir.Address;
import dev.conjugo.kernels.internal.ir.Box;
import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.Factors;
import dev.conjugo.kernels.internal.ir.Graph;
import dev.conjugo.kernels.internal.ir.Linear;
import dev.conjugo.kernels.internal.ir.Lists;
import dev.conjugo.kernels.internal.ir.Op;
import dev.conjugo.kernels.internal.ir.Piece;
import dev.conjugo.kernels.internal.ir.Step;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Lowers a sum that depends on the sums around it, in the cheapest way that its form allows. */
final class InnerSum {
  /** Terms that are skipped by a test cost less than listed ones, up to this many for each. */
  private static final int MOST_SKIPPED = 4;

  /** Shorter runs are listed, since they would not fill a vector's lanes for long. */
  private static final int SHORTEST_UNLISTED = 32;

  private static final String SPARSE =
      "sparse matrix: products with it and with its transpose visit its stored entries";

  private final DomainLowering outer;
  private final Lowering lowering;
  private final Context context;
  private final Graph graph;
  private final Expr sum;

  private final Expr term;

  InnerSum(DomainLowering outer, Expr sum) {
    this.outer = outer;
    this.sum = sum;
    lowering = outer.lowering;
    context = lowering.context;
    graph = sum.graph();

    term = sum.term();
  }

  /** The value at each point of the outer domain. */
  Expr lower() {
    Expr simpler = SparseFactor.occursIn(term) ? byAddends() : sum;
    simpler = simpler.equals(sum) ? factorOut() : simpler;
    if (!simpler.equals(sum)) {
      return outer.piece(simpler).value();
    }
    Optional<SparseFactor> sparse = SparseFactor.of(sum, context);
    if (sparse.isPresent()) {
      return sparse(sparse.get());
    }
    if (SumNodes.hasFixedBounds(sum)) {
      Optional<IterationDomain> listed =
          picksRowsByAllAxes() ? outer.domain.listed() : Optional.empty();
      if (listed.isPresent()) {
        return graph.load(
            lowering.over(listed.get()).array(sum, listed.get().address()), outer.domain.address());
      }
      return contraction(sum.first().value(), SumNodes.count(sum), term);
    }
    Tabulator.Extent extent = lowering.tables.extent(sum, outer.domain);
    if (extent.terms() == 0) {
      return graph.constant(0);
    }
    if ((sum.first().isConstant() || sum.last().isConstant()) && dependsOnVariableAlone(term)) {
      return running(extent);
    }
    double runs = (double) outer.domain.size();
    if (extent.terms() >= runs * Math.max(SHORTEST_UNLISTED, extent.width() / MOST_SKIPPED)) {
      Expr inRange =
          atMost(sum.first(), sum.variable()).apply(Op.AND, atMost(sum.variable(), sum.last()));
      return contraction(extent.least(), extent.width(), term.where(inRange));
    }
    return listed(lowering.tables.runs(sum, outer.domain));
  }

  /** As {@code V[sampled[e, c], k]} does. Only one axis can pick rows. */
  private boolean picksRowsByAllAxes() {
    return outer.domain.axes().size() > 1
        && outer.domain.size() < Limits.ENUMERATED_TERMS
        && Cell.readsOfX(term).stream()
            .anyMatch(
                read ->
                    outer.domain.of(context.freeVariables(read)).equals(outer.domain)
                        && new SumForms(context).strideAlong(read.operand(0), sum.variable()) > 0
                        && !Linear.of(read.operand(0)).isWholeAffine());
  }

  /** A sum for each addend, which may have a sparse factor of its own. */
  private Expr byAddends() {
    Linear addends = Linear.of(term);
    if (addends.atoms().size() + (addends.constant() == 0 ? 0 : 1) < 2) {
      return sum;
    }
    Expr constant = graph.constant(addends.constant());
    Expr total = constant.is(0) ? constant : sum.withTerm(constant);
    for (Map.Entry<Expr, Double> addend : addends.atoms().entrySet()) {
      total = total.plus(sum.withTerm(addend.getKey()).times(addend.getValue()));
    }
    return total;
  }

  private Expr factorOut() {
    Factors factors = fixedFactors(sum);
    if (factors.chosen().is(1)) {
      return sum;
    }
    Expr product = sum.withTerm(factors.rest()).times(factors.chosen());
    return product.where(sum.first().apply(Op.LESS_EQUAL, sum.last()));
  }

  private Expr sparse(SparseFactor factor) {
    Factors factors = Factors.of(term, factor.read()::equals);
    IterationDomain columns = outer.domain.of(context.freeVariables(factors.rest()));
    if (!SumNodes.hasFixedBounds(sum)
        || !factors.chosen().equals(factor.read())
        || !columns.axes().stream().allMatch(IterationDomain.Range.class::isInstance)
        || context.freeVariables(factor.line()).stream().anyMatch(columns::binds)) {
      return outer.piece(factor.overStoredEntries(sum, context)).value();
    }
    lowering.report.add(
        Path.GENERAL,
        context.isOperator(factor.read())
            ? "operator: your own code multiplies by it and by its transpose, on the host"
            : SPARSE);
    int length = factor.length(context);
    int first = (int) Math.max(1, sum.first().value() + factor.offset());
    int last = (int) Math.min(length, sum.last().value() + factor.offset());
    int width = (int) columns.size();
    var rows = range(first - factor.offset(), Evaluator.count(first, last));
    int source =
        denseFactor(
            new IterationDomain(Lists.concat(columns.axes(), List.of(rows))),
            factors.rest(),
            (long) length * width,
            (first - 1) * width);
    int product = product(factor.matrix(context), factor.transposed(), source, width);
    Expr index = factor.line().plus(-1).times(width).plus(1);
    for (int axis = 0; axis < columns.axes().size(); axis++) {
      var column = (IterationDomain.Range) columns.axes().get(axis);
      index =
          index.plus(column.variable().plus(-column.first()).times(columns.address().stride(axis)));
    }
    boolean empty = lowering.storage.length(product) == 0;
    return empty ? graph.constant(0) : outer.entries(product, width == 1 ? factor.line() : index);
  }

  /** An array that has a value at each term of a domain from an entry on, and zeros elsewhere. */
  private int denseFactor(IterationDomain domain, Expr value, long length, int from) {
    context.limits.foresee((double) length);
    DomainLowering entries = lowering.over(domain);
    if (domain.axes().size() == 1) {
      return array((int) length, entries.piece(value).moved(from));
    }
    Optional<Address> inX =
        Context.isX(value)
            ? entries.address(value.operand(0), lowering.layout.n())
            : Optional.empty();
    if (inX.isPresent() && inX.get().hasStridesOf(domain.address())) {
      var stretch =
          new Piece(
              Box.of(0, (int) domain.size()), graph.load(lowering.x(), (int) inX.get().offset()));
      return array((int) length, stretch.moved(from));
    }
    int array = lowering.newArray(length, sum);
    lowering.emit(new Task.Fill(array, domain.address().plus(from), List.of(entries.piece(value))));
    return array;
  }

  private Expr contraction(double first, double count, Expr value) {
    if (count == 0) {
      return graph.constant(0);
    }
    lowering.report.add(
        Path.GENERAL,
        "dense: an inner sum runs over its whole range for each term around it, as in a product with a matrix");
    IterationDomain pairs = outer.domain.within(range(first, count));
    for (; isWholeTerm(value, pairs); value = value.term()) {
      pairs = pairs.within(IterationDomain.Range.of(value));
    }
    Piece terms = lowering.over(pairs).piece(value);
    int array = lowering.newArray(outer.domain.size(), sum);
    lowering.emit(new Task.Contract(array, pairs.layoutOf(outer.domain), terms));
    return graph.load(array, outer.domain.layout());
  }

  /** Whether it is a further sum with nothing to take out: another axis of one contraction. */
  private boolean isWholeTerm(Expr inner, IterationDomain around) {
    return inner.op() == Op.SUM
        && SumNodes.hasFixedBounds(inner)
        && SumNodes.count(inner) > 0
        && around.of(context.freeVariables(inner)).equals(around)
        && !SparseFactor.occursIn(inner)
        && fixedFactors(inner).chosen().is(1);
  }

  /** The factors of its term that a sum's variable does not change. */
  private Factors fixedFactors(Expr over) {
    Predicate<Set<Expr>> outside = free -> !free.isEmpty() && !free.contains(over.variable());
    return Factors.of(over.term(), factor -> outside.test(context.freeVariables(factor)));
  }

  /** The array holds the empty sum at the end where the terms start. */
  private Expr running(Tabulator.Extent extent) {
    lowering.report.add(
        Path.SCAN, "prefix sums: one scan forward for their values and one back for the gradient");
    boolean backward = sum.last().isConstant();
    Piece terms = terms(extent.least(), extent.width(), term).moved(backward ? 0 : 1);
    int length = terms.box().count(0) + 1;
    int array = lowering.newArray(length, sum);
    lowering.emit(
        new Task.Scan(List.of(zeros(length), terms), new Step.Scan(array, length, backward)));
    Expr end = backward ? sum.first() : sum.last().plus(1);
    return outer.entries(array, end.plus(1 - extent.least()));
  }

  /** Runs of multiples of entries of x are the rows of a matrix; other terms are summed by ones. */
  private Expr listed(IterationDomain.Runs runs) {
    Factors factors = Factors.of(term, factor -> !context.readsX(factor));
    Expr rest = factors.rest();
    int sums = rest.op() == Op.READ ? rows(runs, factors.chosen(), rest.operand(0)) : byOnes(runs);
    return graph.load(sums, outer.domain.address());
  }

  private int byOnes(IterationDomain.Runs runs) {
    lowering.report.add(
        Path.GENERAL,
        "general: an inner sum is neither short, nor a row of a grid, nor a prefix sum, so its terms are listed");
    int count = lowering.tables.reserve(runs.size(), Integer.BYTES, 0);
    var ones = new SparseMatrix(count, runs.starts(), IntStream.range(0, count).toArray(), null);
    return product(
        ones, false, array(count, lowering.over(IterationDomain.of(runs)).piece(term)), 1);
  }

  /** Its columns count from 1, as indices of x do, so that the user's own arrays can serve. */
  private int rows(IterationDomain.Runs runs, Expr coefficient, Expr index) {
    lowering.report.add(Path.GENERAL, SPARSE);
    IterationDomain domain = IterationDomain.of(runs);
    int n = lowering.layout.n();
    int[] columns =
        inOrder(index, domain) instanceof IndexData own
                && Arrays.stream(own.values(), 0, runs.size()).allMatch(j -> j >= 0 && j <= n)
            ? own.values()
            : lowering.tables.positions(index.plus(1), n + 1, domain);
    var matrix = new SparseMatrix(n + 1, runs.starts(), columns, null);
    if (!coefficient.is(1)) {
      Table values =
          inOrder(coefficient, domain) instanceof DenseData
              ? context.table(coefficient)
              : lowering.tables.table(coefficient, domain);
      matrix = context.matrix(matrix, coefficient, values);
    }
    return product(
        matrix, false, array(n + 1, new Piece(Box.of(1, n + 1), graph.load(lowering.x(), -1))), 1);
  }

  /** The data that an expression reads, if the terms take its entries one by one from the first. */
  private @Nullable Data inOrder(Expr read, IterationDomain domain) {
    Data data = read.op() == Op.READ ? context.data(read.slot()) : null;
    if (data == null || read.operands().size() > 1 || data.length() < domain.size()) {
      return null;
    }
    int[] positions = lowering.tables.positions(read.operand(0), (int) data.length(), domain);
    return positions[0] == 0 && Tabulator.countUp(positions) ? data : null;
  }

  private int product(Data matrix, boolean transposed, int source, int width) {
    Storage storage = lowering.storage;

    long length = (long) width * (transposed ? matrix.columns() : matrix.rows());
    context.limits.foresee((double) length);
    int product =
        storage.array((int) length, storage.isConstant(source) && !(matrix instanceof Operator));
    if (matrix instanceof Operator operator) {
      lowering.emit(
          new Opaque.Apply(product, transposed ? operator.transposed() : operator, source, width));
    } else {
      storage.count((SparseMatrix) matrix);
      lowering.emit(new Task.Multiply(product, (SparseMatrix) matrix, transposed, source, width));
    }
    return product;
  }

  /** An array with these values, and zeros elsewhere. */
  private int array(int length, Piece values) {
    return lowering.fill(length, sum, zeros(length), values);
  }

  private Piece terms(double first, double count, Expr value) {
    return lowering.over(IterationDomain.of(range(first, count))).piece(value);
  }

  private IterationDomain.Range range(double first, double count) {
    return new IterationDomain.Range(sum.variable(), first, (int) count);
  }

  private Piece zeros(int length) {
    return new Piece(Box.of(0, length), graph.constant(0));
  }

  private boolean dependsOnVariableAlone(Expr expression) {
    return context.freeVariables(expression).stream().allMatch(sum.variable()::equals);
  }

  /** Whether a is at most b, where a constant bound is taken to hold. */
  private Expr atMost(Expr a, Expr b) {
    return a.isConstant() || b.isConstant() ? graph.constant(1) : a.apply(Op.LESS_EQUAL, b);
  }
}
