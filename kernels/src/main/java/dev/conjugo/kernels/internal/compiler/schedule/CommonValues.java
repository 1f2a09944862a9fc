package dev.conjugo.kernels.internal.compiler.schedule;

import dev.conjugo.kernels.internal.compiler.autodiff.Tape;
import dev.conjugo.kernels.internal.compiler.autodiff.Task;
import dev.conjugo.kernels.internal.compiler.syntax.Limits;
import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.Piece;
import dev.conjugo.kernels.internal.ir.Rewriter;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.ToIntFunction;

/**
 * Puts in an array each costly value that several loops over one large box work out, such as the
 * exponentials of a softmax and of its gradient. Blocks keep that array in the cache.
 */
final class CommonValues {
  /** The least saving, in additions: several times what a store and a load take. */
  private static final int LEAST_COST = 30;

  private final Tape tape;
  private final List<Task> tasks = new ArrayList<>();

  /** For each value on a box, the loops that work it out. */
  private final Map<Piece, Set<Object>> users = new HashMap<>();

  /**
   * The values that some loop reads from a part that fewer loops work out, or gives as they are.
   */
  private final Set<Piece> common = new HashSet<>();

  private final Map<Piece, Expr> loads = new HashMap<>();

  private CommonValues(Tape tape) {
    this.tape = tape;
  }

  static List<Task> share(Tape tape, List<Task> tasks) {
    var values = new CommonValues(tape);
    List<Task> large = tasks.stream().filter(CommonValues::suits).toList();
    large.forEach(values::count);
    large.forEach(values::findCommon);
    tasks.forEach(task -> values.tasks.add(suits(task) ? values.rewritten(task) : task));
    return values.tasks;
  }

  private static boolean suits(Task task) {
    return BlockFusion.isLarge(task)
        && BlockFusion.rows(task).isPresent()
        && task.pieces().get(0).box().size() <= Limits.ENUMERATED_TERMS;
  }

  /** Contractions that keep the same axes share a loop. */
  private void count(Task task) {
    Object loop =
        task instanceof Task.Contract sums ? List.of(sums.address().axes(), sums.fold()) : task;
    for (Piece piece : task.pieces()) {
      piece
          .value()
          .nodes(Expr::varies)
          .forEach(
              node -> users.computeIfAbsent(piece.with(node), unused -> new HashSet<>()).add(loop));
    }
  }

  private void findCommon(Task task) {
    for (Piece piece : task.pieces()) {
      ToIntFunction<Expr> loops = node -> users.getOrDefault(piece.with(node), Set.of()).size();
      if (loops.applyAsInt(piece.value()) > 1) {
        common.add(piece);
      }
      for (Expr node : piece.value().nodes(Expr::varies)) {
        node.operands().stream()
            .filter(part -> loops.applyAsInt(part) > loops.applyAsInt(node))
            .forEach(part -> common.add(piece.with(part)));
      }
    }
  }

  private Task rewritten(Task task) {
    return task.withPieces(piece -> piece.with(rewritten(piece, task)));
  }

  private Expr rewritten(Piece piece, Task task) {
    var known = new HashMap<Expr, Expr>();
    int axes = piece.box().movingAxes();
    for (Expr node :
        piece.value().nodes(part -> part.varies() && !loads.containsKey(piece.with(part)))) {
      Piece key = piece.with(node);
      if (!loads.containsKey(key)
          && common.contains(key)
          && node.axes() == axes
          && !node.op().isCondition()) {
        Expr value = Rewriter.replacing(known).apply(node);
        boolean pays = cost(value) * (users.getOrDefault(key, Set.of()).size() - 1) >= LEAST_COST;
        if (pays && task instanceof Task.Fill fill && fill.pieces().equals(List.of(key))) {
          loads.put(key, tape.graph().load(fill.target(), fill.address()));
          return value;
        } else if (pays) {
          loads.put(key, stored(piece.with(value)));
        }
      }
      Optional.ofNullable(loads.get(key)).ifPresent(load -> known.put(node, load));
    }
    return Rewriter.replacing(known).apply(piece.value());
  }

  private static int cost(Expr value) {
    return value.nodes(Expr::varies).stream()
        .filter(node -> node.varies() && node.op().isArithmetic())
        .mapToInt(node -> node.op().cost())
        .sum();
  }

  private Expr stored(Piece values) {
    Task.Fill fill = tape.store(values);
    tasks.add(fill);
    return tape.graph().load(fill.target(), fill.address());
  }
}
