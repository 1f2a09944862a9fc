package dev.conjugo.kernels.internal.host;

import dev.conjugo.kernels.internal.data.BlockMatrix;
import dev.conjugo.kernels.internal.engine.Pass;
import dev.conjugo.kernels.internal.ir.BlockKernel;
import dev.conjugo.kernels.internal.ir.BlockProduct;
import dev.conjugo.kernels.internal.ir.Blocks;
import dev.conjugo.kernels.internal.ir.Expansion;
import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.HostCall;
import dev.conjugo.kernels.internal.ir.MatrixProduct;
import dev.conjugo.kernels.internal.ir.Repeat;
import dev.conjugo.kernels.internal.ir.RowSums;
import dev.conjugo.kernels.internal.ir.Screened;
import dev.conjugo.kernels.internal.ir.Serial;
import dev.conjugo.kernels.internal.ir.Step;
import java.util.ArrayList;
import java.util.List;

/** Makes a pass of each step. */
final class HostSteps implements Step.Visitor {
  private static final int ENTRIES_PER_TASK = 1 << 15;

  private final HostResources host;
  private final List<Pass> passes = new ArrayList<>();

  private HostSteps(HostResources host) {
    this.host = host;
  }

  static List<Pass> compile(List<Step> given, HostResources host) {
    var compiled = new HostSteps(host);
    given.forEach(step -> expanded(step).accept(compiled));
    return compiled.passes;
  }

  /**
   * Only kernels need their functions written out. A formula may have thousands that run once a
   * pass.
   */
  private static Step expanded(Step step) {
    return step instanceof Repeat
        ? step
        : step.map(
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
    passes.addAll(
        SampledProduct.of(step, host).orElseGet(() -> List.of(new HostContraction(step, host))));
  }

  @Override
  public void visit(MatrixProduct step) {
    passes.add(HostBlocks.of(step, host));
  }

  @Override
  public void visit(RowSums step) {
    passes.add(new HostRowSums(step, host));
  }

  @Override
  public void visit(Blocks step) {
    passes.add(HostBlocks.of(step, host));
  }

  @Override
  public void visit(Repeat step) {
    passes.add(new HostRepeat(step, host));
  }

  @Override
  public void visit(Serial step) {
    passes.add(new SerialLoop(step, host.compiler));
  }

  @Override
  public void visit(HostCall step) {
    passes.add(
        (arrays, registers) ->
            step.code()
                .accept(
                    HostVector.values(arrays[step.source()]),
                    HostVector.values(arrays[step.target()])));
  }

  @Override
  public void visit(Screened step) {
    passes.add(new HostScreened(step, host));
  }

  @Override
  public void visit(Step.Scan step) {
    passes.add(
        step.links().isPresent()
            ? new LinkedScan(step, host.workers)
            : new HostScan(step, host.workers));
  }

  @Override
  public void visit(Step.Product step) {
    passes.add(new HostProduct(step, host));
  }

  @Override
  public void visit(BlockProduct step) {
    BlockMatrix matrix = step.matrix();
    int tasks = 1 + matrix.blocks() * matrix.area() / ENTRIES_PER_TASK;
    BlockKernel kernel = BlockKernel.of(matrix.height(), matrix.width(), 1);
    long cost = (long) step.work().operations();
    passes.add(
        (arrays, registers) ->
            host.workers.run(
                tasks,
                cost,
                (task, worker) ->
                    kernel.multiply(
                        matrix,
                        (int) ((long) task * matrix.rows() / tasks),
                        (int) ((task + 1L) * matrix.rows() / tasks),
                        HostVector.values(arrays[step.source()]),
                        HostVector.values(arrays[step.target()]))));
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
