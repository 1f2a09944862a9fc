package dev.conjugo.kernels.internal.compiler.hessian;

import dev.conjugo.kernels.internal.compiler.autodiff.Tape;
import dev.conjugo.kernels.internal.compiler.autodiff.Term;
import dev.conjugo.kernels.internal.compiler.layout.Storage;
import dev.conjugo.kernels.internal.ir.Box;
import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.Lists;
import dev.conjugo.kernels.internal.threads.StopCheck;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;

/**
 * Writes the Hessian of a formula as a sum of elements and of chained terms, if it has few entries.
 */
final class SparseFinder {
  /**
   * The most contributions for each variable. Beyond that the terms are all pairs, and their matrix
   * is dense.
   */
  private static final double MOST_PER_VARIABLE = 2048;

  /** The most nodes of an element. A scalar term with more is a filter and not part of a mesh. */
  private static final int MOST_SCALAR_NODES = 17;

  private static final int MOST_NODES = 27;

  /**
   * A term is left to the chain rule if it has more addends, or if its operations times its inputs
   * are more.
   */
  private static final int MOST_ADDENDS = 512;

  private static final int MOST_OPERATIONS = 400_000;

  /** Curvature at one node in this many counts as mass. */
  private static final int FEW = 8;

  private final Tape tape;
  private final Storage storage;

  SparseFinder(Tape tape) {
    this.tape = tape;
    storage = tape.storage();
  }

  /** A formula on a grid that is not written as a stencil has modes. */
  Optional<HessianEntries> find(List<Term> terms, boolean hasModes) {
    var inliner = new Inliner(tape);
    var addends = new LinkedHashMap<Term, List<Addend>>();
    for (Term term : terms) {
      if (!term.piece.box().isEmpty() && !Addend.isLinear(term.piece.value(), storage)) {
        addends.put(term, Lists.flatMap(inliner.apply(term), part -> Addend.of(part, storage)));
      }
    }
    List<Addend> direct = Lists.flatMap(addends.values(), all -> readsX(all) ? all : List.of());
    Nodes nodes = new NodeFinder(tape, direct).find();
    var elements = new LinkedHashMap<Box, List<Addend>>();
    var others = new ArrayList<Term>();
    addends.forEach(
        (term, own) -> {
          if (readsX(own)
              && (nodes.size > 1 || !readsArrays(term))
              && own.stream().allMatch(addend -> isSmall(addend, nodes))) {
            own.forEach(addend -> Lists.at(elements, addend.term().piece.box()).add(addend));
          } else {
            others.add(term);
          }
        });
    List<Elements> kinds = Lists.flatMap(elements.values(), same -> kinds(same, nodes));
    double reads =
        kinds.stream().mapToDouble(kind -> (double) kind.box().size() * kind.inputs().size()).sum();
    double most = MOST_PER_VARIABLE * tape.layout().n();
    if (reads > Math.min(most, Integer.MAX_VALUE / 2.0)) {
      return Optional.empty();
    }
    Optional<HessianEntries.Chained> chained =
        others.isEmpty() ? Optional.empty() : new ChainFinder(tape.fork()).find(others, reads);
    boolean hasMass =
        Lists.flatMap(elements.values(), same -> same).stream()
            .anyMatch(
                addend ->
                    addend.term().piece.box().size() * FEW > nodes.count
                        && byNode(addend.inputs(), addend.term().piece.box(), nodes).size() == 1);
    var sparse =
        new HessianEntries.Sparse(nodes, kinds, chained, hasModes || nodes.size > 1, hasMass);
    boolean suits =
        chained.isPresent() != others.isEmpty() && sparse.count() > 0 && sparse.count() <= most;
    return suits ? Optional.of(sparse) : Optional.empty();
  }

  private boolean readsX(List<Addend> addends) {
    return addends.size() <= MOST_ADDENDS
        && addends.stream().flatMap(addend -> addend.inputs().stream()).allMatch(this::readsX);
  }

  private boolean readsX(Expr input) {
    return Read.suits(input) && Read.holdsX(input.slot(), tape);
  }

  /** With scalar nodes, that may be a fit of data, which the chain rule tells from a mesh. */
  private boolean readsArrays(Term term) {
    return term.piece.value().contains(node -> Addend.isInput(node, storage) && !readsX(node));
  }

  private boolean isSmall(Addend addend, Nodes nodes) {
    List<Expr> parts = Expr.reachable(List.of(addend.term().piece.value(), addend.term().weight));
    return (long) addend.core().nodes().size() * addend.inputs().size() <= MOST_OPERATIONS
        && addend.inputs().size() <= MOST_NODES * nodes.size
        && byNode(addend.inputs(), addend.term().piece.box(), nodes).size()
            <= (nodes.size == 1 ? MOST_SCALAR_NODES : MOST_NODES)
        && parts.stream().noneMatch(node -> node.picksRows() && !Read.suits(node));
  }

  /** An addend joins a larger one that has all its nodes, since only their sum may be convex. */
  private List<Elements> kinds(List<Addend> addends, Nodes nodes) {
    Box box = addends.get(0).term().piece.box();
    var keys = new HashMap<Addend, Set<List<Integer>>>();
    addends.forEach(addend -> keys.put(addend, byNode(addend.inputs(), box, nodes).keySet()));
    Function<Addend, Set<List<Integer>>> nodesOf = addend -> keys.getOrDefault(addend, Set.of());
    var groups = new LinkedHashMap<Set<List<Integer>>, List<Addend>>();
    for (Addend addend :
        addends.stream()
            .sorted(Comparator.comparingInt(one -> -nodesOf.apply(one).size()))
            .toList()) {
      Set<List<Integer>> own = nodesOf.apply(addend);
      StopCheck.count(groups.size());
      Lists.at(
              groups,
              groups.keySet().stream()
                  .filter(larger -> larger.containsAll(own))
                  .findFirst()
                  .orElse(own))
          .add(addend);
    }
    return groups.values().stream()
        .map(
            group -> {
              List<Expr> inputs =
                  group.stream().flatMap(addend -> addend.inputs().stream()).distinct().toList();
              return Elements.of(tape, group, List.copyOf(byNode(inputs, box, nodes).values()));
            })
        .toList();
  }

  /** Inputs by the blocks that they read at a few points. */
  private Map<List<Integer>, List<Expr>> byNode(List<Expr> inputs, Box box, Nodes nodes) {
    var groups = new LinkedHashMap<List<Integer>, List<Expr>>();
    for (Expr input : inputs) {
      Read read = Read.of(input, tape);
      Lists.at(
              groups,
              NodeFinder.sample(box)
                  .mapToObj(point -> nodes.place(read.at(box, point)) / nodes.size)
                  .toList())
          .add(input);
    }
    return groups;
  }
}
