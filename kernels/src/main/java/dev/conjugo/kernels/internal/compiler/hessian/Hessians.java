package dev.conjugo.kernels.internal.compiler.hessian;

import dev.conjugo.kernels.FormulaException;
import dev.conjugo.kernels.internal.compiler.autodiff.Adjoints;
import dev.conjugo.kernels.internal.compiler.autodiff.ForwardMode;
import dev.conjugo.kernels.internal.compiler.autodiff.Opaque;
import dev.conjugo.kernels.internal.compiler.autodiff.Recursion;
import dev.conjugo.kernels.internal.compiler.autodiff.Tape;
import dev.conjugo.kernels.internal.compiler.autodiff.Task;
import dev.conjugo.kernels.internal.compiler.autodiff.Term;
import dev.conjugo.kernels.internal.compiler.layout.Storage;
import dev.conjugo.kernels.internal.compiler.schedule.DerivedSteps;
import dev.conjugo.kernels.internal.compiler.schedule.Lazy;
import dev.conjugo.kernels.internal.ir.Box;
import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.Lists;
import dev.conjugo.kernels.internal.ir.Op;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;

/**
 * The forms that a formula's Hessian can take, all made from its {@link Term}s. Each is worked out
 * when first asked for, and is empty if the formula does not suit it. Those of entries leave out a
 * callback that is added.
 */
public final class Hessians {
  /** Steps that leave a vector in an array. */
  public record Computed(DerivedSteps steps, int array) {}

  /**
   * The terms that read x in step, and the others, whose diagonal stands for them in a band or a
   * stencil.
   *
   * @param exact whether the others couple no variables
   */
  record Split(List<Term> inStep, List<Term> others, boolean exact) {}

  /** Those others may couple one variable in this many. */
  private static final int FEW = 8;

  private final Tape tape;
  private final Adjoints adjoints;
  private final Supplier<Optional<Split>> split = ofEntries(this::findSplit);
  private final Supplier<Optional<BandPlusLowRank>> curvature = lazily(this::findCurvature);
  private final Supplier<Optional<HessianEntries>> entries = ofEntries(this::findEntries);
  private final Supplier<Optional<Computed>> diagonal = ofEntries(this::findDiagonal);
  private final Supplier<Optional<Computed>> product = lazily(this::findProduct);

  public Hessians(Tape tape, Adjoints adjoints) {
    this.tape = tape;
    this.adjoints = adjoints;
  }

  public Optional<BandPlusLowRank> curvature() {
    return curvature.get();
  }

  public Optional<HessianEntries> entries() {
    return entries.get();
  }

  public Optional<Computed> diagonal() {
    return diagonal.get();
  }

  /** The product with the direction. Its array has no length: the caller binds a vector to it. */
  public Optional<Computed> product() {
    return product.get();
  }

  private Optional<Computed> findProduct() {
    if (tape.has(Opaque.Callback.class)) {
      return Optional.empty();
    }
    Tape fork = tape.fork();
    int array = fork.storage().scratch(0);
    List<Task> first = Lists.concat(tape.tasks(), adjoints.tasks);
    var forward = ForwardMode.ofSlopes(fork, Lists.concat(first, adjoints.into(array, g -> g)));
    List<Task> last = adjoints.into(array, forward::of);
    List<Task> tasks =
        Lists.concat(fork.leadingTo(fork.operands(last), forward.tangents(first)), last);
    return Optional.of(new Computed(DerivedSteps.repeated(fork, tasks), array));
  }

  private Optional<BandPlusLowRank> findCurvature() {
    boolean few = adjoints.uniform.size() <= SecondDerivatives.MOST_UNIFORM_INPUTS;
    Split terms = few ? split.get().orElse(null) : null;
    if (terms == null) {
      return Optional.empty();
    }
    var others = Optional.of(terms.others).filter(some -> !some.isEmpty()).map(this::diagonalOf);
    return new SecondDerivatives(tape, terms).find(others);
  }

  private Optional<HessianEntries> findEntries() {
    Optional<Split> onGrid = tape.grid().rank() > 1 ? split.get() : Optional.empty();
    boolean hasModes =
        onGrid.filter(terms -> GridModes.occurIn(terms.inStep, tape.storage())).isPresent();
    Supplier<Optional<HessianEntries>> stencil =
        () -> onGrid.flatMap(terms -> new StencilFinder(tape.fork()).find(terms));
    Supplier<Optional<HessianEntries>> sparse =
        () -> new SparseFinder(tape).find(adjoints.terms, hasModes);
    return hasModes ? sparse.get().or(stencil) : stencil.get().or(sparse);
  }

  private Optional<Computed> findDiagonal() {
    return adjoints.terms.stream().anyMatch(this::isBilinearInProduct)
        ? Optional.empty()
        : Optional.of(diagonalOf(adjoints.terms));
  }

  private Computed diagonalOf(List<Term> terms) {
    Tape fork = tape.fork();
    Adjoints squared = Adjoints.ofDiagonal(fork, terms);
    int array = fork.storage().scratch(fork.layout().n());
    List<Task> tasks = Lists.concat(squared.tasks, squared.into(array, value -> value));
    return new Computed(DerivedSteps.of(fork, tasks), array);
  }

  /** The diagonal of x'A x comes wholly from the two ways in which x reaches each term. */
  private boolean isBilinearInProduct(Term term) {
    var rows = new HashMap<>(term.seconds());
    rows.entrySet()
        .removeIf(row -> !isProduct(row.getKey()) || row.getValue().containsKey(row.getKey()));
    return rows.values().stream().anyMatch(row -> row.keySet().stream().anyMatch(Expr::varies));
  }

  private boolean isProduct(Expr input) {
    return input.varies()
        && tape.tasks().stream()
            .anyMatch(task -> task.isProduct() && task.target() == input.slot());
  }

  private Optional<Split> findSplit() {
    var inStep = new ArrayList<Term>();
    var others = new ArrayList<Term>();
    long coupled = 0;
    for (Term term : adjoints.terms) {
      Box box = term.piece.box();
      List<Expr> moving = term.slopes().keySet().stream().filter(Expr::varies).toList();
      if (moving.isEmpty()
          || (box.rank() == tape.grid().rank() && moving.stream().allMatch(Storage::loadsPlane))) {
        inStep.add(term);
        continue;
      }
      for (Map.Entry<Expr, Map<Expr, Expr>> row : term.seconds().entrySet()) {
        int array = row.getKey().slot();
        if (row.getKey().op() == Op.REGISTER
            || !(Storage.isPlane(array) || tape.copies().contains(array))) {
          return Optional.empty();
        }
        coupled += row.getValue().keySet().equals(Set.of(row.getKey())) ? 0 : box.size();
      }
      others.add(term);
    }
    return coupled * FEW > tape.layout().n()
        ? Optional.empty()
        : Optional.of(new Split(inStep, others, coupled == 0 && !tape.has(Opaque.Callback.class)));
  }

  private <T> Supplier<Optional<T>> ofEntries(Supplier<Optional<T>> find) {
    return lazily(
        () ->
            tape.has(Recursion.class) || tape.has(Opaque.Apply.class)
                ? Optional.empty()
                : find.get());
  }

  private static <T> Supplier<Optional<T>> lazily(Supplier<Optional<T>> find) {
    return new Lazy<>(
        () -> {
          try {
            return find.get();
          } catch (FormulaException tooLarge) {
            // The formula itself is within the limits, so it runs without this.
            return Optional.empty();
          }
        });
  }
}
