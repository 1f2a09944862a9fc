package dev.conjugo.selftest.internal;

import dev.conjugo.kernels.internal.engine.Engine;
import dev.conjugo.kernels.internal.ir.Address;
import dev.conjugo.kernels.internal.ir.Expansion;
import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.Graph;
import dev.conjugo.kernels.internal.ir.HostCall;
import dev.conjugo.kernels.internal.ir.Loop;
import dev.conjugo.kernels.internal.ir.LoopBuilder;
import dev.conjugo.kernels.internal.ir.Op;
import dev.conjugo.kernels.internal.ir.Repeat;
import dev.conjugo.kernels.internal.ir.Serial;
import dev.conjugo.kernels.internal.ir.Step;
import java.util.Arrays;
import java.util.List;

/** The steps that run in order, and those that call the host. */
final class RecurrenceChecks {
  private RecurrenceChecks() {}

  static List<Check> all() {
    return List.of(
        new Check("a serial loop carries values in both directions", RecurrenceChecks::serial),
        new Check("a long serial body has every operation", RecurrenceChecks::longBody),
        new Check("rounds move, add and carry their parts", RecurrenceChecks::rounds),
        new Check("code on the host runs between steps", RecurrenceChecks::hostCall));
  }

  /** The two carried values trade places, and the windows that are added to overlap. */
  private static void serial(Engine engine) {
    var graph = new Graph();
    Expr a = graph.pick(0, 0);
    Expr b = graph.pick(0, 1);
    Expr next =
        b.apply(Op.LESS, graph.load(1, 0))
            .select(a.plus(graph.register(0)), graph.load(1, 0).minus(a));
    for (int n : new int[] {1, 7, 3000}) {
      Loop loop =
          new LoopBuilder()
              .store(0, Address.of(0), b)
              .store(0, Address.of(1), next)
              .store(2, 0, graph.load(2, 0).plus(a))
              .store(2, 1, graph.load(2, 1).minus(next))
              .over(0, n);
      ReferenceSteps.check(
          engine,
          List.of(new Serial(loop, false), new Serial(loop, true)),
          new double[] {3},
          Samples.whole(2, n),
          Samples.whole(n, 1),
          Samples.whole(n + 1, 2));
    }
  }

  /** Its functions are written out beforehand, so that the definition has the same bits. */
  private static void longBody(Engine engine) {
    var graph = new Graph();
    Expr state = graph.pick(0, 0);
    Expr value = graph.load(1, 0).times(state);
    Expr cell = value.apply(Op.ABS).apply(Op.MIN, graph.constant(2)).apply(Op.FLOOR);
    Expr inside =
        value
            .apply(Op.LESS_EQUAL, state)
            .apply(Op.OR, cell.apply(Op.EQUAL, state))
            .apply(Op.AND, state.apply(Op.LESS, cell).apply(Op.NOT));
    Expr next =
        value
            .apply(Op.SIN)
            .plus(value.apply(Op.TANH).apply(Op.EXP))
            .plus(value.squared().plus(1).apply(Op.LOG).apply(Op.SQRT))
            .plus(graph.gather(1, cell).where(inside))
            .apply(Op.MAX, value.negate().over(graph.constant(7)))
            .apply(Op.ATAN);
    Loop loop =
        Expansion.in(
            new LoopBuilder().store(0, Address.of(0), next).store(2, 0, state).over(0, 300),
            node -> true);
    ReferenceSteps.check(
        engine,
        List.of(new Serial(loop, false)),
        new double[0],
        new double[] {0.3},
        Samples.whole(300, 1),
        new double[300]);
  }

  private static void rounds(Engine engine) {
    var graph = new Graph();
    for (int n : new int[] {1, 300, 20_000}) {
      Step first = new Step.Sweep(List.of(new LoopBuilder().sum(0, graph.load(2, 0)).over(0, n)));
      Step second =
          new Step.Sweep(
              List.of(
                  new LoopBuilder()
                      .store(1, 0, graph.load(2, 0).plus(graph.register(0)).minus(graph.load(0, 0)))
                      .over(0, n)));
      var frame =
          new Repeat.Frame(
              List.of(Repeat.Move.load(2, 3, n, new Repeat.Evenly(1, n))),
              List.of(
                  Repeat.Move.store(
                      1, 4, n, round -> round % 2 == 0 ? round / 2 * n : Repeat.Starts.NONE),
                  new Repeat.Move(false, true, 1, 5, n, new Repeat.Evenly(0, 1))),
              List.of(new Repeat.Carry(1, 0)));
      // After an even number of rounds, the two that trade places are where they began.
      var repeat =
          new Repeat(
              List.of(frame),
              List.of(List.of(first, second)),
              List.of(new Repeat.Run(0, 0, 3, false), new Repeat.Run(0, 1, 3, true)));
      ReferenceSteps.check(
          engine,
          List.of(repeat),
          new double[1],
          Samples.whole(n, 1),
          new double[n],
          new double[n],
          Samples.whole(4 * n + 1, 2),
          new double[2 * n],
          Samples.whole(n + 3, 3));
    }
  }

  private static void hostCall(Engine engine) {
    int n = 1000;
    var graph = new Graph();
    Step doubling =
        new Step.Sweep(
            List.of(new LoopBuilder().store(0, 0, graph.load(1, 0).times(2)).over(0, n)));
    var reversing = new HostCall("reverse", (x, y) -> Arrays.setAll(y, k -> x[n - 1 - k]), 0, 1, n);
    ReferenceSteps.check(
        engine,
        List.of(doubling, reversing, doubling),
        new double[0],
        new double[n],
        Samples.whole(n, 1));
  }
}
