package dev.conjugo.kernels.internal.host;

import dev.conjugo.kernels.internal.engine.Pass;
import dev.conjugo.kernels.internal.ir.Expansion;
import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.Step;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Makes a pass of each step, or of a few that run better together. */
final class HostSteps implements Step.Visitor {
  private final HostResources host;
  private final List<Pass> passes = new ArrayList<>();

  private HostSteps(HostResources host) {
    this.host = host;
  }

  static List<Pass> compile(List<Step> given, HostResources host) {
    List<Step> steps = given.stream().map(HostSteps::expanded).toList();
    var compiled = new HostSteps(host);
    for (int i = 0; i < steps.size(); ) {
      Step step = steps.get(i);
      Optional<Pass> fused = RowBlocks.of(steps.subList(i, steps.size()), host);
      fused.ifPresentOrElse(compiled.passes::add, () -> step.accept(compiled));
      i += fused.isPresent() ? RowBlocks.STEPS : 1;
    }
    return compiled.passes;
  }

  /**
   * Only kernels need their functions written out. A formula may have thousands that run once a
   * pass.
   */
  private static Step expanded(Step step) {
    return step.map(
        loop ->
            step instanceof Step.Sweep && SingleLoop.runs(loop)
                ? loop
                : Expansion.in(loop, Expr::varies));
  }

  @Override
  public void visit(Step.Sweep step) {
    passes.add(HostSweep.of(step, host));
  }

  @Override
  public void visit(Step.Contraction step) {
    passes.add(new HostContraction(step, host));
  }

  @Override
  public void visit(Step.Scan step) {
    passes.add(new HostScan(step, host.workers));
  }

  @Override
  public void visit(Step.Product step) {
    passes.add(new HostProduct(step, host));
  }

  @Override
  public void visit(Step.Substitution step) {
    passes.add(
        (arrays, registers) ->
            step.factor()
                .solve(
                    HostVector.values(arrays[step.source()]),
                    HostVector.values(arrays[step.target()])));
  }
}
