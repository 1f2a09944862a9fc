package dev.conjugo.problems.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.conjugo.kernels.internal.compiler.Plan;
import dev.conjugo.kernels.internal.compiler.Planner;
import dev.conjugo.kernels.internal.compiler.bind.Formula;
import dev.conjugo.kernels.internal.compiler.layout.Structure.Path;
import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.Loop;
import dev.conjugo.kernels.internal.ir.Op;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class GridPlansTest {
  @ParameterizedTest
  @CsvSource({
    "torsion, 0, 0",
    "bearing, 0, 0",
    "combustion, 0, 1",
    "surface, 2, 0",
    "design, 2, 0",
    "denoise, 1, 0",
    "ginzburg, 0, 4"
  })
  void eachCostlyTermIsWorkedOutOnceForANode(String id, int roots, int functions) {
    Loop interior = interior(application(id));
    assertThat(count(interior, Op.SQRT)).isEqualTo(roots);
    assertThat(count(interior, Op.EXP, Op.SIN, Op.COS)).isEqualTo(functions);
  }

  @Test
  void aQuadraticEnergyCostsWhatItsStencilDoes() {
    List<Expr> gradient =
        Expr.reachable(List.of(interior(application("torsion")).stores().get(0).value()));
    assertThat(gradient).filteredOn(node -> node.op() == Op.LOAD).hasSize(5);
    assertThat(gradient).filteredOn(node -> node.op().isArithmetic()).hasSizeLessThanOrEqualTo(9);
  }

  private static Plan application(String id) {
    Problem problem = Catalogue.find(id);
    Inputs inputs = problem.inputs(40_000);
    Plan plan =
        Planner.plan(Formula.parse(problem.formula()), 40_000, inputs.parameters(), inputs.data());
    assertThat(plan.structure().path()).isEqualTo(Path.FUSED);
    return plan;
  }

  private static Loop interior(Plan plan) {
    return Collections.max(
        plan.gradient().body(),
        Comparator.comparingLong(loop -> loop.stores().isEmpty() ? 0 : loop.box().size()));
  }

  private static long count(Loop loop, Op... ops) {
    return Expr.reachable(loop.outputs()).stream()
        .filter(node -> List.of(ops).contains(node.op()))
        .count();
  }
}
