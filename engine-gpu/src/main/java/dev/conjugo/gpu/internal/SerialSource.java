package dev.conjugo.gpu.internal;

import dev.conjugo.kernels.internal.ir.Address;
import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.Loop;
import dev.conjugo.kernels.internal.ir.Serial;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Writes a serial loop for one thread, which keeps what it carries in registers. */
final class SerialSource {
  private SerialSource() {}

  static Stage.Task write(Serial step, KernelSource source) {
    Loop loop = step.expanded();
    Set<Expr> changing = Serial.changing(loop);
    Map<Expr, Expr> carried = Serial.carried(loop);
    List<Expr> nodes = Expr.reachable(loop.outputs());
    source.begin("gridThread() == 0");
    source.evaluate(nodes.stream().filter(node -> !changing.contains(node)).toList());
    carried.keySet().forEach(source::declareVariable);
    source.openFor("k", "0", source.whole(loop.box().size()), "1");
    source.line(
        "const Index i0 = "
            + (step.backward()
                ? source.whole(loop.box().to(0) - 1L) + " - k;"
                : source.whole(loop.box().from(0)) + " + k;"));
    source.evaluate(nodes);
    for (Loop.Store store : loop.stores()) {
      if (store.address().axes() != 0) {
        store(source, store.array(), store.address(), store.value());
      }
    }
    // One may take another's old value.
    carried.forEach(
        (entry, value) ->
            source.line(
                "const double next_%s = %s;".formatted(source.name(entry), source.name(value))));
    carried
        .keySet()
        .forEach(entry -> source.line("%1$s = next_%1$s;".formatted(source.name(entry))));
    source.close();
    carried.keySet().forEach(entry -> store(source, entry.slot(), entry.address(), entry));
    source.close();
    return source.task();
  }

  private static void store(KernelSource source, int array, Address address, Expr value) {
    source.line(source.entry(array, address, "") + " = " + source.name(value) + ";");
  }
}
