package dev.conjugo.internal.auto;

import dev.conjugo.internal.checkpoint.Archive;
import dev.conjugo.internal.direction.Allowance;
import dev.conjugo.internal.direction.Direction;
import dev.conjugo.internal.direction.Prices;
import dev.conjugo.internal.direction.SearchDirection;
import dev.conjugo.internal.linesearch.Conditions;
import dev.conjugo.kernels.internal.numerics.workspace.Trial;
import dev.conjugo.kernels.internal.numerics.workspace.Workspace;
import java.util.Optional;

/** Follows a preconditioned or a plain direction, as a {@link SwitchPolicy} decides. */
final class AlternatingDirection implements Direction {
  /** The two directions' names for people. */
  record Labels(String preconditioned, String plain) {
    @Override
    public String toString() {
      return preconditioned + "; where that does not pay, " + plain;
    }
  }

  private final Workspace workspace;
  private final Direction preconditioned;
  private final Direction plain;
  private final SwitchPolicy policy;
  private final Labels labels;
  private final Allowance allowance;
  private final Goal goal;
  private long preconditionedIterations;
  private long plainIterations;

  /** The solve's work when this iteration began, and the gradient's norm at the first. */
  private double mark;

  private double firstNorm;

  AlternatingDirection(
      Workspace workspace,
      SecondOrder.Opened preconditioned,
      Direction plain,
      Labels labels,
      Allowance allowance,
      Goal goal) {
    this.workspace = workspace;
    this.preconditioned = preconditioned.direction();
    this.plain = plain;
    this.labels = labels;
    this.allowance = allowance;
    this.goal = goal;
    policy = new SwitchPolicy(preconditioned.terms());
  }

  @Override
  public SearchDirection restart(Trial at, double move, boolean failed) {
    policy.begin();
    mark = allowance.spent();
    firstNorm = firstNorm == 0 ? goal.norm().applyAsDouble(at) : firstNorm;
    if (failed) {
      policy.switchNow();
    }
    SearchDirection d = current().restart(at, move, false);
    if (policy.isPreconditioned() && !d.isDownhill()) {
      policy.switchNow();
      return plain.restart(at, move, false);
    }
    return d;
  }

  @Override
  public SearchDirection advance(Trial from, SearchDirection along, Trial to) {
    boolean wasPreconditioned = policy.isPreconditioned();
    preconditionedIterations += wasPreconditioned ? 1 : 0;
    plainIterations += wasPreconditioned ? 0 : 1;
    // Where a constant in f hides the fall, the slope still shows it.
    double fall = from.f() - to.f();
    double gain = fall > 1e4 * Math.ulp(to.f()) ? fall : -to.step() * along.gd() / 2;
    double work = allowance.spent() - mark;
    mark = allowance.spent();
    if (!policy.endsTurn(
        gain, work, goal.distance(from, firstNorm), goal.distance(to, firstNorm))) {
      return current().advance(from, along, to);
    }
    // The plain direction may yet go on, and what is asked of the other must be asked at the new
    // point.
    SearchDirection next = SearchDirection.NONE;
    if (wasPreconditioned) {
      workspace.move(to.step());
    } else {
      next = plain.advance(from, along, to);
    }
    if (policy.handsOver()) {
      return restart(to, along.move(to.step(), workspace.size()), false);
    }
    return next;
  }

  @Override
  public double overhead(Prices prices) {
    return current().overhead(prices);
  }

  @Override
  public Optional<SearchDirection> unfinished() {
    return current().unfinished();
  }

  @Override
  public Conditions search() {
    return current().search();
  }

  @Override
  public void archive(Archive archive) {
    Archive section = archive.section("alternation", 2);
    mark = section.number("mark", mark);
    firstNorm = section.number("first-norm", firstNorm);
    policy.archive(section);
    preconditionedIterations = section.count("preconditioned-iterations", preconditionedIterations);
    plainIterations = section.count("plain-iterations", plainIterations);
    preconditioned.archive(section.within("preconditioned"));
    plain.archive(section.within("plain"));
  }

  @Override
  public String describe(String planned) {
    String first = preconditioned.describe(labels.preconditioned);
    if (plainIterations == 0 && policy.isPreconditioned()) {
      return first;
    }
    if (preconditionedIterations == 0 && !policy.isPreconditioned()) {
      return plain.describe(labels.plain);
    }
    return "%s for %s of the iterations, and otherwise %s"
        .formatted(first, preconditionedIterations, plain.describe(labels.plain));
  }

  private Direction current() {
    return policy.isPreconditioned() ? preconditioned : plain;
  }
}
