package dev.conjugo.internal.auto;

import dev.conjugo.internal.checkpoint.Archive;
import dev.conjugo.internal.direction.Direction;
import dev.conjugo.internal.direction.SearchDirection;
import dev.conjugo.internal.linesearch.Conditions;
import dev.conjugo.kernels.internal.workspace.Trial;
import dev.conjugo.kernels.internal.workspace.Workspace;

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
  private long preconditionedIterations;
  private long plainIterations;

  AlternatingDirection(
      Workspace workspace,
      Direction preconditioned,
      Direction plain,
      SwitchPolicy policy,
      Labels labels) {
    this.labels = labels;
    this.workspace = workspace;
    this.preconditioned = preconditioned;
    this.plain = plain;
    this.policy = policy;
  }

  @Override
  public SearchDirection restart(Trial at, double move, boolean failed) {
    policy.begin();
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
    if (policy.isPreconditioned()) {
      preconditionedIterations++;
    } else {
      plainIterations++;
    }
    if (policy.afterIteration(from, to) == SwitchPolicy.Decision.KEEP) {
      return current().advance(from, along, to);
    }
    workspace.move(to.step());
    return restart(to, along.move(to.step(), workspace.size()), false);
  }

  @Override
  public Conditions search() {
    return current().search();
  }

  @Override
  public void archive(Archive archive) {
    Archive section = archive.section("alternation", 1);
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
