package dev.conjugo.kernels.internal.numerics.multigrid;

import dev.conjugo.kernels.internal.engine.Engine;
import dev.conjugo.kernels.internal.engine.Vector;
import dev.conjugo.kernels.internal.ir.Address;
import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.Loop;
import dev.conjugo.kernels.internal.ir.LoopBuilder;
import dev.conjugo.kernels.internal.ir.Stencil;
import dev.conjugo.kernels.internal.ir.Step;
import java.util.ArrayList;
import java.util.List;
import java.util.TreeSet;
import java.util.function.BiConsumer;
import java.util.function.Function;

/** A Laplacian on a grid, with a vector of weights for each shift of its stencil. */
public final class StencilLaplacian extends Laplacian {
  final Stencil stencil;

  /** A link's weight lies at the node that it starts from. It is 0 if it would leave the grid. */
  final List<Vector> weights;

  /** On vectors that the caller fills, and that stay the caller's. */
  public StencilLaplacian(Engine engine, Stencil stencil, Vector mass, List<Vector> weights) {
    super(new Resources(engine), mass);
    this.stencil = stencil;
    this.weights = weights;
  }

  StencilLaplacian(Resources resources, Stencil stencil) {
    super(resources, resources.allocate(stencil.size()));
    this.stencil = stencil;
    weights = stencil.shifts().stream().map(shift -> resources.allocate(stencil.size())).toList();
  }

  @Override
  long entries() {
    return (1L + 2L * weights.size()) * size();
  }

  /** Past either end of a vector, addresses wrap around to weights of 0. So one kernel does all. */
  @Override
  void withNeighbours(
      Routine routine, Function<Address, Expr> vector, BiConsumer<LoopBuilder, Expr> body) {
    int n = size();
    int[] offsets = stencil.offsets();
    var cuts = new TreeSet<>(List.of(0, n));
    for (int offset : offsets) {
      cuts.addAll(List.of(offset, n - offset));
    }
    var loops = new ArrayList<Loop>();
    for (int from : cuts.headSet(n)) {
      Expr sum = routine.graph.constant(0);
      for (int k = 0; k < offsets.length; k++) {
        Address ahead = Address.flat(Math.floorMod((long) from + offsets[k], n) - from);
        Address behind = Address.flat(Math.floorMod(from - offsets[k], n) - from);
        sum =
            sum.plus(routine.each(weights.get(k)).times(vector.apply(ahead)))
                .plus(routine.load(weights.get(k), behind).times(vector.apply(behind)));
      }
      var loop = new LoopBuilder();
      body.accept(loop, sum);
      loops.add(loop.over(from, cuts.ceiling(from + 1)));
    }
    routine.add(new Step.Sweep(loops));
  }

  @Override
  WeightedGraph graph() {
    Engine engine = resources.engine;
    return new WeightedGraph.Diagonals(
        engine.fetch(mass),
        stencil.offsets(),
        weights.stream().map(engine::fetch).toArray(double[][]::new));
  }
}
