package dev.conjugo.kernels.internal.hessian;

import dev.conjugo.kernels.internal.engine.Pass;
import dev.conjugo.kernels.internal.engine.Vector;
import dev.conjugo.kernels.internal.ir.Step;
import dev.conjugo.kernels.internal.plan.DerivedSteps;
import dev.conjugo.kernels.internal.plan.Storage;
import dev.conjugo.kernels.internal.workspace.FormulaWorkspace;
import dev.conjugo.kernels.internal.workspace.PassRunner;
import dev.conjugo.kernels.internal.workspace.PlannedFormula;
import dev.conjugo.kernels.internal.workspace.Slots;
import java.util.List;
import java.util.stream.IntStream;

/** Runs steps that read what a workspace's last evaluation left, and write arrays of their own. */
final class DerivedPass {
  private final FormulaWorkspace workspace;
  private final Pass pass;
  private final int sharedArrays;
  private final int sharedRegisters;
  private final Vector[] arrays;
  private final double[] registers;

  /** Takes the lengths of its own arrays, of which any may be 0 and be bound later. */
  DerivedPass(FormulaWorkspace workspace, List<Step> steps, int[] lengths, int ownRegisters) {
    this.workspace = workspace;
    Storage shared = workspace.plan().storage();
    sharedArrays = shared.end();
    sharedRegisters = shared.registers();
    pass = workspace.engine().compile(steps);
    registers = new double[sharedRegisters + ownRegisters];
    arrays = new Vector[sharedArrays + lengths.length];
    for (int k = 0; k < lengths.length; k++) {
      arrays[sharedArrays + k] =
          lengths[k] == 0 ? workspace.x() : workspace.engine().allocate(lengths[k]);
    }
  }

  static DerivedPass of(FormulaWorkspace workspace, DerivedSteps derived) {
    Storage shared = workspace.plan().storage();
    Storage all = derived.storage();
    return new DerivedPass(
        workspace,
        new PlannedFormula(workspace.plan()).atX(derived.steps()),
        IntStream.range(shared.end(), all.end()).map(all::length).toArray(),
        all.registers() - shared.registers());
  }

  Vector array(int slot) {
    return arrays[slot];
  }

  void bind(int slot, Vector vector) {
    arrays[slot] = vector;
  }

  void setFirstRegister(double value) {
    registers[sharedRegisters] = value;
  }

  /** The workspace's sums must be those of this point. */
  void run(Vector point) {
    PassRunner runner = workspace.runner();
    for (int slot = 0; slot < sharedArrays; slot++) {
      arrays[slot] = runner.array(slot);
    }
    arrays[Slots.X] = point;
    for (int register = 0; register < sharedRegisters; register++) {
      registers[register] = runner.register(register);
    }
    pass.run(arrays, registers);
  }
}
