package dev.conjugo.selftest.internal;

import dev.conjugo.kernels.BackendException;
import dev.conjugo.kernels.internal.engine.Call;
import dev.conjugo.kernels.internal.engine.Cost;
import dev.conjugo.kernels.internal.engine.DeviceBackend;
import dev.conjugo.kernels.internal.engine.Engine;
import dev.conjugo.kernels.internal.engine.Engines;
import dev.conjugo.kernels.internal.engine.HostSpeed;
import dev.conjugo.kernels.internal.engine.OneBlock;
import dev.conjugo.kernels.internal.engine.Pass;
import dev.conjugo.kernels.internal.engine.Vector;
import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.Graph;
import dev.conjugo.kernels.internal.ir.Loop;
import dev.conjugo.kernels.internal.ir.LoopBuilder;
import dev.conjugo.kernels.internal.ir.Step;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;

/** Measures what {@code auto} assumes of a device and the host when it decides to move a solve. */
public final class ModelConstants {
  private static final double SECONDS_EACH = 0.3;

  /** The host's kernels are compiled while they run. */
  private static final double HOST_SECONDS_EACH = 1.5;

  /** Enough arithmetic at a point to hide its load and its store. */
  private static final int OPERATIONS = 400;

  private final DeviceBackend device;
  private final int threads;
  private final int n;
  private final Transcript out;

  /** Measures on vectors of length n. */
  public ModelConstants(DeviceBackend device, int threads, int n, Transcript out) {
    this.device = device;
    this.threads = threads;
    this.n = n;
    this.out = out;
  }

  /** Takes the time of the device's first start, which a process can measure only once. */
  public void write(double startSeconds) {
    out.line("");
    out.line("What auto assumes, at n = %d", n);
    out.line("%-42s %10s %10s", "quantity", "assumed", "measured");
    double start = device.startSeconds(List.of());
    row("start-up, s", start, startSeconds);
    for (int operations : new int[] {OPERATIONS / 10, OPERATIONS}) {
      double assumed = device.startSeconds(List.of((long) operations)) - start;
      onDevice(
          "compiling " + operations + " operations, s",
          assumed,
          engine -> compiling(engine, operations));
    }
    ToDoubleFunction<Cost> model = device.seconds();
    onDevice(
        "a launch, microseconds",
        1e6 * model.applyAsDouble(Cost.ofWork(0, 0, 1)),
        engine -> 1e6 * tinyPass(engine, false));
    onDevice(
        "a wait, microseconds",
        1e6 * model.applyAsDouble(Cost.WAIT),
        engine -> 1e6 * (tinyPass(engine, true) - tinyPass(engine, false)));
    onDevice(
        "a trip of one block, microseconds",
        1e6 * model.applyAsDouble(new Cost(0, 0, 0, 1, 0, 0)),
        engine -> 1e6 * trip(engine));
    onDevice(
        "copies over the bus, GB/s",
        1 / model.applyAsDouble(new Cost(0, 0, 0, 0, 0, 1e9)),
        this::transfers);
    Cost gigabyte = Cost.ofWork(1e9, 0, 0);
    Cost billion = Cost.ofWork(0, 1e9, 0);
    onDevice(
        "the device's memory, GB/s",
        1 / model.applyAsDouble(gigabyte),
        engine -> memory(engine, SECONDS_EACH));
    onDevice(
        "the device's operations, 1e9/s",
        1 / model.applyAsDouble(billion),
        engine -> arithmetic(engine, SECONDS_EACH));
    onHost(
        "a host thread's operations, 1e9/s",
        billion,
        1,
        engine -> arithmetic(engine, HOST_SECONDS_EACH));
    onHost(
        "a host thread's memory, GB/s", gigabyte, 1, engine -> memory(engine, HOST_SECONDS_EACH));
    onHost(
        "the memory of all " + threads + " threads, GB/s",
        gigabyte,
        threads,
        engine -> memory(engine, HOST_SECONDS_EACH));
  }

  private void onDevice(String quantity, double assumed, ToDoubleFunction<Engine> measure) {
    measure(quantity, assumed, () -> device.open(threads), measure);
  }

  private void onHost(String quantity, Cost unit, int count, ToDoubleFunction<Engine> measure) {
    measure(
        quantity, 1 / HostSpeed.seconds(unit, count), () -> Engines.open("auto", count), measure);
  }

  private void measure(
      String quantity, double assumed, Supplier<Engine> engines, ToDoubleFunction<Engine> measure) {
    if (out.secondsLeft() <= 0) {
      out.line("%-42s left out for lack of time", quantity);
      return;
    }
    out.begin(quantity);
    try (Engine engine = engines.get()) {
      row(quantity, assumed, measure.applyAsDouble(engine));
    } catch (BackendException failure) {
      out.failure(quantity + ": " + failure.getMessage());
    }
  }

  private void row(String quantity, double assumed, double measured) {
    out.line("%-42s %10.4g %10.4g", quantity, assumed, measured);
  }

  /** Of a kernel that no cache holds, after another such has loaded the compiler. */
  private static double compiling(Engine engine, int operations) {
    var watch = new Stopwatch(engine, SECONDS_EACH);
    double seconds = 0;
    for (int round = 0; round < 2; round++) {
      Step step = TimedWork.sweep(chain(operations, new Random()).over(0, 1000));
      seconds = watch.time(TimedWork.pass(engine, step, 1000, 1000).run(), 1);
    }
    return seconds;
  }

  private static double tinyPass(Engine engine, boolean reduces) {
    Expr x = new Graph().load(0, 0);
    LoopBuilder loop = reduces ? new LoopBuilder().sum(1, x) : new LoopBuilder().store(1, 0, x);
    return new Stopwatch(engine, SECONDS_EACH)
        .warm(TimedWork.pass(engine, TimedWork.sweep(loop.over(0, 2)), 2, 2).run());
  }

  /** Of stencils at the largest size that one block takes. */
  private static double trip(Engine engine) {
    int side = (int) Math.sqrt(OneBlock.MOST_TRIPS * OneBlock.THREADS) + 2;
    Vector[] arrays = {engine.allocate(side * side), engine.allocate(side * side)};
    Pass pass =
        engine.compile(List.of(TimedWork.stencil(side, 0, 1), TimedWork.stencil(side, 1, 0)));
    List<Call> calls = Collections.nCopies(16, new Call(pass, arrays, new double[0]));
    double seconds = new Stopwatch(engine, SECONDS_EACH).warm(engine.sequence(calls)::run);
    return seconds / (2 * calls.size() * OneBlock.MOST_TRIPS);
  }

  private double transfers(Engine engine) {
    Vector vector = engine.allocate(n);
    Runnable downAndUp =
        () -> {
          engine.fetch(vector);
          engine.publish(vector);
        };
    return 2e-9 * Double.BYTES * n / new Stopwatch(engine, SECONDS_EACH).warm(downAndUp);
  }

  private double memory(Engine engine, double seconds) {
    TimedWork work = TimedWork.fusedPass(engine, n);
    return 1e-9 * work.bytes() / new Stopwatch(engine, seconds).warm(work.run());
  }

  private double arithmetic(Engine engine, double seconds) {
    Loop loop = chain(OPERATIONS, new Random(1)).over(0, n / 10);
    TimedWork work = TimedWork.pass(engine, TimedWork.sweep(loop), n / 10, n / 10);
    double operations = (double) loop.operationsAtPoint() * (double) loop.box().size();
    return 1e-9 * operations / new Stopwatch(engine, seconds).warm(work.run());
  }

  /** Random additions and products, in four chains that do not wait for each other. */
  private static LoopBuilder chain(int operations, Random random) {
    Expr x = new Graph().load(0, 0);
    Expr sum = x;
    for (int chain = 1; chain <= 4; chain++) {
      Expr value = x.plus(chain);
      for (int k = 2; k < operations / 4; k++) {
        value = random.nextBoolean() ? value.plus(x) : value.times(x);
      }
      sum = sum.plus(value);
    }
    return new LoopBuilder().store(1, 0, sum);
  }
}
