package dev.conjugo.kernels.internal.ir;

import dev.conjugo.kernels.FormulaException;
import dev.conjugo.kernels.internal.threads.StopCheck;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Makes expressions, simplified and each only once. Not for use by two threads at a time. */
public final class Graph {
  /** Bounds the time and memory that any formula can claim before it runs. */
  public static final int MAX_NODES = 2_000_000;

  private static final int[] NO_TABLE = {};

  @SuppressWarnings("ArrayRecordComponent") // A table is known by its identity.
  record Key(Op op, List<Expr> operands, int slot, double value, Address address, int[] table) {
    // Written out because a record's own methods take some 50 ms to link in a fresh JVM.
    @Override
    public int hashCode() {
      long bits = Double.doubleToLongBits(value) + address.hashCode();
      int hash = Long.hashCode(bits * 0x9E3779B97F4A7C15L) + 31 * slot + op.name().hashCode();
      for (Expr operand : operands) {
        hash = hash * 1_000_003 + operand.id();
      }
      return hash;
    }

    @Override
    public boolean equals(Object other) {
      return other instanceof Key key
          && op == key.op
          && slot == key.slot
          && Double.compare(value, key.value) == 0
          && address.equals(key.address)
          && table == key.table
          && operands.equals(key.operands);
    }
  }

  private final Map<Key, Expr> nodes = new HashMap<>();

  public Expr constant(double value) {
    return node(Op.CONSTANT, List.of(), 0, value);
  }

  public Expr register(int register) {
    return node(Op.REGISTER, List.of(), register, 0);
  }

  public Expr index(int axis) {
    return node(Op.INDEX, List.of(), axis, 0);
  }

  public Expr pick(int array, long position) {
    return node(new Key(Op.PICK, List.of(), array, 0, Address.of(position), NO_TABLE));
  }

  /** Entry k + offset, in a loop of one axis. */
  public Expr load(int array, int offset) {
    return load(array, Address.flat(offset));
  }

  public Expr load(int array, Address address) {
    Op op = address.axes() == 0 ? Op.PICK : Op.LOAD;
    return node(new Key(op, List.of(), array, 0, address, NO_TABLE));
  }

  /** An index from a table, or that constant if the address does not move. */
  public Expr position(int[] table, Address address) {
    return address.axes() == 0
        ? constant(table[(int) address.offset()])
        : node(new Key(Op.POSITION, List.of(), 0, 0, address, table));
  }

  public Expr shift(Expr value, int... shift) {
    return node(new Key(Op.SHIFT, List.of(value), 0, 0, Address.of(0, shift), NO_TABLE));
  }

  public Expr gather(int array, Expr position) {
    return gather(array, position, Address.NONE);
  }

  /** The entries at an address within the row that starts at a POSITION. */
  public Expr gather(int array, Expr position, Address inRow) {
    return position.isConstant() && !inRow.equals(Address.NONE)
        ? load(array, inRow.plus((long) position.value()))
        : node(new Key(Op.GATHER, List.of(position), array, 0, inRow, NO_TABLE));
  }

  public Expr variable(int variable) {
    return node(Op.VARIABLE, List.of(), variable, 0);
  }

  public Expr input(int number) {
    return node(Op.INPUT, List.of(), number, 0);
  }

  public Expr read(int array, Expr... indices) {
    return node(Op.READ, List.of(indices), array, 0);
  }

  public Expr lookup(int array, Expr position) {
    return position.isConstant()
        ? read(array, position.plus(1))
        : node(Op.LOOKUP, List.of(position), array, 0);
  }

  public Expr state(int array, List<Expr> indices) {
    return node(Op.STATE, List.copyOf(indices), array, 0);
  }

  public Expr entry(int array, Expr index) {
    return node(Op.ENTRY, List.of(index), array, 0);
  }

  public Expr sum(int variable, Expr first, Expr last, Expr term) {
    return node(Op.SUM, List.of(first, last, term), variable, 0);
  }

  /** A SUM, or another operation over a range. */
  public Expr overRange(Op op, int variable, Expr first, Expr last, Expr term) {
    return node(op, List.of(first, last, term), variable, 0);
  }

  /** An arithmetic operation. */
  public Expr apply(Op op, Expr... operands) {
    return Simplifier.simplify(this, op, List.of(operands));
  }

  /** The operation of a node, of any graph, on operands of this one. */
  public Expr rebuild(Expr node, List<Expr> operands) {
    if (node.graph().equals(this) && operands.equals(node.operands())) {
      return node;
    }
    List<Expr> parts = List.copyOf(operands);
    return node.op().isArithmetic()
        ? Simplifier.simplify(this, node.op(), parts)
        : node(new Key(node.op(), parts, node.slot(), node.value(), node.address(), node.table()));
  }

  Expr node(Op op, List<Expr> operands, int slot, double value) {
    return node(new Key(op, operands, slot, value, Address.NONE, NO_TABLE));
  }

  private Expr node(Key key) {
    StopCheck.count(1);
    Expr node = nodes.get(key);
    if (node == null) {
      if (nodes.size() >= MAX_NODES) {
        throw new FormulaException(
            "The formula is too large: with its derivatives it expands to more than "
                + MAX_NODES
                + " operations.");
      }
      node = new Expr(this, nodes.size(), key);
      nodes.put(key, node);
    }
    return node;
  }
}
