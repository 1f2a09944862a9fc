package dev.conjugo.kernels.internal.compiler.layout;

import dev.conjugo.kernels.internal.compiler.bind.Table;
import dev.conjugo.kernels.internal.data.SparseMatrix;
import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.Op;
import dev.conjugo.kernels.internal.ir.Piece;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;

/** Hands out the arrays and registers of a plan. The first slots are x's planes. */
public final class Storage {
  /** The slot of the first plane of the direction of a line search. */
  public static final int DIRECTION = Layout.MAX_PERIOD;

  /** The first slot of an array of the plan's own. */
  public static final int FIRST = DIRECTION + Layout.MAX_PERIOD;

  /** Any machine has room for an array of 128 MB. */
  private static final long LONGEST_ORDINARY = 1 << 24;

  private static final int MOST_GROWTH = 4;

  private final Layout layout;
  private final List<Integer> lengths = new ArrayList<>();
  private final Map<Integer, Table> contents = new HashMap<>();
  private final BitSet constants = new BitSet();
  private final BitSet passive = new BitSet();
  private final Map<Table, Integer> slots = new HashMap<>();
  private final Map<Expr, Integer> inputs = new LinkedHashMap<>();
  private final Map<Piece, Expr> invariants = new HashMap<>();
  private final BitSet constantRegisters = new BitSet();
  private final Set<SparseMatrix> matrices = new HashSet<>();

  /** The arrays that some steps keep a block of, and those that some steps store whole. */
  private final BitSet inBlocks = new BitSet();

  private final BitSet whole = new BitSet();

  /** Of a fork: the arrays that the plan allocates. */
  private final BitSet inherited = new BitSet();

  private int registers;
  private long givenBytes;
  private long workBytes;
  private long tableEntries;

  public Storage(Layout layout) {
    this.layout = layout;
  }

  /** One that has the same arrays and registers, and hands out further ones by itself. */
  public Storage fork() {
    var fork = new Storage(layout);
    fork.lengths.addAll(lengths);
    fork.contents.putAll(contents);
    fork.invariants.putAll(invariants);
    fork.constantRegisters.or(constantRegisters);
    fork.constants.or(constants);
    fork.passive.or(passive);
    fork.registers = registers;
    fork.inBlocks.or(inBlocks);
    fork.whole.or(whole);
    IntStream.range(FIRST, end()).filter(this::isAllocated).forEach(fork.inherited::set);
    fork.tableEntries = tableEntries;
    return fork;
  }

  public static boolean isPlane(int slot) {
    return slot < DIRECTION;
  }

  public static boolean loadsPlane(Expr node) {
    return node.op() == Op.LOAD && isPlane(node.slot());
  }

  public static boolean loadsPlaneOrDirection(Expr node) {
    return node.op() == Op.LOAD && node.slot() < FIRST;
  }

  public static boolean readsDirection(Expr node) {
    return node.is(Op.LOAD, Op.PICK) && !isPlane(node.slot()) && node.slot() < FIRST;
  }

  /** One more than the last slot. */
  public int end() {
    return FIRST + lengths.size();
  }

  public int registers() {
    return registers;
  }

  public int length(int slot) {
    return slot < FIRST ? layout.rows(slot % DIRECTION) : lengths.get(slot - FIRST);
  }

  /** By their slots. Steps fill the other arrays. */
  public Map<Integer, Table> tables() {
    return Collections.unmodifiableMap(contents);
  }

  /** The load that stands for each value that was moved out of its loops. */
  public Map<Piece, Expr> invariants() {
    return invariants;
  }

  /** The register of each INPUT. */
  public Map<Expr, Integer> inputs() {
    return Collections.unmodifiableMap(inputs);
  }

  public String name(int slot) {
    String plane = layout.period() == 1 ? "" : Integer.toString(slot % DIRECTION);
    return slot >= FIRST
        ? (contents.containsKey(slot) ? "data" : "a") + (slot - FIRST)
        : (isPlane(slot) ? "x" : "d") + plane;
  }

  public int register(Expr input) {
    int register = inputs.computeIfAbsent(input, unused -> register());
    constantRegisters.set(register);
    return register;
  }

  /** The memory of all its arrays, tables and matrices; of a fork, the further ones. */
  public long bytes() {
    long entries =
        IntStream.range(FIRST, end())
            .filter(slot -> isOwn(slot) && !contents.containsKey(slot))
            .mapToLong(this::length)
            .sum();
    return givenBytes + workBytes + Double.BYTES * entries;
  }

  /** Whether an array needs a vector that no plan behind this one has. */
  public boolean isOwn(int slot) {
    return isAllocated(slot) && !inherited.get(slot);
  }

  private boolean isAllocated(int slot) {
    return whole.get(slot) || !inBlocks.get(slot);
  }

  /** Takes note of how some steps keep an array. */
  public void keep(int slot, boolean asWhole) {
    (asWhole ? whole : inBlocks).set(slot);
  }

  public boolean isKeptWhole(int slot) {
    return whole.get(slot);
  }

  /**
   * Whether an array of this length would outgrow x and the data by far, as one of all pairs does.
   */
  public boolean isHuge(long length) {
    return length > Math.max(LONGEST_ORDINARY, MOST_GROWTH * (layout.n() + tableEntries));
  }

  /** The part of that which is already on the heap. */
  public long givenBytes() {
    return givenBytes;
  }

  /** Whether an array stays the same whatever x is. */
  public boolean isConstant(int slot) {
    return constants.get(slot);
  }

  /** Whether a node that is no arithmetic changes with x. */
  public boolean changes(Expr leaf) {
    return switch (leaf.op()) {
      case REGISTER -> !constantRegisters.get(leaf.slot());
      case PICK, LOAD, GATHER -> !isConstant(leaf.slot());
      default -> false;
    };
  }

  public boolean changes(Collection<Expr> values) {
    return Expr.reachable(values).stream().anyMatch(this::changes);
  }

  /** An array that takes one part of another after the other. Parts of data are passive. */
  public int partOf(int whole, int length) {
    passive.set(end(), isConstant(whole));
    return scratch(length);
  }

  /** Whether it reads an array that changes, but not with x. */
  public boolean isPassive(Expr leaf) {
    return leaf.op() != Op.REGISTER && passive.get(leaf.slot());
  }

  public int register() {
    return registers++;
  }

  /** An array that is filled at each evaluation. */
  public int scratch(int length) {
    return array(length, false);
  }

  /** An array that steps fill: once, if it is constant. */
  public int array(int length, boolean constant) {
    return add(length, constant);
  }

  public int table(Table table) {
    return slots.computeIfAbsent(
        table,
        unused -> {
          givenBytes += (long) Double.BYTES * table.values().length;
          tableEntries += table.values().length;
          contents.put(end(), table);
          return add(table.values().length, true);
        });
  }

  /** Counts a table of positions, and what an engine may need to scatter by it. */
  public void count(int[] positions) {
    givenBytes += (long) Integer.BYTES * positions.length;
    workBytes += (long) (Integer.BYTES + Double.BYTES) * positions.length;
  }

  /** Counts a table of the starts of rows, and their order by rows. */
  public void countRows(int[] starts) {
    givenBytes += (long) Integer.BYTES * starts.length;
    workBytes += (long) Integer.BYTES * starts.length;
  }

  /** Counts a matrix, and the transpose that an engine makes of it. */
  public void count(SparseMatrix matrix) {
    if (matrices.add(matrix)) {
      givenBytes += matrix.bytes();
      workBytes += matrix.transposedBytes();
    }
  }

  private int add(int length, boolean constant) {
    constants.set(end(), constant);
    lengths.add(length);

    return end() - 1;
  }
}
