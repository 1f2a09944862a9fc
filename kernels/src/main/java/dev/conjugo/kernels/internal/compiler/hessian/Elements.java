package dev.conjugo.kernels.internal.compiler.hessian;

import dev.conjugo.kernels.internal.compiler.autodiff.Tape;
import dev.conjugo.kernels.internal.compiler.autodiff.Term;
import dev.conjugo.kernels.internal.compiler.layout.Storage;
import dev.conjugo.kernels.internal.compiler.schedule.DerivedSteps;
import dev.conjugo.kernels.internal.compiler.schedule.Lazy;
import dev.conjugo.kernels.internal.ir.Box;
import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.Graph;
import dev.conjugo.kernels.internal.ir.Lists;
import dev.conjugo.kernels.internal.ir.LoopBuilder;
import dev.conjugo.kernels.internal.ir.Op;
import dev.conjugo.kernels.internal.ir.Rewriter;
import dev.conjugo.kernels.internal.ir.Step;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Supplier;

/**
 * One kind of element: at each point of a box, a function of a few nodes of x.
 *
 * @param nodes the reads of x, node by node
 * @param operations about what one element's Hessian takes, in additions
 */
public record Elements(
    Box box, List<List<Read>> nodes, boolean constant, double operations, Supplier<Batch> batch) {
  /** The entries of a batch's dense Hessians, which should stay in the cache. */
  private static final int BATCH_ENTRIES = 1 << 18;

  private static final int FEWEST = 1024;
  private static final int MOST = 16384;

  /** So many tetrahedra share an edge, where the square of that many share a node. */
  private static final double MOST_SHARING = 5;

  /** Rows that start a cache line apart do not evict each other. */
  private static final int PADDING = 8;

  /** A second derivative, by the numbers of two inputs, as a multiple of a row of the output. */
  public record Entry(int a, int b, int row, double scale) {}

  /**
   * Steps that work out the Hessians of up to so many elements. Their input and their output are
   * arrays that the caller binds, with a row for each value and a column for each element.
   *
   * @param leaves what each row of the input holds
   * @param readsSums whether it needs what an evaluation at the point leaves
   */
  public record Batch(
      DerivedSteps steps,
      int capacity,
      int input,
      int output,
      List<Read> leaves,
      List<Entry> entries,
      int outputs,
      boolean readsSums) {
    /** From one row to the next. */
    public int stride() {
      return capacity + PADDING;
    }
  }

  public List<Read> inputs() {
    return Lists.flatMap(nodes, node -> node);
  }

  /** About how many links between two nodes it has, from both ends, among so many nodes. */
  double links(int among) {
    double perNode = (double) box.size() * nodes.size() / among;
    double sharing =
        nodes.size() == 2 ? 1 : Math.max(1, Math.min(MOST_SHARING, perNode / MOST_SHARING));
    return box.size() * nodes.size() * (nodes.size() - 1.0) / sharing;
  }

  /** To one triangle of the matrix, without its diagonal. */
  long contributions() {
    long inputs = inputs().size();
    return nodes.size() == 1 ? 0 : box.size() * inputs * (inputs - 1) / 2;
  }

  /** Of addends on one box, whose inputs are given node by node. */
  static Elements of(Tape tape, List<Addend> addends, List<List<Expr>> nodes) {
    List<Expr> inputs = Lists.flatMap(nodes, node -> node);
    double value =
        Expr.reachable(addends.stream().map(Addend::core).toList()).stream()
            .filter(node -> node.op().isArithmetic())
            .mapToInt(node -> node.op().cost())
            .sum();
    return new Elements(
        addends.get(0).term().piece.box(),
        nodes.stream()
            .map(node -> node.stream().map(input -> Read.of(input, tape)).toList())
            .toList(),
        addends.stream().allMatch(addend -> addend.isQuadratic(tape.storage())),
        value * inputs.size(),
        new Lazy<>(() -> batch(tape.fork(), addends, inputs)));
  }

  private static Batch batch(Tape tape, List<Addend> addends, List<Expr> inputs) {
    Storage storage = tape.storage();
    Graph graph = tape.graph();
    var rows = new LinkedHashMap<Expr, Integer>();
    var entries = new ArrayList<Entry>();
    seconds(tape, addends, inputs)
        .forEach(
            (pair, value) -> {
              boolean scaled = value.op() == Op.MUL && value.operand(0).isConstant();
              Expr stored = scaled || value.op() == Op.NEG ? value.lastOperand() : value;
              double scale = scaled ? value.operand(0).value() : value.op() == Op.NEG ? -1 : 1;
              entries.add(
                  new Entry(
                      pair / inputs.size(),
                      pair % inputs.size(),
                      rows.computeIfAbsent(stored, unused -> rows.size()),
                      scale));
            });
    List<Expr> parts = Expr.reachable(rows.keySet(), node -> !Read.suits(node));
    List<Expr> leaves =
        parts.stream()
            .filter(node -> Read.suits(node) && (node.varies() || inputs.contains(node)))
            .toList();
    long size = addends.get(0).term().piece.box().size();
    int capacity =
        (int)
            Math.min(
                size,
                Math.max(
                    FEWEST,
                    Math.min(MOST, BATCH_ENTRIES / inputs.size() / inputs.size()) & -PADDING));
    int input = storage.scratch(0);
    int output = storage.scratch(0);
    var loads = new HashMap<Expr, Expr>();
    leaves.forEach(leaf -> loads.put(leaf, graph.load(input, loads.size() * (capacity + PADDING))));
    Rewriter inBatch = Rewriter.replacing(loads);
    var loop = new LoopBuilder();
    rows.forEach(
        (value, row) -> loop.store(output, row * (capacity + PADDING), inBatch.apply(value)));
    List<Step> steps =
        loop.isEmpty() ? List.of() : List.of(new Step.Sweep(List.of(loop.over(0, capacity))));
    Expr share = graph.register(storage.registers() - 1);
    return new Batch(
        new DerivedSteps(storage, List.of(), steps),
        capacity,
        input,
        output,
        leaves.stream().map(leaf -> Read.of(leaf, tape)).toList(),
        entries,
        rows.size(),
        parts.stream()
            .anyMatch(
                node -> storage.changes(node) && !inputs.contains(node) && !node.equals(share)));
  }

  /** One triangle, by a m + b for inputs a and b of m. */
  private static Map<Integer, Expr> seconds(Tape tape, List<Addend> addends, List<Expr> inputs) {
    Expr share = tape.graph().register(tape.storage().register());
    var byTerm = new LinkedHashMap<Term, List<Addend>>();
    addends.forEach(addend -> Lists.at(byTerm, addend.term()).add(addend));
    var seconds = new TreeMap<Integer, Expr>();
    for (List<Addend> same : byTerm.values()) {
      for (Term.Second second :
          new TemperedTerm(Addend.sum(same, tape.storage()), share, tape.storage()).seconds()) {
        int a = inputs.indexOf(second.a());
        int b = inputs.indexOf(second.b());
        if (a >= 0 && a <= b) {
          seconds.merge(a * inputs.size() + b, second.value(), Expr::plus);
        }
      }
    }
    return seconds;
  }
}
