package dev.conjugo.gpu.internal;

import static java.util.Objects.requireNonNull;

import dev.conjugo.kernels.internal.ir.Address;
import dev.conjugo.kernels.internal.ir.Box;
import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.Graph;
import dev.conjugo.kernels.internal.ir.HugeAngles;
import dev.conjugo.kernels.internal.ir.Loop;
import dev.conjugo.kernels.internal.ir.Op;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * The CUDA C text of one task, and the fields that it is given. The text holds no size, offset or
 * constant and none of the user's words, so one compiled kernel serves a formula at every n and for
 * all values of its parameters.
 */
final class KernelSource {
  private final Map<Integer, Integer> earlierResults;
  private final boolean registersByAddress;
  private final Function<int[], DeviceVector> tables;
  private final Map<Field, String> fields = new LinkedHashMap<>();
  private final StringBuilder declarations = new StringBuilder();
  private final StringBuilder body = new StringBuilder();
  private final Map<Op, String> functions = new EnumMap<>(Op.class);
  private int depth = 1;

  /** In the loop being written: the name of each value, and the sum for each set of strides. */
  private final Map<Expr, String> names = new HashMap<>();

  private final Map<Address, String> places = new HashMap<>();

  /**
   * @param earlierResults for each register that an earlier step of the pass reduced, its position
   *     among the results on the device
   * @param registersByAddress whether the other registers lie on the device too
   */
  KernelSource(
      Map<Integer, Integer> earlierResults,
      boolean registersByAddress,
      Function<int[], DeviceVector> tables) {
    this.registersByAddress = registersByAddress;
    this.earlierResults = earlierResults;
    this.tables = tables;
  }

  Stage.Task task() {
    String text =
        "%sstruct Fields {\n%s};\n\nTASK run(GIVEN Fields& a) {\n%s}\n"
            .formatted(String.join("", functions.values()), declarations, body);
    return new Stage.Task(text, List.copyOf(fields.keySet()));
  }

  /** Starts a block of statements, which names its own values. */
  void begin(String condition) {
    names.clear();
    places.clear();
    open("if (" + condition + ")");
  }

  /** Starts the block of a loop, and works out there what is the same at all its points. */
  void beginLoop(String condition, Loop loop) {
    begin(condition);
    Expr.reachable(loop.outputs()).stream().filter(node -> !node.varies()).forEach(this::define);
  }

  /** Works out the rest, at the point whose coordinates are set. */
  void evaluate(Loop loop) {
    evaluate(Expr.reachable(loop.outputs()).stream().filter(Expr::varies).toList());
  }

  /** Works out those of these nodes that have no name yet. */
  void evaluate(List<Expr> nodes) {
    nodes.stream().filter(node -> !names.containsKey(node)).forEach(this::define);
  }

  /** Names a variable that starts as the entry that a PICK reads. */
  void declareVariable(Expr pick) {
    names.put(pick, "v" + names.size());
    line("double " + name(pick) + " = " + entry(pick.slot(), pick.address(), "") + ";");
  }

  /** Loads segments ahead of {@link #evaluate}. The whole warp must be there. */
  void load(List<Segment> segments, List<Expr> loads) {
    var loaded = new ArrayList<String>();
    for (Segment segment : segments) {
      String name = "v" + names.size();
      line("Segment<" + segment.length() + "> " + name + ";");
      line(name + ".load(" + start(segment) + ");");
      List<Expr> entries = segment.entries(loads.get(0).graph());
      for (int j = 0; j < entries.size(); j++) {
        names.put(entries.get(j), name + ".values[" + j + "]");
      }
      loaded.add(name);
    }
    loaded.forEach(name -> line(name + ".sort();"));
  }

  /** A pointer that the warp shares, and the position of this lane's segment from there. */
  String start(Segment segment) {
    return base(segment.array(), segment.first()) + ", " + place(segment.first());
  }

  /**
   * Sets the coordinates on some axes from the number of a point, in which one axis moves first.
   */
  void setCoordinates(String number, Box box, int axes, int fastest) {
    int[] order =
        IntStream.concat(IntStream.of(fastest), IntStream.range(0, box.rank()))
            .distinct()
            .filter(axis -> Box.has(axes, axis))
            .toArray();
    for (int k = 0; k < order.length; k++) {
      int axis = order[k];
      String within = number;
      if (k + 1 < order.length) {
        String count = whole(box.count(axis));
        line("const Index r" + axis + " = " + number + " / " + count + ";");
        within = "(" + number + " - r" + axis + " * " + count + ")";
        number = "r" + axis;
      }
      line("const Index i" + axis + " = " + whole(box.from(axis)) + " + " + within + ";");
    }
  }

  /**
   * A loop that is not unrolled: that buys nothing where memory is the limit, and costs registers.
   */
  void openFor(String variable, String first, String end, String step) {
    line("#pragma unroll 1");
    open(
        "for (Index %1$s = %2$s; %1$s < %3$s; %1$s += %4$s)".formatted(variable, first, end, step));
  }

  void close() {
    depth--;
    line("}");
  }

  String name(Expr value) {
    return requireNonNull(names.get(value));
  }

  /**
   * The host adds the offset to the pointer, so neighbouring threads touch neighbouring entries.
   */
  String entry(int array, Address address, String further) {
    return base(array, address) + "[" + place(address) + further + "]";
  }

  private String base(int array, Address address) {
    return field("double*", new Field.Entry(array, address.offset(), false));
  }

  String table(int[] indices, long first) {
    return field("const int*", new Field.Index(tables.apply(indices), first));
  }

  String whole(long value) {
    return field("Index", new Field.Whole(fields.size(), value));
  }

  String field(String type, Field field) {
    String name = fields.get(field);
    if (name == null) {
      name = "f" + fields.size();
      fields.put(field, name);
      declarations.append("  ").append(type).append(' ').append(name).append(";\n");
    }
    return "a." + name;
  }

  void line(String code) {
    body.append("  ".repeat(depth)).append(code).append('\n');
  }

  void open(String head) {
    line(head + " {");
    depth++;
  }

  private String place(Address address) {
    return places.computeIfAbsent(
        address.plus(-address.offset()),
        strides -> {
          var sum = new StringJoiner(" + ");
          for (int axis : strides.axesByStride()) {
            sum.add(
                "i"
                    + axis
                    + (strides.stride(axis) == 1 ? "" : " * " + whole(strides.stride(axis))));
          }
          return sum.setEmptyValue("0").toString();
        });
  }

  private void define(Expr node) {
    if (node.isConstant()) {
      names.put(node, field("double", new Field.Constant(node.value())));
      return;
    }
    String name = "v" + names.size();
    String type = node.op().isCondition() ? "bool" : node.op() == Op.POSITION ? "int" : "double";
    line(
        "const "
            + type
            + " "
            + name
            + " = "
            + expression(node, node.operands().stream().map(this::name).toList())
            + ";");
    names.put(node, name);
  }

  private String expression(Expr node, List<String> operands) {
    String a = operands.isEmpty() ? "" : operands.get(0);
    String b = operands.size() < 2 ? "" : operands.get(1);
    return switch (node.op()) {
      case REGISTER -> register(node.slot());
      case PICK -> "*" + field("const double*", new Field.Entry(node.slot(), node.offset(), true));
      case INDEX -> "i" + node.slot();
      case LOAD -> entry(node.slot(), node.address(), "");
      case POSITION -> table(node.table(), node.offset()) + "[" + place(node.address()) + "]";
      case GATHER -> entry(node.slot(), node.address(), " + Index(" + a + ")");
      case NEG -> "-" + a;
      case ABS -> "fabs(" + a + ")";
      case FMA -> "fma(" + String.join(", ", operands) + ")";
      case CLAMP -> "fabs(" + a + ") > " + b + " ? copysign(" + b + ", " + a + ") : " + a;
      case EXPONENT -> "exponentField(" + a + ")";
      case POWER_OF_TWO -> "powerOfTwo(" + a + ")";
      case HUGE_REMAINDER, HUGE_QUADRANT ->
          "fabs("
              + a
              + ") >= "
              + literal(HugeAngles.LIMIT)
              + " ? "
              + function(node.op())
              + "("
              + a
              + ") : "
              + b;
      case FLOOR, SQRT -> node.op().id() + "(" + a + ")";
      case ADD -> a + " + " + b;
      case SUB -> a + " - " + b;
      case MUL -> a + " * " + b;
      case DIV -> a + " / " + b;
      case MIN -> "javaMin(" + a + ", " + b + ")";
      case MAX -> "javaMax(" + a + ", " + b + ")";
      case LESS -> a + " < " + b;
      case LESS_EQUAL -> a + " <= " + b;
      case EQUAL -> a + " == " + b;
      case AND -> a + " && " + b;
      case OR -> a + " || " + b;
      case NOT -> "!" + a;
      case SELECT -> a + " ? " + b + " : " + operands.get(2);
      default -> throw new IllegalArgumentException("A kernel cannot compute " + node);
    };
  }

  /**
   * The name of the function for huge angles, which is too long and too rarely called to be
   * inlined.
   */
  private String function(Op op) {
    if (!functions.containsKey(op)) {
      var own = new KernelSource(Map.of(), false, tables);
      Expr angle = new Graph().register(0);
      Expr result = HugeAngles.of(op, angle);
      own.names.put(angle, "angle");
      for (Expr node : Expr.reachable(List.of(result))) {
        if (node.isConstant()) {
          own.names.put(node, literal(node.value()));
        } else if (!node.equals(angle)) {
          own.define(node);
        }
      }
      functions.put(
          op,
          "__device__ __noinline__ double %s(double angle) {\n%s  return %s;\n}\n\n"
              .formatted(op.id(), own.body, own.name(result)));
    }
    return op.id();
  }

  private static String literal(double value) {
    return "(" + Double.toHexString(value) + ")";
  }

  private String register(int register) {
    Integer position = earlierResults.get(register);
    if (position == null && !registersByAddress) {
      return field("double", new Field.Register(register));
    }
    return "*"
        + field(
            "const double*",
            position == null ? new Field.Register(register) : new Field.Result(position));
  }
}
