package dev.conjugo.gpu.internal;

import dev.conjugo.kernels.internal.engine.Pass;
import dev.conjugo.kernels.internal.engine.Vector;
import dev.conjugo.kernels.internal.ir.Step;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Steps as kernel launches. Scalars go in as kernel parameters. Reductions stay on the device for
 * the later steps, and come back together in one copy, which is the pass's one synchronisation. A
 * pass without reductions has none.
 */
final class CudaPass implements Pass {
  private final List<Step> steps;
  private final CudaContext context;
  private final Device device;
  private final DeviceMemory memory;
  private final Results results;
  private final DeviceTables tables;

  /** Each is written when first needed, since most passes run in only one of the two ways. */
  private @Nullable PassCode alone;

  private @Nullable PassCode inSequence;

  CudaPass(
      List<Step> steps,
      CudaContext context,
      Device device,
      DeviceMemory memory,
      Results results,
      DeviceTables tables) {
    this.steps = List.copyOf(steps);
    this.context = context;
    this.device = device;
    this.memory = memory;
    this.results = results;
    this.tables = tables;
  }

  @Override
  public void run(Vector[] arrays, double[] registers) {
    context.run(
        () -> {
          launch(arrays, registers);
          results.receive();
        });
  }

  @Override
  public void start(Vector[] arrays, double[] registers) {
    context.run(() -> launch(arrays, registers));
  }

  private void launch(Vector[] arrays, double[] registers) {
    PassCode code = alone();
    var bindings =
        new Bindings(
            device,
            arrays,
            register -> Double.doubleToRawLongBits(registers[register]),
            results.expect(code.reduced, registers),
            memory.scratch(code.scratchLength()),
            memory.temporary(code.temporaryLength()));
    code.stages.forEach(stage -> stage.launch(bindings));
  }

  @Override
  public void free() {
    context.run(
        () -> Stream.of(alone, inSequence).filter(Objects::nonNull).forEach(PassCode::free));
  }

  /** Needs the context to be current. */
  PassCode inSequence() {
    if (inSequence == null) {
      inSequence = new PassCode(steps, true, device, tables);
    }
    return inSequence;
  }

  private PassCode alone() {
    if (alone == null) {
      alone = new PassCode(steps, false, device, tables);
      for (Stage stage : alone.stages) {
        stage.dispatches().forEach(dispatch -> device.request(dispatch.kernel()));
      }
    }
    return alone;
  }
}
