package dev.conjugo.kernels.internal.plan;

import dev.conjugo.kernels.internal.ir.Box;
import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.Graph;
import dev.conjugo.kernels.internal.ir.Loop;
import dev.conjugo.kernels.internal.ir.Step;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Set;
import java.util.TreeMap;

/** Packs tasks into as few steps as what they read allows. */
final class StepScheduler {
  private final Lowering lowering;
  private final Graph graph;

  StepScheduler(Lowering lowering) {
    this.lowering = lowering;
    graph = lowering.graph;
  }

  /** Puts each task in the first round after those whose results it reads. */
  List<Step> steps(List<Task> tasks) {
    var ready = new HashMap<Expr, Integer>();
    var rounds = new TreeMap<Integer, List<Task>>();
    for (Task task : tasks) {
      int round = 0;
      for (Expr input : inputs(List.of(task))) {
        round = Math.max(round, ready.getOrDefault(input, 0));
      }
      rounds.computeIfAbsent(round, unused -> new ArrayList<>()).add(task);
      ready.put(result(task), round + 1);
    }
    var steps = new ArrayList<Step>();
    rounds.values().forEach(round -> steps.addAll(together(round)));
    return steps;
  }

  /** The registers, picks and arrays that tasks read; an array stands as its load at offset 0. */
  Set<Expr> inputs(List<Task> tasks) {
    var values = new ArrayList<Expr>();
    for (Task task : tasks) {
      task.pieces().forEach(piece -> values.add(piece.value()));
      if (task instanceof Task.Multiply product) {
        values.add(graph.load(product.source(), 0));
      }
    }
    var inputs = new HashSet<Expr>();
    List<Expr> nodes = Expr.reachable(values);
    lowering.context.work(nodes.size());
    for (Expr node : nodes) {
      switch (node.op()) {
        case REGISTER, PICK -> inputs.add(node);
        case LOAD, GATHER -> inputs.add(graph.load(node.slot(), 0));
        default -> {}
      }
    }
    return inputs;
  }

  Expr result(Task task) {
    return task instanceof Task.Reduce
        ? graph.register(task.target())
        : graph.load(task.target(), 0);
  }

  /** Tasks that go through the same matrix share one visit to it. */
  private List<Step> together(List<Task> tasks) {
    var swept = new ArrayList<Task>();
    var scans = new ArrayList<Step>();
    var contractions = new LinkedHashMap<List<Object>, List<Loop.Store>>();
    var products = new LinkedHashMap<List<Object>, Step.Product>();
    for (Task task : tasks) {
      if (task instanceof Task.Contract sums) {
        contractions
            .computeIfAbsent(
                List.of(sums.terms().box(), sums.address().axes()), unused -> new ArrayList<>())
            .add(new Loop.Store(sums.target(), sums.address(), sums.terms().value()));
      } else if (task instanceof Task.Multiply one) {
        Step.Product product =
            products.computeIfAbsent(
                List.of(one.matrix(), one.transposed()),
                unused ->
                    new Step.Product(
                        one.matrix(), one.transposed(), new ArrayList<>(), new ArrayList<>()));
        product.sources().add(one.source());
        product.targets().add(one.target());
      } else {
        swept.add(task);
      }
      if (task instanceof Task.Scan scan) {
        scans.add(
            new Step.Scan(scan.target(), lowering.storage.length(scan.target()), scan.backward()));
      }
    }
    var steps = new ArrayList<Step>();
    List<Loop> loops = LoopFusion.fuse(lowering, swept, List.of());
    if (!loops.isEmpty()) {
      steps.add(new Step.Sweep(loops));
    }
    steps.addAll(scans);
    contractions.forEach(
        (key, stores) ->
            steps.add(
                new Step.Contraction(new Loop((Box) key.get(0), stores, List.of(), List.of()))));
    steps.addAll(products.values());
    return steps;
  }
}
