package dev.conjugo.internal.auto;

import dev.conjugo.internal.checkpoint.Archive;
import dev.conjugo.internal.direction.Direction;
import dev.conjugo.internal.direction.Prices;
import dev.conjugo.internal.direction.SearchDirection;
import dev.conjugo.internal.linesearch.Conditions;
import dev.conjugo.kernels.internal.numerics.workspace.Trial;
import dev.conjugo.kernels.internal.numerics.workspace.Workspace;
import java.util.Optional;

/**
 * Follows the usual direction until the gradient is small, and then a thorough one if that objects.
 * Should that take too long, the usual one takes over again and stops by the gradient alone.
 */
final class FinishingDirection implements Direction {
  private final Workspace workspace;
  private final Direction usual;
  private final Direction thorough;
  private boolean started;
  private boolean objected;
  private long patience;
  private long iterationsLeft;

  /**
   * The two directions may be one. The thorough one also takes over after the usual one has had
   * {@code patience} iterations.
   */
  FinishingDirection(
      Workspace workspace, Direction usual, Direction thorough, long patience, long iterations) {
    this.patience = patience;
    this.workspace = workspace;
    this.usual = usual;
    this.thorough = thorough;
    iterationsLeft = iterations;
  }

  @Override
  public SearchDirection restart(Trial at, double move, boolean failed) {
    if (!started) {
      thorough.noteStart(at);
      started = true;
    }
    iterationsLeft -= isFinishing() ? 1 : 0;
    return current().restart(at, move, failed);
  }

  @Override
  public SearchDirection advance(Trial from, SearchDirection along, Trial to) {
    objected |= --patience < 0;
    if (!isFinishing()) {
      return usual.advance(from, along, to);
    }
    workspace.move(to.step());
    return restart(to, along.move(to.step(), workspace.size()), false);
  }

  @Override
  public Assessment assess(Trial at) {
    if (iterationsLeft == 0) {
      return Assessment.UNKNOWN;
    }
    Assessment assessment = thorough.assess(at);
    objected |= assessment == Assessment.GO_ON;
    return assessment;
  }

  @Override
  public Optional<SearchDirection> unfinished() {
    return current().unfinished();
  }

  @Override
  public double overhead(Prices prices) {
    return current().overhead(prices);
  }

  @Override
  public Conditions search() {
    return current().search();
  }

  @Override
  public void archive(Archive archive) {
    Archive section = archive.section("finish", 1);
    started = section.flag("started", started);
    objected = section.flag("objected", objected);
    iterationsLeft = section.count("iterations-left", iterationsLeft);
    patience = section.has("patience") ? section.count("patience", patience) : patience;
    usual.archive(archive);
    thorough.archive(section);
  }

  @Override
  public String describe(String planned) {
    boolean changed = objected && !usual.equals(thorough);
    return usual.describe(planned) + (changed ? "; the last steps used the full Hessian" : "");
  }

  private boolean isFinishing() {
    return objected && iterationsLeft > 0;
  }

  private Direction current() {
    return isFinishing() ? thorough : usual;
  }
}
