package dev.conjugo.kernels.internal.ir;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * Differentiates steps in forward mode. The new steps run after the old ones, whose arrays and
 * registers they read, so the old ones must write each of those once. Only what leads to the output
 * is kept.
 */
public final class Tangent {
  private final Set<Integer> changingArrays = new HashSet<>();
  private final Set<Integer> changingRegisters = new HashSet<>();

  /** The slot of each derivative that is needed, by the slot of its array or register. */
  private final Map<Integer, Integer> arrays = new LinkedHashMap<>();

  private final Map<Integer, Integer> registers = new HashMap<>();
  private final int firstArray;
  private final int firstRegister;
  private final Deque<Step> steps = new ArrayDeque<>();

  /** Takes the arrays that the steps read and write, and the first slots that they leave free. */
  public Tangent(List<Step> original, int input, int output, int firstArray, int firstRegister) {
    this.firstArray = firstArray;
    this.firstRegister = firstRegister;
    changingArrays.add(input);
    original.forEach(this::noteWrites);
    array(input);
    array(output);
    for (int k = original.size() - 1; k >= 0; k--) {
      differentiate(original.get(k));
    }
  }

  public List<Step> steps() {
    return List.copyOf(steps);
  }

  /**
   * The arrays whose derivatives take the free slots, in order: first the input, then the output.
   */
  public List<Integer> arrays() {
    return List.copyOf(arrays.keySet());
  }

  /** How many free registers it takes. */
  public int registers() {
    return registers.size();
  }

  private void noteWrites(Step step) {
    if (step instanceof Step.Product product) {
      changingArrays.addAll(product.targets());
    }
    for (Loop loop : step.loops()) {
      loop.stores().forEach(store -> changingArrays.add(store.array()));
      loop.scatters().forEach(scatter -> changingArrays.add(scatter.array()));
      loop.reductions().forEach(sum -> changingRegisters.add(sum.register()));
    }
  }

  private void differentiate(Step step) {
    if (step instanceof Step.Scan scan) {
      if (arrays.containsKey(scan.array())) {
        steps.push(new Step.Scan(array(scan.array()), scan.length(), scan.backward()));
      }
    } else if (step instanceof Step.Product product) {
      differentiate(product);
    } else if (step instanceof Step.Contraction sums) {
      differentiate(sums.loop()).ifPresent(loop -> steps.push(new Step.Contraction(loop)));
    } else if (step instanceof Step.Sweep sweep) {
      List<Loop> loops =
          sweep.loops().stream().map(this::differentiate).flatMap(Optional::stream).toList();
      if (!loops.isEmpty()) {
        steps.push(new Step.Sweep(loops));
      }
    }
  }

  private void differentiate(Step.Product product) {
    var sources = new ArrayList<Integer>();
    var targets = new ArrayList<Integer>();
    for (int k = 0; k < product.targets().size(); k++) {
      if (arrays.containsKey(product.targets().get(k))) {
        sources.add(array(product.sources().get(k)));
        targets.add(array(product.targets().get(k)));
      }
    }
    if (!targets.isEmpty()) {
      steps.push(new Step.Product(product.matrix(), product.transposed(), sources, targets));
    }
  }

  private Optional<Loop> differentiate(Loop loop) {
    var body = new LoopBuilder();
    for (Loop.Store store : loop.stores()) {
      if (arrays.containsKey(store.array())) {
        body.store(array(store.array()), store.address(), of(store.value()));
      }
    }
    for (Loop.Scatter scatter : loop.scatters()) {
      if (arrays.containsKey(scatter.array())) {
        body.scatter(
            array(scatter.array()), scatter.length(), scatter.position(), of(scatter.value()));
      }
    }
    for (Loop.Reduction sum : loop.reductions()) {
      if (registers.containsKey(sum.register())) {
        body.sum(register(sum.register()), of(sum.value()));
      }
    }
    return body.isEmpty() ? Optional.empty() : Optional.of(body.over(loop.box()));
  }

  private Expr of(Expr value) {
    return Derivatives.alongOrStill(Kinks.oneSidedSlopes(value, this::changes), this::ofSource);
  }

  private boolean changes(Expr node) {
    return switch (node.op()) {
      case REGISTER -> changingRegisters.contains(node.slot());
      case LOAD, PICK, GATHER -> changingArrays.contains(node.slot());
      default -> node.op() == Op.SHIFT;
    };
  }

  private Expr ofSource(Expr node) {
    Graph graph = node.graph();
    Expr zero = graph.constant(0);
    int slot = node.slot();
    return switch (node.op()) {
      case REGISTER -> changes(node) ? graph.register(register(slot)) : zero;
      case LOAD, PICK -> changes(node) ? graph.load(array(slot), node.address()) : zero;
      case GATHER -> changes(node) ? graph.gather(array(slot), node.operand(0)) : zero;
      case SHIFT -> {
        Expr shifted = of(node.operand(0));
        yield shifted.varies() ? graph.rebuild(node, List.of(shifted)) : shifted;
      }
      default -> zero;
    };
  }

  private int array(int slot) {
    return arrays.computeIfAbsent(slot, unused -> firstArray + arrays.size());
  }

  private int register(int slot) {
    return registers.computeIfAbsent(slot, unused -> firstRegister + registers.size());
  }
}
