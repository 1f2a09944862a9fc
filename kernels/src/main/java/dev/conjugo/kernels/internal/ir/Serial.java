package dev.conjugo.kernels.internal.ir;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;

/**
 * A loop of stores along one axis, whose points run in order. Each sees what the earlier ones
 * stored, so an address that does not move carries a value from point to point. It reads no x and
 * no table of positions.
 */
public record Serial(Loop loop, boolean backward) implements Step {
  /** Its loop with the functions written out, in a graph of its own. */
  public Loop expanded() {
    return Expansion.in(Rewriter.into(new Graph(), node -> node).apply(loop), node -> true);
  }

  /** The reads of what a loop carries. */
  public static Map<Expr, Expr> carried(Loop loop) {
    var carried = new LinkedHashMap<Expr, Expr>();
    loop.stores().stream()
        .filter(store -> store.address().axes() == 0)
        .forEach(
            store ->
                carried.put(
                    store.value().graph().load(store.array(), store.address()), store.value()));
    return carried;
  }

  /** The nodes of a loop that change from point to point. */
  public static Set<Expr> changing(Loop loop) {
    Map<Expr, Expr> carried = carried(loop);
    return Expr.dependents(loop.outputs(), node -> node.varies() || carried.containsKey(node));
  }

  @Override
  public void accept(Visitor visitor) {
    visitor.visit(this);
  }

  /** Scalar operations that wait for each other take several times as long as vector ones. */
  @Override
  public Work work() {
    double operations =
        Expr.reachable(loop.outputs()).stream().mapToDouble(node -> node.op().cost()).sum();
    return new Work(loop.bytes(), 4 * operations * (double) loop.box().size(), 1);
  }

  @Override
  public void print(Printer out) {
    out.block(backward ? "in order, backward" : "in order", () -> out.loop(loop, "="));
  }
}
