package dev.conjugo.kernels.internal.ir;

import dev.conjugo.kernels.internal.threads.StopCheck;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;

/**
 * A node of a {@link Graph}. Equal expressions are the same object, so identity is equality and a
 * shared subexpression is computed once. Graphs can be very deep: walk them with {@link
 * #reachable}, not by recursion.
 */
public final class Expr {
  private final Graph graph;
  private final int id;
  private final Op op;
  private final List<Expr> operands;
  private final int slot;
  private final double value;
  private final Address address;
  private final int[] table;
  private final int axes;

  Expr(Graph graph, int id, Graph.Key key) {
    this.graph = graph;
    this.id = id;
    op = key.op();
    operands = key.operands();
    slot = key.slot();
    value = key.value();
    address = key.address();
    table = key.table();
    int any = op == Op.INDEX ? 1 << slot : op == Op.SHIFT ? 0 : address.axes();
    for (Expr operand : operands) {
      any |= operand.axes;
    }
    axes = any;
  }

  /** Everything that the roots need, once each, operands before their users. */
  public static List<Expr> reachable(Collection<Expr> roots) {
    return reachable(roots, node -> true);
  }

  /** The same, but looking only inside the nodes that {@code enter} accepts. */
  public static List<Expr> reachable(Collection<Expr> roots, Predicate<Expr> enter) {
    var waiting = new NewestFirst();
    for (Expr root : roots) {
      waiting.add(root);
    }
    var nodes = new ArrayList<Expr>();
    for (int last = -1; !waiting.isEmpty(); ) {
      Expr node = waiting.remove();
      if (node.id != last) {
        last = node.id;
        nodes.add(node);
        for (int k = enter.test(node) ? node.operands.size() : 0; k != 0; ) {
          waiting.add(node.operands.get(--k));
        }
      }
    }
    StopCheck.count(nodes.size());
    Collections.reverse(nodes);
    return nodes;
  }

  /** Among all that the roots need, the nodes that pass a test and those that need one of them. */
  public static Set<Expr> dependents(Collection<Expr> roots, Predicate<Expr> test) {
    var dependents = new HashSet<Expr>();
    for (Expr node : reachable(roots)) {
      if (test.test(node) || !Collections.disjoint(dependents, node.operands)) {
        dependents.add(node);
      }
    }
    return dependents;
  }

  /** This and all that it needs, as {@link #reachable} gives them. */
  public List<Expr> nodes() {
    return reachable(List.of(this));
  }

  public List<Expr> nodes(Predicate<Expr> enter) {
    return reachable(List.of(this), enter);
  }

  public boolean contains(Predicate<Expr> test) {
    return nodes().stream().anyMatch(test);
  }

  public Graph graph() {
    return graph;
  }

  /** The order of creation, so greater than that of every operand. */
  public int id() {
    return id;
  }

  public Op op() {
    return op;
  }

  public List<Expr> operands() {
    return operands;
  }

  public Expr operand(int position) {
    return operands.get(position);
  }

  public Expr lastOperand() {
    return operands.get(operands.size() - 1);
  }

  /** The loop variable of a node over a range, which runs from {@link #first} to {@link #last}. */
  public Expr variable() {
    return graph.variable(slot);
  }

  public Expr first() {
    return operand(0);
  }

  public Expr last() {
    return operand(1);
  }

  public Expr term() {
    return operand(2);
  }

  public Expr termAt(Expr index) {
    return Rewriter.replacing(variable(), index).apply(term());
  }

  /** The SUM of another term over the same range. */
  public Expr withTerm(Expr term) {
    return graph.sum(slot, first(), last(), term);
  }

  /** The number of the register, array or variable that this node names. */
  public int slot() {
    return slot;
  }

  /** Where a LOAD, PICK or POSITION reads, or a GATHER within its row. */
  public Address address() {
    return address;
  }

  /** The offset of that address. */
  public int offset() {
    return (int) address.offset();
  }

  /** The indices that a POSITION reads, which nothing writes. */
  public int[] table() {
    return table;
  }

  /** The number that a CONSTANT stands for. */
  public double value() {
    return value;
  }

  /** The axes along which the value may change. */
  public int axes() {
    return axes;
  }

  /** Whether the value depends on the point; if not, an engine computes it once a loop. */
  public boolean varies() {
    return axes != 0;
  }

  public boolean isConstant() {
    return op == Op.CONSTANT;
  }

  public boolean is(double constant) {
    return isConstant() && value == constant;
  }

  public boolean is(Op... any) {
    return Arrays.asList(any).contains(op);
  }

  /** Whether it gathers by a table of positions. */
  public boolean isListedGather() {
    return op == Op.GATHER && operand(0).op() == Op.POSITION;
  }

  /** Whether it gathers whole rows. */
  public boolean picksRows() {
    return op == Op.GATHER && !address.equals(Address.NONE);
  }

  /** Whether it is linear in those operands that change. */
  public boolean isLinearIn(Predicate<Expr> changes) {
    return switch (op) {
      case ADD, SUB, NEG, SUM -> true;
      case MUL -> !operands.stream().allMatch(changes);
      case DIV -> !changes.test(operand(1));
      case SELECT -> !changes.test(operand(0));
      default -> false;
    };
  }

  /** A constant of the same graph. */
  public Expr constant(double constant) {
    return graph.constant(constant);
  }

  public Expr apply(Op unary) {
    return graph.apply(unary, this);
  }

  public Expr apply(Op binary, Expr other) {
    return graph.apply(binary, this, other);
  }

  public Expr negate() {
    return apply(Op.NEG);
  }

  public Expr plus(Expr other) {
    return apply(Op.ADD, other);
  }

  public Expr plus(double constant) {
    return plus(graph.constant(constant));
  }

  public Expr minus(Expr other) {
    return apply(Op.SUB, other);
  }

  public Expr times(Expr other) {
    return apply(Op.MUL, other);
  }

  public Expr times(double constant) {
    return times(graph.constant(constant));
  }

  public Expr over(Expr other) {
    return apply(Op.DIV, other);
  }

  public Expr squared() {
    return times(this);
  }

  /** This where it is positive and finite, and else 0. */
  public Expr ifPositive() {
    Expr finite = apply(Op.LESS, constant(Double.POSITIVE_INFINITY));
    return where(constant(0).apply(Op.LESS, this).apply(Op.AND, finite));
  }

  /** This where a condition holds, and else 0. */
  public Expr where(Expr condition) {
    return condition.select(this, constant(0));
  }

  /** With this as the condition: {@code then} where it holds, else {@code otherwise}. */
  public Expr select(Expr then, Expr otherwise) {
    return graph.apply(Op.SELECT, this, then, otherwise);
  }

  @Override
  public int hashCode() {
    return id;
  }

  @Override
  public boolean equals(Object other) {
    return this == other;
  }

  @Override
  public String toString() {
    var out = new Printer();
    out.assign("%" + id, this);
    return out.toString();
  }
}
