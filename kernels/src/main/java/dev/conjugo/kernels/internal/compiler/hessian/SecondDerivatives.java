package dev.conjugo.kernels.internal.compiler.hessian;

import dev.conjugo.kernels.internal.compiler.autodiff.Tape;
import dev.conjugo.kernels.internal.compiler.autodiff.Task;
import dev.conjugo.kernels.internal.compiler.autodiff.Term;
import dev.conjugo.kernels.internal.compiler.hessian.BandPlusLowRank.Coupling;
import dev.conjugo.kernels.internal.compiler.layout.Grid;
import dev.conjugo.kernels.internal.compiler.layout.Layout;
import dev.conjugo.kernels.internal.compiler.schedule.LoopFusion;
import dev.conjugo.kernels.internal.engine.BandMatrix;
import dev.conjugo.kernels.internal.ir.Box;
import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.Graph;
import dev.conjugo.kernels.internal.ir.Loop;
import dev.conjugo.kernels.internal.ir.Op;
import dev.conjugo.kernels.internal.ir.Piece;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/**
 * Finds a formula's {@link BandPlusLowRank}. Call u its global sums and its reads at fixed indices,
 * and J their gradients. With the formula seen as a function L(x, u), the Hessian is
 *
 * <pre>L_xx + L_xu J' + J L_ux + J L_uu J'</pre>
 *
 * of which the first term is the band and the rest has low rank.
 */
final class SecondDerivatives {
  static final int MOST_UNIFORM_INPUTS = 64;
  private static final int MOST_COLUMNS = 6;
  private static final int LARGEST_BLOCK = 8;

  /** The derivative of a plane's gradient with respect to the entry of a plane so many rows on. */
  private record Entry(int plane, int other, int distance, Piece piece) {}

  /** A column of V: that of J for an input u, or that of L_xu. */
  private record Column(Expr u, boolean mixed) {}

  private final Tape tape;
  private final Graph graph;
  private final Layout layout;
  private final Grid grid;

  private final List<Entry> entries = new ArrayList<>();
  private final Map<Expr, Map<Integer, List<Piece>>> gradients = new LinkedHashMap<>();
  private final Map<Expr, Map<Integer, List<Piece>>> mixed = new LinkedHashMap<>();
  private final Map<List<Expr>, List<Piece>> uniform = new LinkedHashMap<>();

  private final List<Task.Swept> sums = new ArrayList<>();
  private final List<Column> columns = new ArrayList<>();
  private final List<Coupling> couplings = new ArrayList<>();
  private boolean exact;

  private SecondDerivatives(Tape tape, Hessians.Split terms) {
    this.tape = tape;
    graph = tape.graph();
    layout = tape.layout();
    grid = tape.grid();
    exact = terms.exact();
    terms.inStep().forEach(this::add);
  }

  /** Takes the steps for the diagonal of the terms that are not in step, if there are any. */
  static Optional<BandPlusLowRank> of(
      Tape tape, Hessians.Split terms, Optional<Hessians.Computed> others) {
    return new SecondDerivatives(tape, terms).find(terms.others(), others);
  }

  private Optional<BandPlusLowRank> find(List<Term> others, Optional<Hessians.Computed> diagonal) {
    if (uniform.size() + mixed.size() > BandPlusLowRank.REGISTERS) {
      return Optional.empty();
    }
    boolean constant = isConstant(others);
    uniform.forEach(this::placeUniform);
    for (Expr u : mixed.keySet()) {
      int one = register(List.of(new Piece(Box.of(0, 1), graph.constant(1))));
      couplings.add(new Coupling(column(u, false), column(u, true), one));
    }
    // The gradient of a sum with other terms is not known here.
    if (columns.size() > MOST_COLUMNS
        || (!others.isEmpty()
            && columns.stream().anyMatch(column -> column.u.op() == Op.REGISTER))) {
      columns.clear();
      couplings.clear();
      exact = false;
    }
    int width = width();
    List<Loop> band = fuse(band(width));
    List<List<Loop>> border = columns.stream().map(this::covering).toList();
    return Optional.of(
        new BandPlusLowRank(width, exact, constant, fuse(sums), band, border, couplings, diagonal));
  }

  /** Adds one term's share of J, L_xx, L_xu and L_uu. */
  private void add(Term term) {
    term.slopes()
        .forEach(
            (input, slope) -> {
              if (input.varies()) {
                add(
                    gradients.computeIfAbsent(term.result, unused -> new TreeMap<>()),
                    input,
                    term.piece.with(slope));
              } else {
                // J leaves out how one global sum depends on another; a plain addend of f needs no
                // J.
                exact &= !changes(List.of(term.weight));
              }
            });
    term.seconds()
        .forEach(
            (u, row) ->
                row.forEach(
                    (v, second) -> {
                      Piece piece = term.piece.with(second);
                      if (u.varies() && v.varies()) {
                        grid.moved(piece, u.offset())
                            .forEach(
                                part ->
                                    entries.add(
                                        new Entry(
                                            u.slot(), v.slot(), v.offset() - u.offset(), part)));
                      } else if (v.varies()) {
                        add(mixed.computeIfAbsent(u, unused -> new TreeMap<>()), v, piece);
                      } else if (!u.varies() && v.id() <= u.id()) {
                        uniform
                            .computeIfAbsent(List.of(u, v), unused -> new ArrayList<>())
                            .add(piece);
                      }
                    }));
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
        Piece entry = grid.cover(row, row + 1, graph.register(register)).get(0);
        entries.add(
            new Entry(side.get(0).slot(), side.get(1).slot(), side.get(1).offset() - row, entry));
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
    sums.add(new Task.Reduce(tape.storage().registers() + sums.size(), pieces));
    return sums.get(sums.size() - 1).target();
  }

  /** Part of a band seldom repays its cost, so where any coupling is wide only blocks are kept. */
  private int width() {
    int widest = entries.stream().mapToInt(entry -> Math.abs(entry.distance)).max().orElse(0);
    return layout.period() == 1 && widest <= BandMatrix.MAX_WIDTH ? widest : 0;
  }

  private List<Task.Swept> band(int width) {
    var pieces = new TreeMap<Integer, List<Piece>>();
    for (int distance = 0; distance <= width; distance++) {
      for (int plane = 0; plane < layout.period(); plane++) {
        pieces.put(BandPlusLowRank.blockEntry(plane, plane) + distance, tape.zeros(plane));
      }
    }
    for (Entry entry : entries) {
      int other = entry.other;
      int distance = entry.distance;
      if (Math.abs(distance) > width || (layout.period() > LARGEST_BLOCK && other != entry.plane)) {
        exact = false;
      } else if (other <= entry.plane) {
        pieces
            .computeIfAbsent(
                BandPlusLowRank.blockEntry(entry.plane, other) + distance,
                unused -> new ArrayList<>())
            .add(entry.piece);
      }
    }
    return pieces.entrySet().stream()
        .<Task.Swept>map(entry -> new Task.Fill(entry.getKey(), grid.address(), entry.getValue()))
        .toList();
  }

  private List<Loop> covering(Column column) {
    Map<Integer, List<Piece>> byPlane =
        column.mixed ? mixed.getOrDefault(column.u, Map.of()) : gradientOf(column.u);
    var planes = new ArrayList<Task.Swept>();
    for (int plane = 0; plane < layout.period(); plane++) {
      var pieces = new ArrayList<>(byPlane.getOrDefault(plane, List.of()));
      pieces.addAll(tape.zeros(plane));
      planes.add(new Task.Fill(plane, grid.address(), pieces));
    }
    return fuse(planes);
  }

  private List<Loop> fuse(List<Task.Swept> tasks) {
    return LoopFusion.fuse(tape, tasks, List.of());
  }

  private boolean isConstant(List<Term> others) {
    var pieces = new ArrayList<>(entries.stream().map(Entry::piece).toList());
    uniform.values().forEach(pieces::addAll);
    mixed.values().forEach(column -> column.values().forEach(pieces::addAll));
    var inputs = new ArrayList<>(mixed.keySet());
    uniform.keySet().forEach(inputs::addAll);
    inputs.forEach(u -> gradientOf(u).values().forEach(pieces::addAll));
    return !changes(pieces.stream().map(Piece::value).toList())
        && others.stream().allMatch(Term::isQuadratic);
  }

  private boolean changes(List<Expr> values) {
    return tape.storage().changes(values);
  }
}
