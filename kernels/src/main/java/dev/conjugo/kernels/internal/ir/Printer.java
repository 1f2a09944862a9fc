package dev.conjugo.kernels.internal.ir;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.Stream;

/** Writes programs for people. A part that is long or used twice gets a line of its own. */
public final class Printer {
  private static final int LONGEST_PART = 60;

  private final StringBuilder text = new StringBuilder();
  private IntFunction<String> arrays = slot -> "a" + slot;
  private String indent = "";

  public Printer withArrays(IntFunction<String> names) {
    arrays = names;
    return this;
  }

  public String array(int slot) {
    return arrays.apply(slot);
  }

  /** To store to a plane of x is to give the gradient there. */
  public String stored(int array, Address address) {
    return entry(array, address).replaceFirst("^x", "g");
  }

  private String entry(int array, Address address) {
    return array(array) + "[" + address + "]";
  }

  public void line(String line) {
    text.append(indent).append(line).append('\n');
  }

  public void block(String head, Runnable lines) {
    line(head + ":");
    indent += "  ";
    lines.run();
    indent = indent.substring(2);
  }

  /** Nothing, if there are no parts. */
  public void section(String head, List<? extends Program> parts) {
    if (!parts.isEmpty()) {
      block(head, () -> parts.forEach(part -> part.print(this)));
    }
  }

  public void assign(String name, Expr value) {
    statements(List.of(name + " ="), List.of(value));
  }

  /** Adds each piece to a destination. */
  public void add(String destination, List<Piece> pieces) {
    fold(destination + " +=", pieces);
  }

  public void fold(String assignment, List<Piece> pieces) {
    for (Piece piece : pieces) {
      List<String> head = List.of(assignment);
      block("for " + piece.box(), () -> statements(head, List.of(piece.value())));
    }
  }

  public void loop(Loop loop, String store) {
    var heads = new ArrayList<String>();
    loop.stores().forEach(each -> heads.add(stored(each.array(), each.address()) + " " + store));
    loop.reductions().forEach(sum -> heads.add("r" + sum.register() + " +="));
    for (Loop.Scatter each : loop.scatters()) {
      heads.add(array(each.array()) + "[" + spelled(each.position(), List.of()) + "] +=");
    }
    block("for " + loop.box(), () -> statements(heads, loop.outputs()));
  }

  private void statements(List<String> heads, List<Expr> values) {
    List<Expr> nodes = Expr.reachable(values);
    var uses = new HashMap<Expr, Integer>();
    Stream.concat(values.stream(), nodes.stream().flatMap(node -> node.operands().stream()))
        .forEach(node -> uses.merge(node, 1, Integer::sum));
    var parts = new HashMap<Expr, String>();
    int named = 0;
    for (Expr node : nodes) {
      String part = spelled(node, node.operands().stream().map(parts::get).toList());
      boolean shared = uses.getOrDefault(node, 0) > 1 && node.op().isArithmetic();
      if (shared || (part.length() > LONGEST_PART && !values.contains(node))) {
        line("t" + ++named + " = " + bare(part));
        part = "t" + named;
      }
      parts.put(node, part);
    }
    for (int k = 0; k < heads.size(); k++) {
      line(heads.get(k) + " " + bare(parts.getOrDefault(values.get(k), "")));
    }
  }

  private String spelled(Expr node, List<String> of) {
    List<String> bare = of.stream().map(Printer::bare).toList();
    String list = String.join(", ", bare);
    return switch (node.op()) {
      case CONSTANT -> Double.toString(node.value()).replaceFirst("\\.0$", "");
      case REGISTER -> "r" + node.slot();
      case INPUT -> "input" + node.slot();
      case INDEX -> "i" + node.slot();
      case VARIABLE -> "v" + node.slot();
      case LOAD, PICK -> entry(node.slot(), node.address());
      case POSITION -> "table[" + node.address() + "]";
      case GATHER, READ ->
          array(node.slot()) + "[" + list + (node.picksRows() ? " + " + node.address() : "") + "]";
      case LOOKUP -> array(node.slot()) + "[1 + " + list + "]";
      case STATE -> "state" + node.slot() + "(" + list + ")";
      case SHIFT -> "shift(" + list + ", " + node.address() + ")";
      case NEG -> "-" + of.get(0);
      case SUM, LARGEST, LOG_SUM_EXP ->
          "%s(v%s=%s..%s: %s)"
              .formatted(node.op().id(), node.slot(), bare.get(0), bare.get(1), bare.get(2));
      case ADD -> infix(of, " + ");
      case SUB -> infix(of, " - ");
      case MUL -> infix(of, "*");
      case DIV -> infix(of, "/");
      case LESS -> infix(of, " < ");
      case LESS_EQUAL -> infix(of, " <= ");
      case EQUAL -> infix(of, " == ");
      case AND, OR -> infix(of, " " + node.op().id() + " ");
      default -> node.op().id() + "(" + list + ")";
    };
  }

  private static String infix(List<String> sides, String symbol) {
    return "(" + String.join(symbol, sides) + ")";
  }

  private static String bare(String part) {
    return part.startsWith("(") ? part.substring(1, part.length() - 1) : part;
  }

  @Override
  public String toString() {
    return text.toString();
  }
}
