package dev.conjugo.kernels.internal.numerics.preconditioner;

import static dev.conjugo.kernels.internal.numerics.workspace.Slots.G;
import static dev.conjugo.kernels.internal.numerics.workspace.Slots.OPERAND;
import static dev.conjugo.kernels.internal.numerics.workspace.Slots.X;

import dev.conjugo.kernels.internal.compiler.Plan;
import dev.conjugo.kernels.internal.compiler.hessian.BandPlusLowRank;
import dev.conjugo.kernels.internal.compiler.layout.Layout;
import dev.conjugo.kernels.internal.ir.Address;
import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.Loop;
import dev.conjugo.kernels.internal.ir.LoopBuilder;
import dev.conjugo.kernels.internal.ir.Rewriter;
import dev.conjugo.kernels.internal.ir.Step;
import dev.conjugo.kernels.internal.numerics.workspace.PassBuilder;
import dev.conjugo.kernels.internal.numerics.workspace.PassBuilder.Departure;
import dev.conjugo.kernels.internal.numerics.workspace.Slots;
import dev.conjugo.kernels.internal.numerics.workspace.VectorOps;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;

/** Fills in a {@link BandPlusLowRank} for one pass. Each writes the operand. */
final class CurvaturePasses {
  private static final double RIGID = 1e100;

  private final BandPlusLowRank curvature;
  private final Layout layout;
  private final Address row;
  private final Slots slots;
  private final PassBuilder pass;
  private final VectorOps ops;
  private final Pivots pivots;
  private final Rewriter atX;

  CurvaturePasses(BandPlusLowRank curvature, Safeguards safeguards, PassBuilder pass) {
    Plan plan = pass.plan();
    this.curvature = curvature;
    layout = plan.layout();
    row = plan.grid().address();
    slots = pass.slots();
    this.pass = pass;
    ops = pass.ops;
    pivots = new Pivots(safeguards, !curvature.constant(), layout.period() > 1);
    atX = pass.at(at -> ops.load(X, at));
  }

  List<Step> sums() {
    return List.of(new Step.Sweep(curvature.sums().stream().map(atX::apply).toList()));
  }

  List<Step> column(int column) {
    return sweep(
        curvature.columns().get(column),
        (loop, planes) ->
            planes.forEach((plane, value) -> loop.store(OPERAND, position(plane), value)));
  }

  /** Writes the band, shifted or not, to the listed vectors, and the floors of its pivots. */
  List<Step> band(boolean shifted) {
    return sweep(
        curvature.entries(),
        (loop, entries) -> {
          Expr own = entries.remove(0);
          if (own != null) {
            Expr diagonal = stiffened(own, row, ops.load(X, row), ops.load(G, row));
            loop.store(
                slots.term(0),
                row,
                shifted ? pivots.dominant(diagonal, entries.values()) : diagonal);
            loop.store(OPERAND, row, pivots.floor(diagonal, ops.load(G, row), ops.load(X, row)));
            for (int distance = 1; distance <= curvature.width(); distance++) {
              loop.store(
                  slots.term(distance),
                  row,
                  entries.getOrDefault(distance, diagonal.graph().constant(0)));
            }
          }
        });
  }

  /** Solves for the first listed vector. Blocks are cheaper to work out again than to store. */
  List<Step> solveBlocks() {
    return sweep(
        curvature.entries(),
        (loop, block) -> {
          List<Address> at = positions(block);
          if (!at.isEmpty()) {
            Expr[] z = solve(block, at, loads(G, at), loads(X, at), loads(slots.term(0), at));
            for (int plane = 0; plane < z.length; plane++) {
              loop.store(OPERAND, at.get(plane), z[plane]);
            }
          }
        });
  }

  /** Counts, in the first listed register, the blocks that are not positive definite. */
  List<Step> countDoubtfulBlocks() {
    return sweep(
        curvature.entries(),
        (loop, block) -> {
          List<Address> at = positions(block);
          if (!at.isEmpty()) {
            stiffen(block, at, loads(G, at), loads(X, at));
            loop.sum(slots.listed(0), Pivots.doubt(block, at.size()));
          }
        });
  }

  private List<Address> positions(Map<Integer, Expr> block) {
    return IntStream.range(0, layout.period())
        .filter(plane -> block.containsKey(BandPlusLowRank.blockEntry(plane, plane)))
        .mapToObj(this::position)
        .toList();
  }

  /** For separable plans: a whole Newton iteration, with its first probe, in one sweep. */
  List<Step> newton() {
    Rewriter stepped = pass.at(ops::stepped);
    return pass.turnAndProbe(
        ops::stepped,
        (loop, box, positions, g) -> {
          Loop blocks =
              curvature.entries().stream()
                  .filter(region -> region.box().contains(box.first()))
                  .findFirst()
                  .orElseThrow();
          List<Expr> x = positions.stream().map(ops::stepped).toList();
          Expr[] z = solve(values(blocks, stepped), positions, g, x, g);
          var departures = new ArrayList<Departure>();
          for (int plane = 0; plane < z.length; plane++) {
            departures.add(
                ops.leaving(positions.get(plane), x.get(plane), g.get(plane), z[plane].negate()));
            ops.depart(loop, positions.get(plane), departures.get(plane));
          }
          return departures;
        });
  }

  private Expr[] solve(
      Map<Integer, Expr> block, List<Address> at, List<Expr> g, List<Expr> x, List<Expr> v) {
    stiffen(block, at, g, x);
    return pivots.solve(block, g, x, v);
  }

  private void stiffen(Map<Integer, Expr> block, List<Address> at, List<Expr> g, List<Expr> x) {
    for (int plane = 0; plane < at.size(); plane++) {
      int j = plane;
      block.computeIfPresent(
          BandPlusLowRank.blockEntry(j, j),
          (key, own) -> stiffened(own, at.get(j), x.get(j), g.get(j)));
    }
  }

  /** An active variable is made so stiff that the others are solved for as if it were fixed. */
  private Expr stiffened(Expr own, Address at, Expr x, Expr g) {
    Expr diagonal = curvature.diagonal().isPresent() ? own.plus(ops.load(Slots.DIAGONAL, at)) : own;
    return ops.projection.ifActive(at, x, g, diagonal.graph().constant(RIGID), diagonal);
  }

  private List<Step> sweep(List<Loop> templates, BiConsumer<LoopBuilder, Map<Integer, Expr>> body) {
    var loops = new ArrayList<Loop>();
    for (Loop template : templates) {
      var loop = new LoopBuilder();
      body.accept(loop, values(template, atX));
      if (!loop.isEmpty()) {
        loops.add(loop.over(template.box()));
      }
    }
    return List.of(new Step.Sweep(loops));
  }

  private static Map<Integer, Expr> values(Loop template, Rewriter atPoint) {
    var values = new TreeMap<Integer, Expr>();
    template.stores().forEach(store -> values.put(store.array(), atPoint.apply(store.value())));
    return values;
  }

  private Address position(int plane) {
    return row.plus(layout.base(plane));
  }

  private List<Expr> loads(int array, List<Address> positions) {
    return positions.stream().map(at -> ops.load(array, at)).toList();
  }
}
