package dev.conjugo.kernels.internal.host;

import dev.conjugo.kernels.internal.host.Body.Instruction;
import dev.conjugo.kernels.internal.ir.Loop.Fold;
import dev.conjugo.kernels.internal.ir.Op;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Runs a body one operation at a time, over tiles that stay in the cache. */
public final class Interpreter implements Kernel {
  /** On ext-wood, hager, edensch and nondia, 512 takes 16% longer and 4096 takes 7% longer. */
  private static final int MAX_TILE = 2048;

  private static final int MAX_SCRATCH = 1 << 17;

  private final TileAction[] actions;
  private final int tiles;
  private final int tile;

  public Interpreter(Body body) {
    var assembly = new Assembly(body);
    this.actions = assembly.actions.toArray(new TileAction[0]);
    this.tiles = Math.max(1, assembly.tiles);
    this.tile =
        Math.max(Scratch.LANES, Math.min(MAX_TILE, Integer.highestOneBit(MAX_SCRATCH / tiles)));
  }

  @Override
  public void run(Arguments arguments, int from, int to, Scratch scratch) {
    double[][] buffers = scratch.tiles(tiles, tile);
    for (int k = from; k < to; ) {
      int count = Math.min(tile, to - k);
      for (TileAction action : actions) {
        action.run(arguments, k, count, buffers, scratch.lanes);
      }
      k += count;
    }
  }

  /** Lists the actions, giving each value a tile from its making to its last use. */
  private static final class Assembly {
    final List<TileAction> actions = new ArrayList<>();
    int tiles;
    private final List<Instruction> code;
    private final int[] uses;
    private final int[] tileOf;
    private final ArrayDeque<Integer> free = new ArrayDeque<>();

    Assembly(Body body) {
      code = body.code();
      uses = new int[code.size()];
      tileOf = new int[code.size()];
      for (Instruction instruction : code) {
        int[] operands = instruction.operands();
        int skipped = uniformOperand(instruction);
        for (int j = 0; j < operands.length; j++) {
          uses[operands[j]] += j == skipped ? 0 : 1;
        }
      }
      for (Body.Store store : body.stores()) {
        uses[store.value()]++;
      }
      // For each value, a linked list of the reductions that fold it.
      int[] first = new int[code.size()];
      int[] next = new int[body.reductions().size()];
      Arrays.fill(first, Body.NONE);
      for (int r = 0; r < next.length; r++) {
        int value = body.reductions().get(r).value();
        uses[value]++;
        next[r] = first[value];
        first[value] = r;
      }
      for (int i = 0; i < code.size(); i++) {
        if (uses[i] > 0) {
          actions.add(compute(i));
        }
        for (int r = first[i]; r != Body.NONE; r = next[r]) {
          actions.add(
              body.reductions().get(r).fold() == Fold.SUM
                  ? new TileAction.Sum(use(i), r * Scratch.LANES)
                  : new TileAction.Max(use(i), r * Scratch.LANES));
        }
      }
      for (Body.Store store : body.stores()) {
        actions.add(new TileAction.Store(use(store.value()), store.array(), store.offset()));
      }
    }

    private TileAction compute(int position) {
      Instruction instruction = code.get(position);
      Op op = instruction.op();
      int[] operands = instruction.operands();
      int skipped = uniformOperand(instruction);
      int[] in = new int[3];
      for (int j = 0, next = 0; j < operands.length; j++) {
        if (j != skipped) {
          in[next++] = use(operands[j]);
        }
      }
      int out = claim(position);
      if (skipped != Body.NONE) {
        int uniform = code.get(operands[skipped]).source();
        return new TileAction.Compute(
            UniformLoops.of(op, skipped), out, in[0], in[1], in[2], uniform);
      }
      return switch (op) {
        case LOAD -> new TileAction.Load(out, instruction.source(), instruction.offset());
        case GATHER -> new TileAction.Gather(out, instruction.source(), in[0]);
        default ->
            new TileAction.Compute(TileLoop.of(op), out, in[0], in[1], in[2], instruction.source());
      };
    }

    /** Which operand is a uniform that needs no tile, if any is. */
    private int uniformOperand(Instruction instruction) {
      int[] operands = instruction.operands();
      int last = UniformLoops.take(instruction.op()) ? operands.length - 1 : Body.NONE;
      while (last >= 0 && code.get(operands[last]).op() != Op.REGISTER) {
        last--;
      }
      return last;
    }

    private int use(int value) {
      if (--uses[value] == 0) {
        free.push(tileOf[value]);
      }
      return tileOf[value];
    }

    private int claim(int value) {
      tileOf[value] = free.isEmpty() ? tiles++ : free.pop();
      return tileOf[value];
    }
  }
}
