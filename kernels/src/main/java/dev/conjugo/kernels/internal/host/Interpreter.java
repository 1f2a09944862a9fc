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
  private static final int MAX_TILE = 512;
  private static final int MAX_SCRATCH = 1 << 17;

  private final TileAction[] actions;
  private final int tiles;
  private final int tile;

  public Interpreter(Body body, int lanes) {
    var assembly = new Assembly(body, lanes);
    this.actions = assembly.actions.toArray(new TileAction[0]);
    this.tiles = Math.max(1, assembly.tiles);
    this.tile =
        Math.max(Scratch.MAX_LANES, Math.min(MAX_TILE, Integer.highestOneBit(MAX_SCRATCH / tiles)));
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

    Assembly(Body body, int lanes) {
      code = body.code();
      uses = new int[code.size()];
      tileOf = new int[code.size()];
      for (Instruction instruction : code) {
        int skipped = factor(instruction);
        for (int operand : instruction.operands()) {
          uses[operand] += operand == skipped ? 0 : 1;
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
                  ? new TileAction.Sum(use(i), r * lanes, lanes)
                  : new TileAction.Max(use(i), r * lanes));
        }
      }
      for (Body.Store store : body.stores()) {
        actions.add(new TileAction.Store(use(store.value()), store.array(), store.offset()));
      }
    }

    private TileAction compute(int position) {
      Instruction instruction = code.get(position);
      Op op = instruction.op();
      int factor = factor(instruction);
      if (factor != Body.NONE) {
        int a = use(factor == instruction.a() ? instruction.b() : instruction.a());
        int uniform = code.get(factor).source();
        return new TileAction.Compute(TileLoop.withUniform(op), claim(position), a, 0, 0, uniform);
      }
      int a = use(instruction.a());
      int b = use(instruction.b());
      int c = use(instruction.c());
      int out = claim(position);
      return switch (op) {
        case LOAD -> new TileAction.Load(out, instruction.source(), instruction.offset());
        case GATHER -> new TileAction.Gather(out, instruction.source(), a);
        default -> new TileAction.Compute(TileLoop.of(op), out, a, b, c, instruction.source());
      };
    }

    /** The uniform operand of a sum or product, which needs no tile. */
    private int factor(Instruction instruction) {
      if (instruction.op() == Op.ADD || instruction.op() == Op.MUL) {
        for (int operand : instruction.operands()) {
          if (code.get(operand).op() == Op.REGISTER) {
            return operand;
          }
        }
      }
      return Body.NONE;
    }

    private int use(int value) {
      if (value == Body.NONE) {
        return 0;
      }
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
