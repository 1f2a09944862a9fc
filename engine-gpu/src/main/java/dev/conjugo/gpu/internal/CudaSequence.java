package dev.conjugo.gpu.internal;

import dev.conjugo.gpu.internal.Stage.Dispatch;
import dev.conjugo.kernels.internal.engine.Call;
import dev.conjugo.kernels.internal.engine.OneBlock;
import dev.conjugo.kernels.internal.engine.Sequence;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Supplier;
import java.util.function.ToLongFunction;

/**
 * Calls as launches whose fields are worked out once. A register is the place on the device where
 * an earlier call left it. Small stages that follow one another share a launch, by way of a {@link
 * Tape}.
 */
final class CudaSequence implements Sequence {
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  private record Launch(Kernel kernel, long threads, long[] fields) {}

  private record Bound(Stage stage, Bindings bindings) {}

  private final CudaContext context;
  private final Device device;
  private final DeviceTables.Lease memory;
  private final List<Launch> launches;

  /** Needs the context to be current. */
  CudaSequence(List<Call> calls, CudaContext context, Device device, DeviceTables tables) {
    this.context = context;
    this.device = device;
    memory = tables.lease();
    var tape = new Tape();
    // Fields wait until every kernel is requested, so that all are compiled side by side.
    var pending = new ArrayList<Supplier<Launch>>();
    for (List<Bound> group : grouped(bind(calls))) {
      if (group.size() > 1) {
        Tape.Track track = tape.add(group.stream().map(CudaSequence::entry).toList());
        pending.add(() -> new Launch(tape.kernel(), OneBlock.THREADS, track.fields(memory)));
        continue;
      }
      Bindings bindings = group.get(0).bindings;
      for (Dispatch dispatch : group.get(0).stage.dispatches()) {
        device.request(dispatch.kernel());
        pending.add(
            () ->
                new Launch(
                    dispatch.kernel(), dispatch.threads(), bindings.bits(dispatch.fields())));
      }
    }
    if (!tape.isEmpty()) {
      device.request(tape.kernel());
    }
    launches = pending.stream().map(Supplier::get).toList();
  }

  @Override
  public void run() {
    context.run(
        () -> launches.forEach(each -> device.launch(each.kernel, each.threads, each.fields)));
  }

  @Override
  public void free() {
    context.run(memory::release);
  }

  private List<Bound> bind(List<Call> calls) {
    DeviceVector scratch = memory.allocate(most(calls, PassCode::scratchLength));
    DeviceVector temporary = memory.allocate(most(calls, PassCode::temporaryLength));
    // Calls that repeat get the same fields, and so share a track.
    record Reducer(PassCode code, Object registers) {}
    var results = new HashMap<Reducer, DeviceVector>();
    var places = new IdentityHashMap<double[], Map<Integer, Long>>();
    var stages = new ArrayList<Bound>();
    for (Call call : calls) {
      PassCode code = code(call);
      Map<Integer, Long> latest =
          places.computeIfAbsent(call.registers(), unused -> new HashMap<>());
      Map<Integer, Long> before = Map.copyOf(latest);
      long own =
          code.reduced.isEmpty()
              ? 0
              : results
                  .computeIfAbsent(
                      new Reducer(code, call.registers()),
                      unused -> memory.allocate(code.reduced.size()))
                  .address(0);
      var bindings =
          new Bindings(
              device, call.arrays(), register -> place(before, register), own, scratch, temporary);
      code.stages.forEach(stage -> stages.add(new Bound(stage, bindings)));
      for (int position = 0; position < code.reduced.size(); position++) {
        latest.put(code.reduced.get(position), bindings.result(position));
      }
    }
    return stages;
  }

  /** Each group is one stage, or several small ones. */
  private static List<List<Bound>> grouped(List<Bound> stages) {
    var groups = new ArrayList<List<Bound>>();
    boolean afterSmall = false;
    for (Bound each : stages) {
      boolean small = each.stage.inOneBlock() != null;
      if (!(small && afterSmall)) {
        groups.add(new ArrayList<>());
      }
      groups.get(groups.size() - 1).add(each);
      afterSmall = small;
    }
    return groups;
  }

  private static Tape.Entry entry(Bound small) {
    return Tape.Entry.of(Objects.requireNonNull(small.stage.inOneBlock()), small.bindings);
  }

  private static long place(Map<Integer, Long> places, int register) {
    Long place = places.get(register);
    if (place == null) {
      throw new IllegalArgumentException("No earlier call reduces register " + register);
    }
    return place;
  }

  private static int most(List<Call> calls, ToLongFunction<PassCode> length) {
    return Math.toIntExact(
        calls.stream().map(CudaSequence::code).mapToLong(length).max().orElse(0));
  }

  private static PassCode code(Call call) {
    return ((CudaPass) call.pass()).inSequence();
  }
}
