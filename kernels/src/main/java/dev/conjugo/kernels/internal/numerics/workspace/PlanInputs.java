package dev.conjugo.kernels.internal.numerics.workspace;

import dev.conjugo.kernels.internal.compiler.Plan;
import dev.conjugo.kernels.internal.compiler.bind.Table;
import dev.conjugo.kernels.internal.compiler.layout.Storage;
import dev.conjugo.kernels.internal.data.SparseMatrix;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;

/** A plan's own arrays, tables and numbers, on a workspace's engine. */
final class PlanInputs {
  private final Plan plan;
  private final BasicWorkspace workspace;

  /** Of each table that is on the engine, by its slot. */
  private final Map<Integer, Long> revisions = new HashMap<>();

  PlanInputs(Plan plan, BasicWorkspace workspace) {
    this.plan = plan;
    this.workspace = workspace;
    Storage storage = plan.storage();
    for (int slot = Storage.FIRST; slot < storage.end(); slot++) {
      if (storage.isOwn(slot) && !storage.tables().containsKey(slot)) {
        workspace.runner.bind(slot, workspace.engine().allocate(storage.length(slot)));
      }
    }
  }

  void refill(Set<SparseMatrix> rewritten) {
    PassRunner runner = workspace.runner;
    plan.storage().tables().forEach(this::refill);
    plan.storage()
        .inputs()
        .forEach(
            (input, register) ->
                runner.setRegister(register, plan.formula().context().number(input)));
    rewritten.forEach(workspace.engine()::reload);
    if (!plan.setup().isEmpty()) {
      runner.run("setup", 0, plan::setup);
    }
  }

  private void refill(int slot, Table table) {
    Long known = revisions.put(slot, table.revision());
    if (known == null || known != table.revision()) {
      workspace.replace(slot, () -> workspace.engine().adopt(table.values()));
    }
  }
}
