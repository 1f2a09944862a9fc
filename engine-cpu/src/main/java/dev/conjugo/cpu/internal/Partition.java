package dev.conjugo.cpu.internal;

import dev.conjugo.kernels.internal.host.Body;
import dev.conjugo.kernels.internal.host.Body.Instruction;
import dev.conjugo.kernels.internal.host.Scratch;
import dev.conjugo.kernels.internal.ir.Loop.Fold;
import dev.conjugo.kernels.internal.ir.Op;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Cuts a body into parts, each small enough for C2 to inline whole: past its budget it would put
 * vectors on the heap. A value that a later part needs gets a slot in the block, unless it is as
 * cheap to get again, as loads and uniforms are.
 */
final class Partition {
  /** The Vector API calls in a part. They also keep it under HotSpot's limit of 8000 bytes. */
  private static final int MAX_WEIGHT = 192;

  /**
   * Narrow vectors run out of registers sooner: at 128 bits, hager takes a fifth longer with
   * MAX_WEIGHT.
   */
  private static final int NARROWEST_WEIGHT = 64;

  /**
   * A processor overlaps turns of a loop only so far. In one loop, tanh takes a third longer than
   * in two.
   */
  private static final int MAX_DEPTH = 32;

  enum Kind {
    COMPUTE,
    REDUCE,
    STORE
  }

  /** The instruction, reduction or store of this number. */
  record Item(Kind kind, int number) {}

  /** If it gathers, its one item takes its positions from a slot and leaves its value in one. */
  record Part(boolean gathers, List<Item> items) {}

  private final Body body;
  private final int maxWeight;
  private final List<Part> parts = new ArrayList<>();
  private final boolean[] repeatable;
  private final int[] slots;
  private int slotCount;

  Partition(Body body, int lanes) {
    maxWeight = Math.max(NARROWEST_WEIGHT, MAX_WEIGHT * lanes / Scratch.LANES);
    this.body = body;
    repeatable = repeatable();
    cut(items());
    slots = new int[body.code().size()];
    assignSlots();
  }

  Body body() {
    return body;
  }

  List<Part> parts() {
    return parts;
  }

  int slotCount() {
    return slotCount;
  }

  /** The slot that holds a value for later parts, or NONE. */
  int slot(int value) {
    return value == Body.NONE ? Body.NONE : slots[value];
  }

  /** Whether each part that needs the value gets it for itself. */
  boolean isRepeatable(int value) {
    return repeatable[value];
  }

  int[] operands(Item item) {
    return switch (item.kind) {
      case COMPUTE -> body.code().get(item.number).operands();
      case REDUCE -> new int[] {body.reductions().get(item.number).value()};
      case STORE -> new int[] {body.stores().get(item.number).value()};
    };
  }

  private boolean[] repeatable() {
    boolean[] leaves = new boolean[body.code().size()];
    for (int i = 0; i < leaves.length; i++) {
      Instruction instruction = body.code().get(i);
      leaves[i] = instruction.a() == Body.NONE;
      if (instruction.op() == Op.GATHER) {
        leaves[instruction.a()] = false;
      }
    }
    // A load must not be put off until after another store.
    for (Body.Store store : body.stores()) {
      leaves[store.value()] = false;
    }
    return leaves;
  }

  /** Each reduction comes straight after its value, and the stores come last. */
  private List<Item> items() {
    var items = new ArrayList<Item>();
    for (int i = 0; i < repeatable.length; i++) {
      if (!repeatable[i]) {
        items.add(new Item(Kind.COMPUTE, i));
      }
      for (int r = 0; r < body.reductions().size(); r++) {
        if (body.reductions().get(r).value() == i) {
          items.add(new Item(Kind.REDUCE, r));
        }
      }
    }
    for (int s = 0; s < body.stores().size(); s++) {
      items.add(new Item(Kind.STORE, s));
    }
    return items;
  }

  private void cut(List<Item> items) {
    int first = 0;
    for (int i = 0; i < items.size(); i++) {
      Item item = items.get(i);
      if (item.kind == Kind.COMPUTE && body.code().get(item.number).op() == Op.GATHER) {
        cutEvenly(items.subList(first, i));
        parts.add(new Part(true, List.of(item)));
        first = i + 1;
      }
    }
    cutEvenly(items.subList(first, items.size()));
  }

  private void cutEvenly(List<Item> items) {
    int count =
        Math.max(
            (weight(items) + maxWeight - 1) / maxWeight,
            (depth(items) + MAX_DEPTH - 1) / MAX_DEPTH);
    if (count == 1 || items.size() == 1) {
      parts.add(new Part(false, items));
    } else if (count > 1) {
      int middle = Math.max(1, items.size() * (count / 2) / count);
      cutEvenly(items.subList(0, middle));
      cutEvenly(items.subList(middle, items.size()));
    }
  }

  private int weight(List<Item> items) {
    boolean[] present = new boolean[repeatable.length];
    int weight = 0;
    for (Item item : items) {
      for (int operand : operands(item)) {
        weight += present[operand] ? 0 : 1;
        present[operand] = true;
      }
      if (item.kind == Kind.COMPUTE) {
        present[item.number] = true;
        weight += calls(body.code().get(item.number).op());
      } else {
        weight += item.kind == Kind.STORE ? 1 : isMaximum(item) ? 8 : 3;
      }
    }
    return weight;
  }

  private int depth(List<Item> items) {
    int[] depths = new int[repeatable.length];
    int deepest = 0;
    for (Item item : items) {
      if (item.kind == Kind.COMPUTE) {
        for (int operand : operands(item)) {
          depths[item.number] = Math.max(depths[item.number], depths[operand]);
        }
        depths[item.number] += Math.min(4, body.code().get(item.number).op().cost());
        deepest = Math.max(deepest, depths[item.number]);
      }
    }
    return deepest;
  }

  private static int calls(Op op) {
    return switch (op) {
      case FLOOR, CLAMP -> 16;
      case EXPONENT, POWER_OF_TWO, HUGE_REMAINDER, HUGE_QUADRANT -> 5;
      default -> 1;
    };
  }

  private boolean isMaximum(Item item) {
    return body.reductions().get(item.number).fold() == Fold.MAX;
  }

  private void assignSlots() {
    int[] lastPart = new int[slots.length];
    for (int p = 0; p < parts.size(); p++) {
      for (Item item : parts.get(p).items) {
        for (int operand : operands(item)) {
          lastPart[operand] = p;
        }
      }
    }
    Arrays.fill(slots, Body.NONE);
    var free = new ArrayDeque<Integer>();
    for (int p = 0; p < parts.size(); p++) {
      for (Item item : parts.get(p).items) {
        if (item.kind == Kind.COMPUTE && lastPart[item.number] > p) {
          slots[item.number] = free.isEmpty() ? slotCount++ : free.pop();
        }
      }
      for (int value = 0; value < slots.length; value++) {
        if (lastPart[value] == p && slots[value] != Body.NONE) {
          free.push(slots[value]);
        }
      }
    }
  }
}
