package dev.conjugo.kernels.internal.compiler.autodiff;

import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.Graph;
import dev.conjugo.kernels.internal.ir.Lists;
import dev.conjugo.kernels.internal.ir.Op;
import dev.conjugo.kernels.internal.ir.Printer;
import dev.conjugo.kernels.internal.ir.Repeat;
import dev.conjugo.kernels.internal.ir.Repeat.Carry;
import dev.conjugo.kernels.internal.ir.Repeat.Frame;
import dev.conjugo.kernels.internal.ir.Repeat.Move;
import dev.conjugo.kernels.internal.ir.Repeat.Run;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The rounds of a recurrence, or of one of its derivatives: a {@link Repeat} whose bodies are still
 * tasks.
 *
 * @param target an array that nothing fills. Tasks that must come after this one read it
 * @param cleared the arrays that start as zeros
 * @param after the target of a recursion whose tape it reads, if any
 */
public record Recursion(
    int target, List<Body> bodies, List<Run> runs, List<Integer> cleared, List<Integer> after)
    implements Opaque {
  /** The tasks of a round. The reverse sweep adds the moves that write the tape to the frame. */
  public record Body(Frame frame, List<Task> tasks) {
    /** With only the tasks and the loads that its results need. */
    public static Body of(Tape tape, Frame frame, List<Task> tasks) {
      List<Task> needed = tape.leadingTo(new Body(frame, tasks).results(tape.graph()), tasks);
      Set<Integer> read = new Body(frame, needed).arraysRead(tape.graph());
      var before = new ArrayList<>(frame.before());
      before.removeIf(move -> move.loads() && !move.adds() && !read.contains(move.part()));
      return new Body(new Frame(before, frame.after(), frame.carries()), needed);
    }

    /** What the frame takes from the tasks. */
    public List<Expr> results(Graph graph) {
      return Stream.concat(
              frame.after().stream().map(Move::part), frame.carries().stream().map(Carry::next))
          .map(array -> graph.load(array, 0))
          .toList();
    }

    /** By its tasks, or as results. */
    Set<Integer> arraysRead(Graph graph) {
      return Expr.reachable(
              Lists.concat(results(graph), Lists.flatMap(tasks, task -> task.operands(graph))))
          .stream()
          .filter(node -> node.is(Op.LOAD, Op.PICK, Op.GATHER))
          .map(Expr::slot)
          .collect(Collectors.toCollection(TreeSet::new));
    }

    /** The arrays from outside that it reads as a whole in every round. */
    Set<Integer> shared(Graph graph) {
      Set<Integer> shared = arraysRead(graph);
      tasks.stream()
          .filter(task -> !(task instanceof Task.Reduce))
          .forEach(task -> shared.remove(task.target()));
      frame.before().forEach(move -> shared.remove(move.part()));
      frame.carries().forEach(carry -> shared.remove(carry.previous()));
      return shared;
    }
  }

  List<Move> moves() {
    return Lists.flatMap(bodies, body -> body.frame.moves());
  }

  /** The arrays that hold one round's values for the next. */
  Set<Integer> carried() {
    return Lists.flatMap(bodies, body -> body.frame.carries()).stream()
        .map(Carry::previous)
        .collect(Collectors.toCollection(TreeSet::new));
  }

  @Override
  public List<Expr> operands(Graph graph) {
    var arrays = new TreeSet<>(after);
    moves().stream().filter(Move::loads).forEach(move -> arrays.add(move.whole()));
    bodies.forEach(body -> arrays.addAll(body.shared(graph)));
    return arrays.stream().map(array -> graph.load(array, 0)).toList();
  }

  /** It works out each round's values again, beside their tangents, but stores only the latter. */
  @Override
  public Task tangent(ForwardMode forward) {
    List<Body> both = bodies.stream().map(body -> withTangents(body, forward)).toList();
    // Only now is it known which of its own tapes have tangents.
    var reread = new HashSet<Integer>();
    moves().stream().filter(Move::loads).forEach(move -> reread.add(move.whole()));
    for (int k = 0; k < both.size(); k++) {
      List<Move> before = both.get(k).frame.before();
      List<Move> stores =
          bodies.get(k).frame.before().stream().filter(move -> !move.loads()).toList();
      stores.stream().filter(move -> reread.contains(move.whole())).forEach(before::add);
      before.addAll(tangents(stores, forward));
    }
    var zeros = new ArrayList<>(cleared);
    zeros.retainAll(carried());
    cleared.stream().filter(forward::isNeeded).forEach(array -> zeros.add(forward.array(array)));
    return new Recursion(
        forward.array(target),
        both,
        runs,
        zeros,
        Lists.flatMap(after, other -> List.of(other, forward.array(other))));
  }

  private static Body withTangents(Body body, ForwardMode forward) {
    Frame frame = body.frame;
    List<Move> after = tangents(frame.after(), forward);
    List<Carry> carries =
        frame.carries().stream()
            .map(carry -> new Carry(forward.array(carry.next()), forward.array(carry.previous())))
            .toList();
    List<Task> tasks = Lists.concat(body.tasks, forward.tangents(body.tasks));
    List<Move> loads = frame.before().stream().filter(Move::loads).toList();
    return Body.of(
        forward.tape,
        new Frame(
            Lists.concat(loads, tangents(loads, forward)),
            after,
            Lists.concat(frame.carries(), carries)),
        tasks);
  }

  private static List<Move> tangents(List<Move> moves, ForwardMode forward) {
    return moves.stream()
        .filter(move -> forward.isNeeded(move.target()))
        .map(move -> move.between(forward::array))
        .toList();
  }

  @Override
  public void transpose(Adjoints adjoints) {
    new ReverseSweep(this, adjoints).emit();
  }

  @Override
  public void schedule(Round round) {
    round.repeat(this);
  }

  @Override
  public void print(Printer out) {
    Repeat.print(
        out,
        bodies.stream().map(Body::frame).toList(),
        bodies.stream().map(Body::tasks).toList(),
        runs);
  }
}
