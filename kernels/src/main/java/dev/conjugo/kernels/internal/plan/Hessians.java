package dev.conjugo.kernels.internal.plan;

import dev.conjugo.kernels.FormulaException;
import dev.conjugo.kernels.internal.ir.Address;
import dev.conjugo.kernels.internal.ir.Expr;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;

/**
 * The forms that a formula's Hessian can take. Each is worked out when first asked for, and is
 * empty if the formula does not suit it.
 */
public final class Hessians {
  /** Steps that leave the Hessian's diagonal in an array. */
  public record Diagonal(DerivedSteps steps, int array) {}

  private final Lowering lowering;
  private final List<Task> tape;
  private final Adjoints adjoints;
  private final Lazy<Curvature> curvature;
  private final Lazy<Entries> entries = new Lazy<>(this::findEntries);
  private final Lazy<Diagonal> diagonal = new Lazy<>(this::findDiagonal);

  Hessians(Lowering lowering, List<Task> tape, Adjoints adjoints) {
    this.lowering = lowering;
    this.tape = tape;
    this.adjoints = adjoints;
    curvature = new Lazy<>(() -> SecondDerivatives.of(lowering, adjoints));
  }

  public synchronized Optional<Curvature> curvature() {
    return curvature.get();
  }

  public synchronized Optional<Entries> entries() {
    return entries.get();
  }

  public synchronized Optional<Diagonal> diagonal() {
    return diagonal.get();
  }

  private Optional<Entries> findEntries() {
    return StencilFinder.find(lowering.fork(), tape, adjoints)
        .or(() -> SparseFinder.find(lowering.fork(), tape, adjoints));
  }

  private Optional<Diagonal> findDiagonal() {
    if (adjoints.terms.stream().anyMatch(this::isBilinearInProduct)) {
      return Optional.empty();
    }
    Lowering fork = lowering.fork();
    Adjoints squared = Adjoints.ofDiagonal(fork, tape, adjoints);
    int array = fork.storage.scratch(fork.layout.n());
    var tasks = new ArrayList<>(squared.tasks);
    for (Task plane : squared.gradient) {
      var pieces = new ArrayList<>(plane.pieces());
      squared.uniform.forEach(
          (pick, value) -> {
            if (pick.slot() == plane.target()) {
              pieces.addAll(fork.grid.cover(pick.offset(), pick.offset() + 1, value));
            }
          });
      Address address = fork.grid.address().plus(fork.layout.base(plane.target()));
      tasks.add(new Task.Fill(array, address, pieces));
    }
    return Optional.of(
        new Diagonal(DerivedSteps.of(fork, new StepScheduler(fork).steps(tasks)), array));
  }

  /** The diagonal of x'A x comes wholly from the two ways in which x reaches each term. */
  private boolean isBilinearInProduct(Term term) {
    return adjoints.secondPartials(term).entrySet().stream()
        .anyMatch(
            row ->
                isProduct(row.getKey())
                    && !row.getValue().containsKey(row.getKey())
                    && row.getValue().keySet().stream().anyMatch(Expr::varies));
  }

  private boolean isProduct(Expr input) {
    return input.varies()
        && tape.stream().anyMatch(task -> task.isProduct() && task.target() == input.slot());
  }

  private static final class Lazy<T> {
    private final Supplier<Optional<T>> find;
    private boolean sought;
    private Optional<T> found = Optional.empty();

    Lazy(Supplier<Optional<T>> find) {
      this.find = find;
    }

    Optional<T> get() {
      if (!sought) {
        sought = true;
        try {
          found = find.get();
        } catch (FormulaException tooLarge) {
          // The formula itself is within the limits, so it runs without this.
          return found;
        }
      }
      return found;
    }
  }
}
