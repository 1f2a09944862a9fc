package dev.conjugo.gpu.internal;

import dev.conjugo.kernels.internal.ir.Box;
import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.Graph;
import dev.conjugo.kernels.internal.ir.Loop;
import dev.conjugo.kernels.internal.ir.Op;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.StringJoiner;

/**
 * Writes loops, which neither shift nor scatter, as one kernel: a grid-stride loop for each, then
 * each block's share of the reductions.
 */
final class SweepSource {
  private final KernelSource source;
  private final List<Integer> reduced = new ArrayList<>();
  private final int sums;

  SweepSource(List<Loop> loops, KernelSource source) {
    this.source = source;
    collectReductions(loops, Loop.Fold.SUM);
    sums = reduced.size();
    collectReductions(loops, Loop.Fold.MAX);
    for (int row = 0; row < reduced.size(); row++) {
      source.line("double total" + row + " = 0;");
    }
    loops.forEach(this::loop);
    for (int row = 0; row < reduced.size(); row++) {
      String shares = source.field("double*", new Field.Scratch());
      source.line("share<" + fold(row) + ">(" + shares + ", " + row + ", total" + row + ");");
    }
  }

  /** The register of each row of shares: first the sums, then the maxima. */
  List<Integer> reduced() {
    return reduced;
  }

  int sums() {
    return sums;
  }

  private void collectReductions(List<Loop> loops, Loop.Fold fold) {
    loops.stream()
        .flatMap(loop -> loop.reductions().stream())
        .filter(reduction -> reduction.fold() == fold)
        .map(Loop.Reduction::register)
        .distinct()
        .forEach(reduced::add);
  }

  private void loop(Loop loop) {
    int fastest = loop.fastestAxis(Device.LANES);
    List<Expr> loads =
        Expr.reachable(loop.outputs()).stream().filter(node -> node.op() == Op.LOAD).toList();
    var stored = new LinkedHashMap<Expr, Expr>();
    loop.stores()
        .forEach(
            store ->
                stored.put(
                    store.value().graph().load(store.array(), store.address()), store.value()));
    List<Segment> loadedSegments = Segment.among(loads, fastest);
    List<Segment> storedSegments = Segment.among(List.copyOf(stored.keySet()), fastest);

    // Segments need the whole warp, whose lanes past the end then repeat the last point.
    boolean wholeWarps = !loadedSegments.isEmpty() || !storedSegments.isEmpty();
    String points = source.whole(loop.box().size());
    String end = wholeWarps ? points + " + lane()" : points;
    source.beginLoop("gridThread() < " + end, loop);
    source.openFor("k", "gridThread()", end, "gridThreads()");
    source.setCoordinates(
        wholeWarps ? "min(k, " + points + " - 1)" : "k", loop.box(), Box.ALL_AXES, fastest);
    source.load(loadedSegments, loads);
    source.evaluate(loop);
    storedSegments.forEach(segment -> store(segment, stored));
    String guard = wholeWarps ? "if (k < " + points + ") " : "";
    stored.forEach(
        (entry, value) ->
            source.line(
                guard
                    + source.entry(entry.slot(), entry.address(), "")
                    + " = "
                    + source.name(value)
                    + ";"));
    for (Loop.Reduction reduction : loop.reductions()) {
      int row = reduced.indexOf(reduction.register());
      source.line(
          guard
              + "total%1$s = %2$s::of(total%1$s, %3$s);"
                  .formatted(row, fold(row), source.name(reduction.value())));
    }
    source.close();
    source.close();
  }

  /** Takes the segment's entries from those that are left to store. */
  private void store(Segment segment, Map<Expr, Expr> stored) {
    Graph graph = stored.keySet().iterator().next().graph();
    var values = new StringJoiner(", ");
    segment
        .entries(graph)
        .forEach(entry -> values.add(source.name(Objects.requireNonNull(stored.remove(entry)))));
    source.line(
        "Segment<%s>{{%s}}.store(%s);".formatted(segment.length(), values, source.start(segment)));
  }

  private String fold(int row) {
    return row < sums ? "Sum" : "Max";
  }
}
