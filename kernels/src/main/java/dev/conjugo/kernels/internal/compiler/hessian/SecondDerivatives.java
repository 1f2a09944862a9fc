package dev.conjugo.kernels.internal.compiler.hessian;

import static dev.conjugo.kernels.internal.compiler.hessian.BandPlusLowRank.blockEntry;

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
import dev.conjugo.kernels.internal.ir.Lists;
import dev.conjugo.kernels.internal.ir.Loop;
import dev.conjugo.kernels.internal.ir.Op;
import dev.conjugo.kernels.internal.ir.Piece;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.IntStream;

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
  private final List<Term> others;

  private final List<Entry> entries = new ArrayList<>();
  private final Map<Expr, Map<Integer, List<Piece>>> gradients = new LinkedHashMap<>();
  private final Map<Expr, Map<Integer, List<Piece>>> mixed = new LinkedHashMap<>();
  private final Map<List<Expr>, List<Piece>> uniform = new LinkedHashMap<>();

  private final List<Task.Swept> sums = new ArrayList<>();
  private final List<Column> columns = new ArrayList<>();
  private final List<Coupling> couplings = new ArrayList<>();
  private boolean exact;

  SecondDerivatives(Tape tape, Hessians.Split terms) {
    others = terms.others();
    this.tape = tape;
    graph = tape.graph();
    layout = tape.layout();
    grid = tape.grid();
    exact = terms.exact();
    terms.inStep().forEach(this::add);
  }

  /** Takes the steps for the diagonal of the terms that are not in step, if there are any. */
  Optional<BandPlusLowRank> find(Optional<Hessians.Computed> diagonal) {
    if (uniform.size() + mixed.size() > BandPlusLowRank.REGISTERS) {
      return Optional.empty();
    }
    boolean constant = isConstant();
    uniform.forEach(this::placeUniform);
    for (Expr u : mixed.keySet()) {
      int one = register(List.of(new Piece(Box.of(0, 1), graph.constant(1))));
      couplings.add(new Coupling(column(u, false), column(u, true), one));
    }
    // The gradient of a sum with other terms is not known here.
    boolean ofSums = columns.stream().anyMatch(column -> column.u.op() == Op.REGISTER);
    if (columns.size() > MOST_COLUMNS || (ofSums && !others.isEmpty())) {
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
    for (Map.Entry<Expr, Expr> slope : term.slopes().entrySet()) {
      if (slope.getKey().varies()) {
        add(gradients, term.result, slope.getKey(), term.piece.with(slope.getValue()));
      } else {
        // J leaves out how one global sum depends on another; a plain addend of f needs no J.
        exact &= !tape.storage().changes(List.of(term.weight));
      }
    }
    for (Term.Second second : term.eachSecond()) {
      Expr u = second.a();
      Expr v = second.b();
      Piece piece = term.piece.with(second.value());
      if (u.varies() && v.varies()) {
        addEntries(u, v, piece);
      } else if (v.varies()) {
        add(mixed, u, v, piece);
      } else if (!u.varies() && v.id() <= u.id()) {
        Lists.at(uniform, List.of(u, v)).add(piece);
      }
    }
  }

  private void addEntries(Expr u, Expr v, Piece values) {
    for (Piece part : grid.atRowsOf(u, values)) {
      entries.add(new Entry(u.slot(), v.slot(), v.offset() - u.offset(), part));
    }
  }

  private void add(Map<Expr, Map<Integer, List<Piece>>> all, Expr u, Expr load, Piece partial) {
    Map<Integer, List<Piece>> column = all.computeIfAbsent(u, unused -> new TreeMap<>());
    Lists.at(column, load.slot()).addAll(grid.atRowsOf(load, partial));
  }

  /** An entry of L_uu goes into B if it couples two fixed entries of x that are close. */
  private void placeUniform(List<Expr> pair, List<Piece> pieces) {
    int register = register(pieces);
    Expr u = pair.get(0);
    Expr v = pair.get(1);
    int reach = layout.period() == 1 ? BandMatrix.MAX_WIDTH : 0;
    if (u.op() == Op.PICK && v.op() == Op.PICK && Math.abs(u.offset() - v.offset()) <= reach) {
      var entry = new Piece(Box.of(0, 1), graph.register(register));
      addEntries(u, v, entry);
      if (!u.equals(v)) {
        addEntries(v, u, entry);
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
        Lists.at(pieces, blockEntry(plane, plane) + distance).addAll(tape.zeros(plane));
      }
    }
    for (Entry entry : entries) {
      boolean apart = layout.period() > LARGEST_BLOCK && entry.other != entry.plane;
      if (Math.abs(entry.distance) > width || apart) {
        exact = false;
      } else if (entry.other <= entry.plane) {
        Lists.at(pieces, blockEntry(entry.plane, entry.other) + entry.distance).add(entry.piece);
      }
    }
    return pieces.entrySet().stream()
        .<Task.Swept>map(entry -> new Task.Fill(entry.getKey(), grid.address(), entry.getValue()))
        .toList();
  }

  private List<Loop> covering(Column column) {
    Map<Integer, List<Piece>> byPlane =
        column.mixed ? mixed.getOrDefault(column.u, Map.of()) : gradientOf(column.u);
    return fuse(
        IntStream.range(0, layout.period()).mapToObj(k -> tape.fill(k, 0, k, byPlane)).toList());
  }

  private List<Loop> fuse(List<? extends Task.Swept> tasks) {
    return LoopFusion.fuse(tape, tasks, List.of());
  }

  private boolean isConstant() {
    var pieces = new ArrayList<>(entries.stream().map(Entry::piece).toList());
    uniform.values().forEach(pieces::addAll);
    mixed.values().forEach(column -> column.values().forEach(pieces::addAll));
    var inputs = new ArrayList<>(mixed.keySet());
    uniform.keySet().forEach(inputs::addAll);
    inputs.forEach(u -> gradientOf(u).values().forEach(pieces::addAll));
    return !tape.storage().changes(pieces.stream().map(Piece::value).toList())
        && others.stream().allMatch(Term::isQuadratic);
  }
}
