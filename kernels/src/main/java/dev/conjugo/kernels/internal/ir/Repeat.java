package dev.conjugo.kernels.internal.ir;

import java.util.List;
import java.util.function.IntUnaryOperator;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/**
 * Runs some steps once for each round of a recurrence. They are the same in every round: moves
 * bring them that round's part of the longer arrays, and take their results away.
 */
public record Repeat(List<Frame> frames, List<List<Step>> bodies, List<Run> runs) implements Step {
  /** Where a round's part starts in the longer array. */
  public interface Starts {
    /** In place of a start: nothing moves in this round. */
    int NONE = -1;

    int at(int round);
  }

  /** Starts that move on by a stride. */
  public record Evenly(long offset, int stride) implements Starts {
    @Override
    public int at(int round) {
      return (int) (offset + (long) stride * round);
    }
  }

  /**
   * Copies or adds so many entries between the start of one array and a place in a longer one.
   *
   * @param loads whether they go to the part
   */
  public record Move(boolean loads, boolean adds, int part, int whole, int length, Starts starts) {
    public static Move load(int part, int whole, int length, Starts starts) {
      return new Move(true, false, part, whole, length, starts);
    }

    public static Move store(int part, int whole, int length, Starts starts) {
      return new Move(false, false, part, whole, length, starts);
    }

    /** The transpose, between other arrays. */
    public Move reversed(int otherPart, int otherWhole, boolean adding) {
      return new Move(!loads, adding, otherPart, otherWhole, length, starts);
    }

    public Move between(IntUnaryOperator arrays) {
      return new Move(
          loads, adds, arrays.applyAsInt(part), arrays.applyAsInt(whole), length, starts);
    }

    public int source() {
      return loads ? whole : part;
    }

    public int target() {
      return loads ? part : whole;
    }

    void print(Printer out) {
      String stretch =
          out.array(whole)
              + (starts instanceof Evenly evenly
                  ? "["
                      + Address.of(evenly.offset, evenly.stride).toString().replace("i0", "round")
                      + " ...]"
                  : "[some rounds]");
      out.line(
          (loads ? out.array(part) : stretch)
              + (adds ? " += " : " = ")
              + (loads ? stretch : out.array(part)));
    }
  }

  /** At the end of a round, two arrays of one length trade places. */
  public record Carry(int next, int previous) {}

  /** What happens around a body in each round. The carries come last, in their order. */
  public record Frame(List<Move> before, List<Move> after, List<Carry> carries) {
    public List<Move> moves() {
      return Lists.concat(before, after);
    }

    private void print(Printer out, List<? extends Program> body) {
      before.forEach(move -> move.print(out));
      body.forEach(part -> part.print(out));
      after.forEach(move -> move.print(out));
      carries.forEach(
          carry -> out.line(out.array(carry.previous) + " takes over " + out.array(carry.next)));
    }
  }

  /** So many rounds of one body, from the first on, or in reverse down to it. */
  public record Run(int body, int first, int count, boolean backward) {
    public int round(int k) {
      return backward ? first + count - 1 - k : first + k;
    }

    /** Such as "rounds 1..49", for all the runs of a body. */
    private static String describe(int body, List<Run> runs) {
      List<Run> own = runs.stream().filter(run -> run.body == body).toList();
      int first = own.stream().mapToInt(Run::first).min().orElse(0);
      int last = own.stream().mapToInt(run -> run.first + run.count - 1).max().orElse(-1);
      return "rounds "
          + first
          + ".."
          + last
          + (own.stream().anyMatch(Run::backward) ? " backward" : "")
          + (own.size() > 1 ? ", in " + own.size() + " stretches" : "");
    }
  }

  /** What an engine does for a repeat, on arrays of its own kind. */
  public interface Machine<V> {
    void run(int body, V[] arrays);

    void move(V source, int from, V target, int to, int length, boolean adds);
  }

  /** Leaves the binding of the caller's slots as it is. */
  public <V> void run(V[] bound, Machine<V> machine) {
    V[] arrays = bound.clone();
    for (Run run : runs) {
      Frame frame = frames.get(run.body);
      for (int k = 0; k < run.count; k++) {
        move(frame.before, run.round(k), arrays, machine);
        machine.run(run.body, arrays);
        move(frame.after, run.round(k), arrays, machine);
        for (Carry carry : frame.carries) {
          V next = arrays[carry.next];
          arrays[carry.next] = arrays[carry.previous];
          arrays[carry.previous] = next;
        }
      }
    }
  }

  private static <V> void move(List<Move> moves, int round, V[] arrays, Machine<V> machine) {
    for (Move move : moves) {
      int start = move.starts.at(round);
      if (start != Starts.NONE) {
        machine.move(
            arrays[move.source()],
            move.loads ? start : 0,
            arrays[move.target()],
            move.loads ? 0 : start,
            move.length,
            move.adds);
      }
    }
  }

  @Override
  public void accept(Visitor visitor) {
    visitor.visit(this);
  }

  @Override
  public Work work() {
    long[] rounds = new long[bodies.size()];
    runs.forEach(run -> rounds[run.body] += run.count);
    double bytes = 0;
    double operations = 0;
    double launches = 0;
    for (int body = 0; body < rounds.length; body++) {
      Work each = Work.sum(bodies.get(body));
      List<Move> moves = frames.get(body).moves();
      bytes +=
          rounds[body]
              * (each.bytes()
                  + 2.0 * Double.BYTES * moves.stream().mapToDouble(Move::length).sum());
      operations += rounds[body] * each.operations();
      launches += (double) rounds[body] * (each.launches() + moves.size());
    }
    return new Work(bytes, operations, (int) Math.min(launches, 1 << 26));
  }

  @Override
  public List<Loop> loops() {
    return Lists.flatMap(Lists.flatMap(bodies, body -> body), Step::loops);
  }

  @Override
  public Step map(UnaryOperator<Loop> change) {
    return new Repeat(frames, bodies.stream().map(body -> Step.map(body, change)).toList(), runs);
  }

  @Override
  public void print(Printer out) {
    print(out, frames, bodies, runs);
  }

  /** For bodies of steps, or of the tasks that become them. */
  public static void print(
      Printer out,
      List<Frame> frames,
      List<? extends List<? extends Program>> bodies,
      List<Run> runs) {
    IntStream.range(0, bodies.size())
        .forEach(
            body ->
                out.block(
                    Run.describe(body, runs), () -> frames.get(body).print(out, bodies.get(body))));
  }
}
