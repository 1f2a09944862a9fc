package dev.conjugo.kernels.internal.numerics.multigrid;

import dev.conjugo.kernels.internal.ir.Address;
import dev.conjugo.kernels.internal.ir.Box;
import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.Loop;
import dev.conjugo.kernels.internal.ir.LoopBuilder;
import dev.conjugo.kernels.internal.ir.Op;
import dev.conjugo.kernels.internal.ir.Stencil;
import dev.conjugo.kernels.internal.ir.Step;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Aggregates a grid in equal blocks, so that the coarser level is again a stencil. */
final class BlockAggregation implements Aggregation {
  /**
   * A block is poor if some cut through it is this much weaker than the parts that it leaves. On
   * the tests' {@code MeshSet}, 20 and 150 do the same.
   */
  private static final double WEAK_CUT = 50;

  final Box block;
  private final StencilLaplacian fine;
  private final StencilLaplacian coarse;
  private final LaplacianLevel level;
  private final Jacobi smoother;
  private final Routine galerkin;

  BlockAggregation(StencilLaplacian fine, Jacobi smoother, Box block) {
    this.fine = fine;
    this.smoother = smoother;
    this.block = block;
    coarse = new StencilLaplacian(new Resources(fine.resources.engine), coarseStencil());
    level = new LaplacianLevel(coarse);
    galerkin = coarse.resources.routine(this::galerkin);
  }

  /**
   * The block that suits links of these total strengths. An extent e along an axis of strength s
   * slows convergence in step with e^2/s, so weak axes are left alone.
   */
  static Box blockFor(Stencil stencil, double[] strengths) {
    double[] along = new double[stencil.rank()];
    for (int k = 0; k < stencil.shifts().size(); k++) {
      for (int axis = 0; axis < along.length; axis++) {
        along[axis] += Math.abs(stencil.shifts().get(k).get(axis)) == 1 ? strengths[k] : 0;
      }
    }
    Box block = Box.origin(along.length);
    double accepted = Double.POSITIVE_INFINITY;
    // Four nodes if any axis allows, and eight if that is not much worse.
    while (block.size() < 8) {
      int best = -1;
      double least = block.size() == 4 ? 2 * accepted : 16 * accepted;
      for (int axis = 0; axis < along.length; axis++) {
        double slowing = StrictMath.pow(2.0 * block.count(axis), 2) / along[axis];
        if (block.count(axis) < stencil.nodes().count(axis) && slowing < least) {
          best = axis;
          least = slowing;
        }
      }
      if (best < 0 || block.count(best) == 4 || (block.size() == 4 && block.count(best) > 1)) {
        break;
      }
      block = block.with(best, 0, 2 * block.count(best));
      accepted = least;
    }
    return block;
  }

  /** Works out the coarse level from the fine one's present values, and counts the poor blocks. */
  long update() {
    galerkin.start();
    level.smoother().update();
    return (long) galerkin.registers[0];
  }

  @Override
  public Level coarse() {
    return level;
  }

  @Override
  public void restrict(Routine routine, int from, int to) {
    sweep(
        routine,
        regions(),
        (loop, region) -> {
          Expr sum = routine.graph.constant(0);
          for (int[] member : members(region)) {
            sum = sum.plus(routine.graph.load(from, address(member)));
          }
          loop.store(to, coarse.stencil.address(), sum);
        });
  }

  @Override
  public void prolong(Routine routine, int from, int to) {
    Expr value = routine.graph.load(from, coarse.stencil.address());
    sweep(
        routine,
        regions(),
        (loop, region) -> members(region).forEach(at -> loop.store(to, address(at), value)));
  }

  private Stencil coarseStencil() {
    Box nodes = fine.stencil.nodes();
    for (int axis = 0; axis < nodes.rank(); axis++) {
      nodes = nodes.with(axis, 0, (nodes.count(axis) - 1) / block.count(axis) + 1);
    }
    var shifts = new LinkedHashSet<List<Integer>>();
    for (Link link : links(points(block))) {
      boolean fits = true;
      for (int axis = 0; axis < nodes.rank(); axis++) {
        fits &= Math.abs(link.between.get(axis)) < nodes.count(axis);
      }
      if (fits && new Stencil(nodes, List.of()).offset(link.between) > 0) {
        shifts.add(link.between);
      }
    }
    return new Stencil(nodes, List.copyOf(shifts));
  }

  /**
   * A link of a block's member.
   *
   * @param start where its weight lies: the member, or the other end
   * @param between the shift to the block of the other end
   */
  @SuppressWarnings("ArrayRecordComponent")
  private record Link(int shift, int[] member, int[] end, int[] start, List<Integer> between) {}

  private List<Link> links(List<int[]> members) {
    var links = new ArrayList<Link>();
    for (int k = 0; k < fine.weights.size(); k++) {
      List<Integer> shift = fine.stencil.shifts().get(k);
      for (int[] member : members) {
        for (int sign : new int[] {1, -1}) {
          int[] end = new int[member.length];
          Arrays.setAll(end, axis -> member[axis] + sign * shift.get(axis));
          List<Integer> between =
              IntStream.range(0, end.length)
                  .mapToObj(axis -> Math.floorDiv(end[axis], block.count(axis)))
                  .toList();
          links.add(new Link(k, member, end, sign > 0 ? member : end, between));
        }
      }
    }
    return links;
  }

  private void galerkin(Routine routine) {
    // The weight of a link from before the first node would lie outside its vector.
    List<Box> regions = regions();
    for (Link link : links(points(block))) {
      if (coarse.stencil.shifts().contains(link.between)) {
        regions =
            regions.stream().flatMap(box -> box.cutAt(address(link.start), 0).stream()).toList();
      }
    }
    sweep(routine, regions, (loop, region) -> galerkin(routine, loop, region));
  }

  private void galerkin(Routine routine, LoopBuilder loop, Box region) {
    List<int[]> members = members(region);
    List<Link> links = links(members);
    Address at = coarse.stencil.address();
    for (int k = 0; k < coarse.weights.size(); k++) {
      List<Integer> shift = coarse.stencil.shifts().get(k);
      Stream<Link> leaving =
          links.stream()
              .filter(link -> link.between.equals(shift) && address(link.start).least(region) >= 0);
      loop.store(routine.slot(coarse.weights.get(k)), at, weight(routine, leaving));
    }
    loop.store(routine.slot(coarse.mass), at, mass(routine, members));

    List<Link> inner =
        links.stream()
            .filter(link -> Arrays.equals(link.start, link.member))
            .filter(link -> members.stream().anyMatch(other -> Arrays.equals(other, link.end)))
            .toList();
    Expr poor = routine.graph.constant(0);
    for (Predicate<int[]> side : cuts(members)) {
      List<int[]> one = members.stream().filter(side).toList();
      List<int[]> other = members.stream().filter(side.negate()).toList();
      Expr across =
          weight(routine, inner.stream().filter(l -> side.test(l.member) != side.test(l.end)));
      Expr hold = across.plus(mass(routine, one).apply(Op.MIN, mass(routine, other)));
      Expr parts = diagonal(routine, one).apply(Op.MIN, diagonal(routine, other));
      poor = poor.apply(Op.OR, hold.times(WEAK_CUT).apply(Op.LESS, parts));
    }
    loop.sum(0, poor.select(routine.graph.constant(1), routine.graph.constant(0)));
  }

  /** Each member against the rest, and the planes between members. */
  private List<Predicate<int[]>> cuts(List<int[]> members) {
    var cuts = new ArrayList<Predicate<int[]>>();
    members.forEach(member -> cuts.add(point -> Arrays.equals(point, member)));
    for (int axis = 0; axis < block.rank(); axis++) {
      int along = axis;
      for (int plane = 1; plane < block.count(axis); plane++) {
        int first = plane;
        cuts.add(point -> point[along] >= first);
      }
    }
    return cuts;
  }

  private Expr weight(Routine routine, Stream<Link> links) {
    return links
        .map(link -> routine.load(fine.weights.get(link.shift), address(link.start)))
        .reduce(routine.graph.constant(0), Expr::plus);
  }

  private Expr mass(Routine routine, List<int[]> members) {
    return overLinked(routine, members, at -> routine.load(fine.mass, at));
  }

  private Expr diagonal(Routine routine, List<int[]> members) {
    return overLinked(routine, members, at -> smoother.diagonal(routine, at));
  }

  private Expr overLinked(Routine routine, List<int[]> members, Function<Address, Expr> value) {
    Expr zero = routine.graph.constant(0);
    return members.stream()
        .map(this::address)
        .map(at -> smoother.isLinked(routine, at).select(value.apply(at), zero))
        .reduce(zero, Expr::plus);
  }

  private static void sweep(Routine routine, List<Box> regions, BiConsumer<LoopBuilder, Box> body) {
    var loops = new ArrayList<Loop>();
    for (Box region : regions) {
      var loop = new LoopBuilder();
      body.accept(loop, region);
      loops.add(loop.over(region));
    }
    routine.add(new Step.Sweep(loops));
  }

  /** The coarse grid, with the blocks that the fine grid's far edges cut short set apart. */
  private List<Box> regions() {
    List<Box> regions = List.of(coarse.stencil.nodes());
    for (int axis = 0; axis < block.rank(); axis++) {
      Address coordinate = Address.along(axis, 1, 0);
      int whole = fine.stencil.nodes().count(axis) / block.count(axis);
      regions = regions.stream().flatMap(box -> box.cutAt(coordinate, whole).stream()).toList();
    }
    return regions;
  }

  /** The nodes of each block in a region, counted from the block's first. */
  private List<int[]> members(Box region) {
    Box members = block;
    for (int axis = 0; axis < block.rank(); axis++) {
      int left = fine.stencil.nodes().count(axis) - region.from(axis) * block.count(axis);
      members = members.with(axis, 0, Math.min(block.count(axis), left));
    }
    return points(members);
  }

  private static List<int[]> points(Box box) {
    var points = new ArrayList<int[]>();
    int[] point = box.first();
    do {
      points.add(point.clone());
    } while (box.next(point, Box.ALL_AXES));
    return points;
  }

  /** Where a fine vector holds this node of each block. */
  private Address address(int[] member) {
    Address[] coordinates = new Address[member.length];
    Arrays.setAll(coordinates, axis -> Address.along(axis, block.count(axis), member[axis]));
    return fine.stencil.address().after(coordinates);
  }
}
