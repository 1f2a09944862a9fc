package dev.conjugo.kernels.internal.compiler.hessian;

import static java.util.Objects.requireNonNull;

import dev.conjugo.kernels.internal.compiler.autodiff.Tape;
import dev.conjugo.kernels.internal.compiler.autodiff.Task;
import dev.conjugo.kernels.internal.compiler.autodiff.Term;
import dev.conjugo.kernels.internal.compiler.hessian.HessianEntries.Values;
import dev.conjugo.kernels.internal.compiler.schedule.DerivedSteps;
import dev.conjugo.kernels.internal.data.SparseMatrix;
import dev.conjugo.kernels.internal.ir.Box;
import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.Linear;
import dev.conjugo.kernels.internal.ir.Memo;
import dev.conjugo.kernels.internal.ir.Op;
import dev.conjugo.kernels.internal.ir.Piece;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;

/** Writes the Hessian of some terms by the chain rule, if it has few entries. */
final class ChainFinder {
  /** The most contributions to the matrix for each read or stored entry of an evaluation. */
  private static final int MOST_FILL = 8;

  /** Rows are differences if they add up to less than this share of their entries' sizes. */
  private static final double CANCELLED = 0.25;

  /**
   * What is known of the rows of an array's Jacobian.
   *
   * @param mean how many entries they have
   * @param rms the root mean square of that
   * @param mixes whether they are sums, as in a data fit, and not differences, as on a mesh
   */
  private record Rows(double mean, double rms, boolean mixes) {
    static final Rows SINGLE = new Rows(1, 1, false);
    static final Rows NONE = new Rows(0, 0, false);
    static final Rows DENSE = new Rows(Integer.MAX_VALUE, Integer.MAX_VALUE, true);
  }

  private final Tape tape;
  private final Expr share;
  private final Map<Expr, Task> producers = new HashMap<>();
  private final Memo<Integer, Rows> rows = new Memo<>();
  private final List<HessianEntries.Jacobian> jacobians = new ArrayList<>();
  private final List<HessianEntries.SecondPartial> partials = new ArrayList<>();
  private final Map<Piece, Integer> arrays = new LinkedHashMap<>();

  private double reads;
  private double count;
  private boolean suitable = true;

  ChainFinder(Tape tape) {
    this.tape = tape;
    share = tape.graph().register(tape.storage().register());
    tape.tasks().forEach(task -> producers.put(task.result(tape.graph()), task));
  }

  /** Takes the reads of the formula's other terms. */
  Optional<HessianEntries.Chained> find(List<Term> terms, double otherReads) {
    terms.forEach(this::add);
    if (!suitable || count > Math.min(MOST_FILL * (reads + otherReads), Integer.MAX_VALUE / 4.0)) {
      return Optional.empty();
    }
    var tasks = new ArrayList<Task>();
    arrays.forEach((piece, array) -> tasks.add(Task.Fill.dense(array, piece)));
    boolean constant = !tape.storage().changes(arrays.keySet().stream().map(Piece::value).toList());
    DerivedSteps steps = DerivedSteps.of(tape, tasks);
    return Optional.of(
        new HessianEntries.Chained(steps, constant, jacobians, partials, (long) count));
  }

  private void add(Term term) {
    Box box = term.piece.box();
    List<Term.Second> seconds = new TemperedTerm(term, share, tape.storage()).seconds();
    reads += (double) box.size() * seconds.stream().map(Term.Second::a).distinct().count();
    for (Term.Second second : seconds) {
      if (second.a().id() <= second.b().id()) {
        add(box, second.a(), second.b(), second.value());
      }
    }
  }

  private void add(Box box, Expr a, Expr b, Expr value) {
    Rows ofA = rows(a.slot());
    Rows ofB = rows(b.slot());
    double each = ofA.rms > 1 && ofB.rms > 1 ? ofA.rms * ofB.rms : ofA.mean * ofB.mean;
    count += (double) box.size() * (a.equals(b) ? Math.max(0, each - ofA.mean) / 2 : each);
    suitable &= !(a.equals(b) && ofA.mixes);
    partials.add(new HessianEntries.SecondPartial(box, read(a), read(b), values(box, value)));
  }

  /** Adds the array's Jacobian, when first asked. */
  private Rows rows(int array) {
    Rows known = Read.holdsX(array, tape) ? Rows.SINGLE : rows.get(array, () -> jacobian(array));
    suitable &= !known.equals(Rows.DENSE);
    return known;
  }

  private Rows jacobian(int array) {
    Task task = requireNonNull(producers.get(tape.graph().load(array, 0)));
    return task instanceof Task.Multiply product && product.width() == 1
        ? multiply(product)
        : task instanceof Task.Addressed sums ? chain(sums) : Rows.DENSE;
  }

  private Rows chain(Task.Addressed task) {
    int length = tape.storage().length(task.target());
    var chain = new ArrayList<HessianEntries.Partial>();
    Rows all = Rows.NONE;
    for (Piece piece : task.pieces()) {
      double share = (double) piece.box().size() / length;
      for (Map.Entry<Expr, Expr> slope : Term.slopes(piece.value(), tape).entrySet()) {
        Expr input = slope.getKey();
        if (input.op() != Op.REGISTER && share > 0) {
          Rows one = rows(input.slot());
          boolean mixes = all.mixes || one.mixes || task.isProduct();
          all = new Rows(all.mean + share * one.mean, all.rms + share * one.rms, mixes);
          Values values = values(piece.box(), slope.getValue());
          chain.add(new HessianEntries.Partial(piece.box(), task.address(), read(input), values));
        }
      }
    }
    jacobians.add(new HessianEntries.Chain(task.target(), chain));
    return all;
  }

  private Rows multiply(Task.Multiply product) {
    Rows source = rows(product.source());
    SparseMatrix matrix = product.matrix();
    int length = tape.storage().length(product.target());
    int[] lengths = new int[length];
    double[] sums = new double[length];
    double sizes = 0;
    for (int row = 0; row < matrix.rows(); row++) {
      for (int entry = matrix.starts()[row]; entry < matrix.starts()[row + 1]; entry++) {
        int line = product.transposed() ? matrix.indices()[entry] : row;
        lengths[line]++;
        sums[line] += matrix.value(entry);
        sizes += Math.abs(matrix.value(entry));
      }
    }
    double squares =
        Arrays.stream(lengths).mapToDouble(entries -> (double) entries * entries).sum();
    reads += matrix.entries();
    jacobians.add(
        new HessianEntries.Product(
            product.target(), matrix, product.transposed(), product.source()));
    return new Rows(
        source.mean * matrix.entries() / length,
        source.rms * Math.sqrt(squares / length),
        source.mixes || Arrays.stream(sums).map(Math::abs).sum() > CANCELLED * sizes);
  }

  private Read read(Expr input) {
    suitable &= !input.picksRows();
    return Read.of(input, tape);
  }

  /** Multiples of one value share its array. */
  private Values values(Box box, Expr value) {
    if (value.isConstant()) {
      return new Values(value.value(), OptionalInt.empty());
    }
    Linear form = Linear.of(value);
    boolean multiple = form.constant() == 0 && form.atoms().size() == 1;
    Expr stored = multiple ? form.firstAtom() : value;
    suitable &= box.size() < Integer.MAX_VALUE / 2;
    int array =
        arrays.computeIfAbsent(
            new Piece(box, stored), unused -> tape.storage().scratch((int) box.size()));
    return new Values(multiple ? form.coefficient(stored) : 1, OptionalInt.of(array));
  }
}
