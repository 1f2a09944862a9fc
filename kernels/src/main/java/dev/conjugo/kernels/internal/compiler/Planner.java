package dev.conjugo.kernels.internal.compiler;

import dev.conjugo.kernels.internal.compiler.autodiff.Differentiated;
import dev.conjugo.kernels.internal.compiler.autodiff.Tape;
import dev.conjugo.kernels.internal.compiler.bind.BoundArray;
import dev.conjugo.kernels.internal.compiler.bind.BoundFormula;
import dev.conjugo.kernels.internal.compiler.bind.Formula;
import dev.conjugo.kernels.internal.compiler.lower.Lowering;
import dev.conjugo.kernels.internal.compiler.rewrite.PickedColumns;
import dev.conjugo.kernels.internal.compiler.rewrite.SumArranger;
import dev.conjugo.kernels.internal.compiler.rewrite.WrittenPenalty;
import dev.conjugo.kernels.internal.compiler.rewrite.ZerosInData;
import dev.conjugo.kernels.internal.compiler.schedule.DerivedSteps;
import dev.conjugo.kernels.internal.compiler.schedule.Invariants;
import dev.conjugo.kernels.internal.compiler.schedule.LikeTerms;
import dev.conjugo.kernels.internal.compiler.schedule.SharedTermFinder;
import dev.conjugo.kernels.internal.data.Data;
import dev.conjugo.kernels.internal.ir.Kinks;
import dev.conjugo.kernels.internal.ir.Lists;
import dev.conjugo.kernels.internal.ir.Printer;
import dev.conjugo.kernels.internal.ir.Program;
import java.util.Map;
import java.util.function.Function;

/** The stages from a bound formula to its plan. */
public final class Planner {
  /** Is shown each stage's result. */
  public interface Listener {
    Listener NONE = (stage, program) -> {};

    void after(String stage, Program program);
  }

  private record Pipeline<P extends Program>(P program, Listener listener) {
    <Q extends Program> Pipeline<Q> then(String stage, Function<P, Q> change) {
      Q result = change.apply(program);
      listener.after(stage, result);
      return new Pipeline<>(result, listener);
    }
  }

  private Planner() {}

  public static Plan plan(
      Formula formula, int n, Map<String, Double> parameters, Map<String, Data> data) {
    return plan(formula.bind(n, parameters, data), false, Listener.NONE);
  }

  /** For a solve, multiples of abs(x[i]) leave the formula and become a penalty. */
  public static Plan plan(BoundFormula formula, boolean forSolve, Listener listener) {
    Plan plan =
        new Pipeline<>(formula, listener)
            .then("bind", bound -> bound)
            .then("extract the penalty", bound -> forSolve ? WrittenPenalty.extract(bound) : bound)
            .then("guard zeros in data", ZerosInData::guard)
            .then("average kinks", Planner::averaged)
            .then("share products", PickedColumns::share)
            .then("arrange sums", SumArranger::arrange)
            .then("lower", Lowering::lower)
            .then("differentiate", Differentiated::of)
            .then("schedule", Scheduler::plan)
            .then("collect like terms", steps -> steps.map(step -> step.map(LikeTerms::collect)))
            .then("share terms", Planner::shared)
            .then("hoist invariants", Planner::hoisted)
            .program();
    GradientPattern.describe(plan);
    return plan;
  }

  /** The steps for an array of values, which is left where the tape's value loads it. */
  public static PlannedValues plan(BoundArray array) {
    BoundFormula formula = PickedColumns.share(ZerosInData.guard(array.formula()));
    Tape tape =
        Lowering.lower(
            SumArranger.arrange(formula, formula.value().constant(0)), array.variables());
    return new PlannedValues(
        tape, DerivedSteps.of(tape, Lists.concat(tape.constants(), tape.tasks())).steps());
  }

  /** Each stage's name and result, as {@code explain --plan} shows them. */
  public static String trace(BoundFormula formula) {
    var text = new StringBuilder();
    String[] before = {""};
    Listener printer =
        (stage, program) -> {
          var out = new Printer();
          program.print(out);
          text.append("== " + stage + (before[0].equals("" + out) ? ": no change\n" : "\n" + out));
          before[0] = out.toString();
        };
    plan(formula, true, printer);
    return text.toString();
  }

  private static BoundFormula averaged(BoundFormula formula) {
    return formula.with(Kinks.averaged(formula.value(), formula.context()::readsX));
  }

  private static Plan shared(Plan plan) {
    return plan.map(step -> SharedTermFinder.share(step, plan.grid(), plan.storage()));
  }

  private static Plan hoisted(Plan plan) {
    var invariants = new Invariants(plan.tape());
    return plan.map(step -> step.map(invariants::hoist)).withSetup(invariants.setup());
  }
}
