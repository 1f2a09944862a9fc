package dev.conjugo.internal.direction;

import dev.conjugo.internal.checkpoint.Archive;
import dev.conjugo.internal.linesearch.Conditions;
import dev.conjugo.kernels.internal.workspace.Trial;
import dev.conjugo.kernels.internal.workspace.Workspace;
import java.util.function.Predicate;

/** Follows a preconditioned or a plain direction, as a {@link SwitchPolicy} decides. */
public final class AlternatingDirection implements Direction {
  private final Workspace workspace;
  private final Direction preconditioned;
  private final Direction plain;
  private final SwitchPolicy policy;
  private final Predicate<Boolean> worthTrying;
  private long preconditionedIterations;
  private long plainIterations;

  /**
   * The last argument tells whether the preconditioner could help at the current point, given
   * whether that is still the opening turn.
   */
  public AlternatingDirection(
      Workspace workspace,
      Direction preconditioned,
      Direction plain,
      SwitchPolicy policy,
      Predicate<Boolean> worthTrying) {
    this.workspace = workspace;
    this.preconditioned = preconditioned;
    this.plain = plain;
    this.policy = policy;
    this.worthTrying = worthTrying;
  }

  @Override
  public SearchDirection restart(Trial at, double move, boolean failed) {
    if (failed) {
      policy.change();
    }
    SearchDirection aim = current().restart(at, move, false);
    if (policy.isPreconditioned() && !aim.isDownhill()) {
      policy.change();
      return plain.restart(at, move, false);
    }
    return aim;
  }

  @Override
  public SearchDirection advance(Trial from, SearchDirection along, Trial to) {
    if (policy.isPreconditioned()) {
      preconditionedIterations++;
    } else {
      plainIterations++;
    }
    if (policy.endsTurn(from, to)) {
      if (policy.isPreconditioned() || worthTrying.test(policy.isOpening())) {
        workspace.move(to.step());
        policy.change();
        return restart(to, to.step() * Math.sqrt(along.dd() / workspace.size()), false);
      }
      policy.prolong();
    }
    return current().advance(from, along, to);
  }

  @Override
  public Conditions search() {
    return current().search();
  }

  @Override
  public void archive(Archive archive) {
    policy.archive(archive);
    preconditionedIterations = archive.count(preconditionedIterations);
    plainIterations = archive.count(plainIterations);
    preconditioned.archive(archive);
    plain.archive(archive);
  }

  @Override
  public String remark() {
    if (plainIterations == 0) {
      return "";
    }
    return preconditionedIterations == 0 && !policy.isPreconditioned()
        ? "; the preconditioner was not needed"
        : "; " + plainIterations + " iterations went without the preconditioner";
  }

  private Direction current() {
    return policy.isPreconditioned() ? preconditioned : plain;
  }
}
