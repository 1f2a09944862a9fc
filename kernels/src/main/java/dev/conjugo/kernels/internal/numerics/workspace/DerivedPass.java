package dev.conjugo.kernels.internal.numerics.workspace;

import dev.conjugo.kernels.internal.compiler.layout.Storage;
import dev.conjugo.kernels.internal.compiler.schedule.DerivedSteps;
import dev.conjugo.kernels.internal.engine.Pass;
import dev.conjugo.kernels.internal.engine.Vector;
import dev.conjugo.kernels.internal.ir.Step;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;

/** Runs steps that read what a workspace's last evaluation left, and write arrays of their own. */
public final class DerivedPass {
  private final FormulaWorkspace workspace;
  private final Optional<Pass> atPoint;
  private final Pass pass;
  private final Storage all;
  private final int sharedArrays;
  private final int sharedRegisters;
  private final Vector[] arrays;
  private final double[] registers;

  /** The workspace's revision when the steps at the point last ran. */
  private long revision = -1;

  /** An array of its own that has no length is to be bound. */
  public DerivedPass(FormulaWorkspace workspace, DerivedSteps derived) {
    this(workspace, derived, UnaryOperator.identity());
  }

  /** The same, with a last change to the steps. */
  public DerivedPass(
      FormulaWorkspace workspace, DerivedSteps derived, UnaryOperator<List<Step>> change) {
    this.workspace = workspace;
    sharedArrays = workspace.plan().storage().end();
    sharedRegisters = workspace.plan().storage().registers();
    var formula = new PlannedFormula(workspace.plan());
    atPoint =
        Optional.of(derived.atPoint())
            .filter(steps -> !steps.isEmpty())
            .map(steps -> workspace.engine().compile(formula.atX(steps)));
    pass = workspace.engine().compile(change.apply(formula.atX(derived.steps())));
    all = derived.storage();
    registers = new double[all.registers()];
    arrays = new Vector[all.end()];
    for (int slot = Storage.FIRST; slot < arrays.length; slot++) {
      boolean allocates = all.isOwn(slot) && all.length(slot) > 0;
      arrays[slot] = allocates ? workspace.engine().allocate(all.length(slot)) : workspace.x();
    }
  }

  public Vector array(int slot) {
    return arrays[slot];
  }

  public void bind(int slot, Vector vector) {
    arrays[slot] = vector;
  }

  public void setFirstRegister(double value) {
    registers[sharedRegisters] = value;
  }

  /** The workspace's sums must be those of this point. */
  public void run(Vector point) {
    run(point, workspace.d());
  }

  /** Takes up the workspace's present arrays and registers. */
  public void share() {
    PassRunner runner = workspace.runner();
    for (int slot = 0; slot < sharedArrays; slot++) {
      arrays[slot] = slot >= Storage.FIRST && all.isOwn(slot) ? arrays[slot] : runner.array(slot);
    }
    for (int register = 0; register < sharedRegisters; register++) {
      registers[register] = runner.register(register);
    }
  }

  public void run(Vector point, Vector direction) {
    share();
    arrays[Slots.X] = point;
    arrays[Slots.D] = direction;
    if (atPoint.isPresent() && revision != workspace.revision()) {
      atPoint.get().run(arrays, registers);
      revision = workspace.revision();
    }
    pass.run(arrays, registers);
  }
}
