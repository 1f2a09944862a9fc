package dev.conjugo.gpu.internal;

import dev.conjugo.kernels.internal.engine.Vector;
import dev.conjugo.kernels.internal.ir.Lists;
import dev.conjugo.kernels.internal.ir.Repeat;
import java.util.List;

/** Launches the rounds of a repeat one after another. The host waits for none of them. */
record RepeatCode(List<List<Stage>> bodies, Bindings bindings) implements Repeat.Machine<Vector> {
  private static final Kernel MOVE = new Kernel(Kernel.resource("move.cu"), "moveEntries");

  static Stage of(Repeat step, List<List<Stage>> bodies) {
    List<Stage.Dispatch> all =
        Lists.flatMap(Lists.flatMap(bodies, body -> body), Stage::dispatches);
    return new Stage(
        Lists.concat(all, List.of(new Stage.Dispatch(MOVE, 0, List.of()))),
        null,
        bindings -> step.run(bindings.arrays(), new RepeatCode(bodies, bindings)));
  }

  @Override
  public void run(int body, Vector[] arrays) {
    Bindings round = bindings.with(arrays);
    bodies.get(body).forEach(stage -> stage.launch(round));
  }

  @Override
  public void move(Vector source, int from, Vector target, int to, int length, boolean adds) {
    bindings
        .device()
        .launch(
            MOVE,
            length,
            DeviceVector.of(source).address(from),
            DeviceVector.of(target).address(to),
            length,
            adds ? 1 : 0);
  }
}
