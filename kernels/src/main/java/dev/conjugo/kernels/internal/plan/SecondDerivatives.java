package dev.conjugo.kernels.internal.plan;

import dev.conjugo.kernels.internal.engine.BandMatrix;
import dev.conjugo.kernels.internal.ir.Box;
import dev.conjugo.kernels.internal.ir.Derivatives;
import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.Graph;
import dev.conjugo.kernels.internal.ir.Kinks;
import dev.conjugo.kernels.internal.ir.Loop;
import dev.conjugo.kernels.internal.ir.Op;
import dev.conjugo.kernels.internal.ir.Piece;
import dev.conjugo.kernels.internal.plan.Curvature.Coupling;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Predicate;

/**
 * Finds a fused formula's {@link Curvature}. Call u its global sums and its reads at fixed indices,
 * and J their gradients. With the formula seen as a function L(x, u), the Hessian is
 *
 * <pre>L_xx + L_xu J' + J L_ux + J L_uu J'</pre>
 *
 * of which the first term is the band and the rest has low rank.
 */
final class SecondDerivatives {
  private static final int MOST_UNIFORM_INPUTS = 64;
  private static final int MOST_COLUMNS = 6;
  private static final int LARGEST_BLOCK = 8;

  /** The derivative of a plane's gradient with respect to a load of x. */
  private record Entry(int plane, Expr load, Piece piece) {}

  /** A column of V: that of J for an input u, or that of L_xu. */
  private record Column(Expr u, boolean mixed) {}

  private final Lowering lowering;
  private final Adjoints adjoints;
  private final Graph graph;
  private final Layout layout;
  private final Grid grid;

  private final List<Entry> entries = new ArrayList<>();
  private final Map<Expr, Map<Integer, List<Piece>>> gradients = new LinkedHashMap<>();
  private final Map<Expr, Map<Integer, List<Piece>>> mixed = new LinkedHashMap<>();
  private final Map<List<Expr>, List<Piece>> uniform = new LinkedHashMap<>();

  private final List<Task> sums = new ArrayList<>();
  private final List<Column> columns = new ArrayList<>();
  private final List<Coupling> couplings = new ArrayList<>();
  private boolean exact = true;

  private SecondDerivatives(Lowering lowering, Adjoints adjoints) {
    this.lowering = lowering;
    this.adjoints = adjoints;
    graph = lowering.value.graph();
    layout = lowering.layout;
    grid = lowering.grid;
  }

  static Optional<Curvature> of(Lowering lowering, Adjoints adjoints) {
    boolean fused =
        lowering.report.structure().path() == Structure.Path.FUSED
            && lowering.tape().stream().allMatch(Task.Reduce.class::isInstance);
    return fused && adjoints.uniform.size() <= MOST_UNIFORM_INPUTS
        ? new SecondDerivatives(lowering, adjoints).find()
        : Optional.empty();
  }

  private Optional<Curvature> find() {
    differentiate();
    if (uniform.size() + mixed.size() > Curvature.REGISTERS) {
      return Optional.empty();
    }
    boolean constant = isConstant();
    uniform.forEach(this::placeUniform);
    for (Expr u : mixed.keySet()) {
      int one = register(List.of(new Piece(Box.of(0, 1), graph.constant(1))));
      couplings.add(new Coupling(column(u, false), column(u, true), one));
    }
    if (columns.size() > MOST_COLUMNS) {
      columns.clear();
      couplings.clear();
      exact = false;
    }
    int width = width();
    List<Loop> band = fuse(band(width));
    List<List<Loop>> border = columns.stream().map(this::covering).toList();
    return Optional.of(new Curvature(width, exact, constant, fuse(sums), band, border, couplings));
  }

  private void differentiate() {
    var gradient = new TreeMap<Integer, List<Piece>>();
    for (int k = lowering.tape().size() - 1; k >= 0; k--) {
      Task total = lowering.tape().get(k);
      for (Piece term : total.pieces()) {
        adjoints
            .partials(oneSided(term.value()), weight(total))
            .forEach(
                (input, partial) -> {
                  if (input.varies()) {
                    add(gradient, input, term.with(partial));
                  }
                });
      }
    }
    gradient.forEach((plane, pieces) -> pieces.forEach(piece -> addEntries(plane, piece)));
    differentiate(new Piece(Box.of(0, 1), lowering.value), graph.constant(1), new TreeMap<>());
    for (Task total : lowering.tape()) {
      Expr u = graph.register(total.target());
      for (Piece term : total.pieces()) {
        differentiate(term, weight(total), gradients.computeIfAbsent(u, unused -> new TreeMap<>()));
      }
    }
  }

  private Expr oneSided(Expr term) {
    return Kinks.oneSided(term, lowering.storage::changes, lowering.context::work);
  }

  /** The derivative of f with respect to a global sum. */
  private Expr weight(Task total) {
    return adjoints.uniform.getOrDefault(graph.register(total.target()), graph.constant(0));
  }

  /** Adds the share of L_xx that comes from one piece of a plane's gradient. */
  private void addEntries(int plane, Piece piece) {
    lowering.context.work(Expr.reachable(List.of(piece.value())).size());
    Derivatives.of(piece.value(), Storage::loadsPlane)
        .forEach((load, partial) -> entries.add(new Entry(plane, load, piece.with(partial))));
  }

  /** Adds one weighted term's share of J, L_xu and L_uu. */
  private void differentiate(Piece term, Expr weight, Map<Integer, List<Piece>> gradient) {
    Predicate<Expr> isInput = lowering.storage::changes;
    for (Map.Entry<Expr, Expr> first : Derivatives.of(oneSided(term.value()), isInput).entrySet()) {
      Expr u = first.getKey();
      if (u.varies()) {
        add(gradient, u, term.with(first.getValue()));
        continue;
      }
      // J leaves out how one global sum depends on another; a plain addend of f needs no J.
      exact &= weight.isConstant();
      for (Map.Entry<Expr, Expr> second :
          Derivatives.of(first.getValue(), isInput, weight, graph.constant(1)).entrySet()) {
        Expr v = second.getKey();
        if (v.varies()) {
          add(mixed.computeIfAbsent(u, unused -> new TreeMap<>()), v, term.with(second.getValue()));
        } else if (v.id() <= u.id()) {
          uniform
              .computeIfAbsent(List.of(u, v), unused -> new ArrayList<>())
              .add(term.with(second.getValue()));
        }
      }
    }
  }

  private void add(Map<Integer, List<Piece>> column, Expr load, Piece partial) {
    column
        .computeIfAbsent(load.slot(), unused -> new ArrayList<>())
        .addAll(grid.moved(partial, load.offset()));
  }

  /** An entry of L_uu goes into B if it couples two fixed entries of x that are close. */
  private void placeUniform(List<Expr> pair, List<Piece> pieces) {
    int register = register(pieces);
    Expr u = pair.get(0);
    Expr v = pair.get(1);
    int reach = layout.period() == 1 ? BandMatrix.MAX_WIDTH : 0;
    if (u.op() == Op.PICK && v.op() == Op.PICK && Math.abs(u.offset() - v.offset()) <= reach) {
      for (List<Expr> side : u.equals(v) ? List.of(pair) : List.of(pair, List.of(v, u))) {
        int row = side.get(0).offset();
        Expr load = graph.load(side.get(1).slot(), side.get(1).offset() - row);
        entries.add(
            new Entry(
                side.get(0).slot(),
                load,
                grid.cover(row, row + 1, graph.register(register)).get(0)));
      }
    } else {
      couplings.add(new Coupling(column(u, false), column(v, false), register));
    }
  }

  private Map<Integer, List<Piece>> gradientOf(Expr u) {
    return u.op() == Op.PICK
        ? Map.of(u.slot(), grid.cover(u.offset(), u.offset() + 1, graph.constant(1)))
        : gradients.getOrDefault(u, Map.of());
  }

  private int column(Expr u, boolean isMixed) {
    var column = new Column(u, isMixed);
    if (!columns.contains(column)) {
      columns.add(column);
    }
    return columns.indexOf(column);
  }

  private int register(List<Piece> pieces) {
    sums.add(new Task.Reduce(lowering.storage.registers() + sums.size(), pieces));
    return sums.get(sums.size() - 1).target();
  }

  /** Part of a band seldom repays its cost, so where any coupling is wide only blocks are kept. */
  private int width() {
    int widest = entries.stream().mapToInt(entry -> Math.abs(entry.load.offset())).max().orElse(0);
    return layout.period() == 1 && widest <= BandMatrix.MAX_WIDTH ? widest : 0;
  }

  private List<Task> band(int width) {
    var pieces = new TreeMap<Integer, List<Piece>>();
    for (int distance = 0; distance <= width; distance++) {
      for (int plane = 0; plane < layout.period(); plane++) {
        pieces.put(Curvature.blockEntry(plane, plane) + distance, new ArrayList<>(zeros(plane)));
      }
    }
    for (Entry entry : entries) {
      int other = entry.load.slot();
      int distance = entry.load.offset();
      if (Math.abs(distance) > width || (layout.period() > LARGEST_BLOCK && other != entry.plane)) {
        exact = false;
      } else if (other <= entry.plane) {
        pieces
            .computeIfAbsent(
                Curvature.blockEntry(entry.plane, other) + distance, unused -> new ArrayList<>())
            .add(entry.piece);
      }
    }
    return pieces.entrySet().stream()
        .<Task>map(entry -> new Task.Fill(entry.getKey(), grid.address(), entry.getValue()))
        .toList();
  }

  private List<Loop> covering(Column column) {
    Map<Integer, List<Piece>> byPlane =
        column.mixed ? mixed.getOrDefault(column.u, Map.of()) : gradientOf(column.u);
    var planes = new ArrayList<Task>();
    for (int plane = 0; plane < layout.period(); plane++) {
      var pieces = new ArrayList<>(byPlane.getOrDefault(plane, List.of()));
      pieces.addAll(zeros(plane));
      planes.add(new Task.Fill(plane, grid.address(), pieces));
    }
    return fuse(planes);
  }

  private List<Loop> fuse(List<Task> tasks) {
    return LoopFusion.fuse(lowering, tasks, List.of());
  }

  private List<Piece> zeros(int plane) {
    return grid.cover(0, layout.rows(plane), graph.constant(0));
  }

  private boolean isConstant() {
    var pieces = new ArrayList<>(entries.stream().map(Entry::piece).toList());
    uniform.values().forEach(pieces::addAll);
    mixed.values().forEach(column -> column.values().forEach(pieces::addAll));
    var inputs = new ArrayList<>(mixed.keySet());
    uniform.keySet().forEach(inputs::addAll);
    inputs.forEach(u -> gradientOf(u).values().forEach(pieces::addAll));
    return Expr.reachable(pieces.stream().map(Piece::value).toList()).stream()
        .noneMatch(lowering.storage::changes);
  }
}
