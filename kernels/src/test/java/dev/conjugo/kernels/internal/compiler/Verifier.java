package dev.conjugo.kernels.internal.compiler;

import dev.conjugo.kernels.internal.compiler.autodiff.Differentiated;
import dev.conjugo.kernels.internal.compiler.autodiff.Recursion;
import dev.conjugo.kernels.internal.compiler.autodiff.Tape;
import dev.conjugo.kernels.internal.compiler.autodiff.Task;
import dev.conjugo.kernels.internal.compiler.bind.BoundFormula;
import dev.conjugo.kernels.internal.compiler.bind.Context;
import dev.conjugo.kernels.internal.compiler.layout.Storage;
import dev.conjugo.kernels.internal.compiler.rewrite.SumArranger;
import dev.conjugo.kernels.internal.ir.Address;
import dev.conjugo.kernels.internal.ir.Blocks;
import dev.conjugo.kernels.internal.ir.Box;
import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.HostCall;
import dev.conjugo.kernels.internal.ir.Loop;
import dev.conjugo.kernels.internal.ir.MatrixProduct;
import dev.conjugo.kernels.internal.ir.Op;
import dev.conjugo.kernels.internal.ir.Program;
import dev.conjugo.kernels.internal.ir.Repeat;
import dev.conjugo.kernels.internal.ir.Serial;
import dev.conjugo.kernels.internal.ir.Step;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;

/** Holds the result of each stage to what the next relies on, and names the stage at fault. */
final class Verifier implements Planner.Listener {
  private static final Set<Op> OF_FORMULAS =
      EnumSet.of(
          Op.VARIABLE,
          Op.READ,
          Op.INPUT,
          Op.SUM,
          Op.LARGEST,
          Op.LOG_SUM_EXP,
          Op.LOOKUP,
          Op.STATE,
          Op.ENTRY);

  private String stage = "";

  static Plan plan(BoundFormula formula) {
    return Planner.plan(formula, false, new Verifier());
  }

  @Override
  public void after(String name, Program program) {
    stage = name;
    if (program instanceof BoundFormula formula) {
      formula(formula.value(), formula.context());
    } else if (program instanceof SumArranger.Arranged arranged) {
      formula(arranged.value(), arranged.formula().context());
      formula(arranged.sides(), arranged.formula().context());
    } else if (program instanceof Tape tape) {
      new Run(tape).tasks(tape.constants()).tasks(tape.tasks()).reads(tape.value(), Box.of(0, 1));
    } else if (program instanceof Differentiated all) {
      Tape tape = all.tape();
      new Run(tape)
          .tasks(tape.constants())
          .tasks(tape.tasks())
          .tasks(all.adjoints().tasks)
          .tasks(all.adjoints().gradient);
      Run along = new Run(tape).tasks(tape.constants());
      all.line().ifPresent(line -> along.tasks(line.images()).given(line.step()));
      all.slope().ifPresent(slope -> along.tasks(slope.tasks()).reads(slope.value(), Box.of(0, 1)));
    } else {
      steps((Plan) program);
    }
  }

  private void formula(Expr value, Context context) {
    require(context.freeVariables(value).isEmpty(), "a loop variable is free", value);
    for (Expr node : Expr.reachable(List.of(value))) {
      require(
          node.op().isArithmetic() || node.isConstant() || OF_FORMULAS.contains(node.op()),
          "a formula has a loop's operation",
          node);
      List<Expr> structure =
          node.op().isRead()
              ? node.operands()
              : node.op().isOverRange() ? node.operands().subList(0, 2) : List.of();
      require(structure.stream().noneMatch(context::readsX), "an index or a bound reads x", node);
    }
  }

  private void steps(Plan plan) {
    Run run = new Run(plan.tape()).steps(plan.setup()).steps(plan.gradient().steps());
    run.reads(plan.tape().value(), Box.of(0, 1));
    long entries = plan.gradient().fixedIndexGradient().size();
    for (Loop loop : plan.gradient().body()) {
      entries += loop.stores().size() * loop.box().size();
    }
    require(
        entries == plan.layout().n(), "the gradient's entries are not stored once each", entries);
    Run along = new Run(plan.tape()).steps(plan.setup());
    plan.line().ifPresent(line -> along.steps(line.images()).given(line.step()));
    plan.slope().ifPresent(slope -> along.steps(slope.steps()).reads(slope.value(), Box.of(0, 1)));
    plan.line().ifPresent(line -> along.steps(line.completion().steps()));
  }

  private void require(boolean holds, String fault, Object culprit) {
    if (!holds) {
      throw new AssertionError("After '" + stage + "', " + fault + ": " + culprit);
    }
  }

  /** Follows what has been written so far. */
  private final class Run {
    private final Tape tape;
    private final Set<Expr> written = new HashSet<>();

    Run(Tape tape) {
      this.tape = tape;
      tape.storage().inputs().values().forEach(this::given);
      tape.storage().tables().keySet().forEach(slot -> written.add(array(slot)));
    }

    void given(int register) {
      written.add(tape.graph().register(register));
    }

    void given(Repeat.Frame frame) {
      frame.moves().forEach(move -> written.add(array(move.target())));
      frame.carries().forEach(carry -> written.add(array(carry.previous())));
    }

    private void inside(Repeat.Move move, Repeat.Run run) {
      inside(move.part(), Address.flat(0), Box.of(0, move.length()));
      IntStream.range(0, run.count())
          .map(k -> move.starts().at(run.round(k)))
          .filter(start -> start != Repeat.Starts.NONE)
          .forEach(start -> inside(move.whole(), Address.flat(start), Box.of(0, move.length())));
    }

    Run tasks(List<? extends Task> tasks) {
      for (Task task : tasks) {
        task.pieces().forEach(piece -> reads(piece.value(), piece.box()));
        if (task instanceof Recursion recursion) {
          recursion.bodies().forEach(body -> given(body.frame()));
          recursion.bodies().forEach(body -> tasks(body.tasks()));
        }
        if (task.pieces().isEmpty()) {
          task.operands(tape.graph()).forEach(operand -> reads(operand, Box.of(0, 0)));
        }
        if (task instanceof Task.Addressed sums) {
          task.pieces().forEach(piece -> inside(task.target(), sums.address(), piece.box()));
        }
        written.add(task.result(tape.graph()));
      }
      return this;
    }

    Run steps(List<Step> steps) {
      for (Step step : steps) {
        if (step instanceof Blocks blocks) {
          steps(blocks.steps());
          blocks.transients().keySet().forEach(slot -> written.remove(array(slot)));
          continue;
        }
        if (step instanceof Repeat repeat) {
          repeat.frames().forEach(this::given);
          repeat.bodies().forEach(this::steps);
          repeat
              .runs()
              .forEach(
                  run ->
                      repeat.frames().get(run.body()).moves().forEach(move -> inside(move, run)));
          continue;
        }
        if (step instanceof Serial serial) {
          steps(List.of(new Step.Sweep(List.of(serial.loop()))));
        }
        if (step instanceof HostCall call) {
          written.add(array(call.target()));
        }
        if (step instanceof MatrixProduct product) {
          steps(List.of(new Step.Contraction(product.loop())));
        }
        step.loops().forEach(loop -> loop.outputs().forEach(value -> reads(value, loop.box())));
        for (Loop loop : step.loops()) {
          loop.stores().forEach(store -> inside(store.array(), store.address(), loop.box()));
          loop.stores().forEach(store -> written.add(array(store.array())));
          loop.scatters().forEach(scatter -> written.add(array(scatter.array())));
          loop.reductions().forEach(sum -> given(sum.register()));
        }
        if (step instanceof Step.Product product) {
          product.sources().forEach(source -> reads(array(source), Box.of(0, 0)));
          product.targets().forEach(target -> written.add(array(target)));
        }
      }
      return this;
    }

    void reads(Expr value, Box box) {
      for (Expr node : Expr.reachable(List.of(value), part -> part.op() != Op.SHIFT)) {
        require(!OF_FORMULAS.contains(node.op()), "a formula's operation is left", node);
        require(node.axes() >> box.rank() == 0, "it moves along an axis that its loop lacks", node);
        boolean loads = node.op() == Op.LOAD || node.op() == Op.PICK;
        if (node.op() == Op.REGISTER
            || ((loads || node.op() == Op.GATHER) && node.slot() >= Storage.FIRST)) {
          boolean empty = node.op() != Op.REGISTER && tape.storage().length(node.slot()) == 0;
          require(
              empty || written.contains(node.op() == Op.REGISTER ? node : array(node.slot())),
              "it is read before it is written",
              node);
        }
        if (loads) {
          inside(node.slot(), node.address(), box);
        }
      }
    }

    private void inside(int array, Address address, Box box) {
      require(
          box.isEmpty() || address.isWithin(tape.storage().length(array), box),
          "an address leaves its array",
          address);
    }

    private Expr array(int slot) {
      return tape.graph().load(slot, 0);
    }
  }
}
