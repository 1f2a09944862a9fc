package dev.conjugo.cpu.internal;

import static java.util.Objects.requireNonNull;
import static org.objectweb.asm.Opcodes.AALOAD;
import static org.objectweb.asm.Opcodes.ACC_PUBLIC;
import static org.objectweb.asm.Opcodes.ACC_STATIC;
import static org.objectweb.asm.Opcodes.ALOAD;
import static org.objectweb.asm.Opcodes.ASTORE;
import static org.objectweb.asm.Opcodes.D2I;
import static org.objectweb.asm.Opcodes.DADD;
import static org.objectweb.asm.Opcodes.DALOAD;
import static org.objectweb.asm.Opcodes.DASTORE;
import static org.objectweb.asm.Opcodes.DCMPG;
import static org.objectweb.asm.Opcodes.DCMPL;
import static org.objectweb.asm.Opcodes.DCONST_0;
import static org.objectweb.asm.Opcodes.DCONST_1;
import static org.objectweb.asm.Opcodes.DDIV;
import static org.objectweb.asm.Opcodes.DLOAD;
import static org.objectweb.asm.Opcodes.DMUL;
import static org.objectweb.asm.Opcodes.DNEG;
import static org.objectweb.asm.Opcodes.DSTORE;
import static org.objectweb.asm.Opcodes.DSUB;
import static org.objectweb.asm.Opcodes.GOTO;
import static org.objectweb.asm.Opcodes.IADD;
import static org.objectweb.asm.Opcodes.IFEQ;
import static org.objectweb.asm.Opcodes.IFGE;
import static org.objectweb.asm.Opcodes.IFGT;
import static org.objectweb.asm.Opcodes.IFLE;
import static org.objectweb.asm.Opcodes.IFNE;
import static org.objectweb.asm.Opcodes.ILOAD;
import static org.objectweb.asm.Opcodes.IMUL;
import static org.objectweb.asm.Opcodes.INVOKESTATIC;
import static org.objectweb.asm.Opcodes.ISTORE;
import static org.objectweb.asm.Opcodes.RETURN;

import dev.conjugo.kernels.internal.host.SerialLoop;
import dev.conjugo.kernels.internal.ir.Address;
import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.Lists;
import dev.conjugo.kernels.internal.ir.Loop;
import dev.conjugo.kernels.internal.ir.Op;
import dev.conjugo.kernels.internal.ir.Serial;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.Label;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Type;

/**
 * Writes the scalar code of a {@link SerialLoop}. Its work at a point is cut into methods that are
 * short enough for the JIT. A value that a later one needs goes through the array of values.
 */
final class SerialWriter {
  static final String DESCRIPTOR = "([[D[DIII)V";

  private static final String PART = "([[D[DI)V";
  private static final int NODES_PER_PART = 160;

  /** The arguments of the loop. A part takes the first three. */
  private static final int ARRAYS = 0;

  private static final int VALUES = 1;
  private static final int POINT = 2;
  private static final int COUNT = 3;
  private static final int STRIDE = 4;

  private final ClassWriter writer;
  private final SerialLoop work;

  /** Each node's place among the values. The uniforms come first. */
  private final Map<Expr, Integer> places = new HashMap<>();

  /** The last part that reads each node. */
  private final Map<Expr, Integer> lastUses = new HashMap<>();

  /**
   * The stores that follow each node: once their value is known, and nothing is left to read what
   * they replace.
   */
  private final Map<Expr, List<Loop.Store>> stores = new HashMap<>();

  SerialWriter(ClassWriter writer, SerialLoop work) {
    this.writer = writer;
    this.work = work;
    Lists.concat(work.uniforms, work.nodes).forEach(node -> places.put(node, places.size()));
    var lastLoads = new HashMap<Integer, Expr>();
    for (Expr node : work.nodes) {
      node.operands().forEach(operand -> lastUses.put(operand, part(node)));
      if (node.op() == Op.LOAD) {
        lastLoads.put(node.slot(), node);
      }
    }
    for (Loop.Store store : work.loop.stores()) {
      Expr read =
          store.address().axes() == 0
              ? store.value().graph().load(store.array(), store.address())
              : lastLoads.get(store.array());
      Expr after =
          Stream.of(work.nodes.get(0), store.value(), read)
              .filter(places::containsKey)
              .max(Comparator.comparingInt(this::place))
              .orElseThrow();
      Lists.at(stores, after).add(store);
      lastUses.merge(store.value(), part(after), Math::max);
    }
  }

  private int place(Expr node) {
    return requireNonNull(places.get(node));
  }

  private int part(Expr node) {
    return (place(node) - work.uniforms.size()) / NODES_PER_PART;
  }

  void write() {
    var run = new Method(writer.visitMethod(ACC_PUBLIC, "run", DESCRIPTOR, null, null), 1, 0);
    if (work.nodes.size() <= NODES_PER_PART) {
      run.inLocals();
    } else {
      run.loop(
          () ->
              IntStream.rangeClosed(0, (work.nodes.size() - 1) / NODES_PER_PART)
                  .forEach(run::call));
    }
    run.end();
  }

  /** The loop itself, or one part of its body. */
  private final class Method {
    private final MethodVisitor out;

    /** The local of its first argument. */
    private final int first;

    private final int number;
    private final Map<Expr, Integer> locals = new HashMap<>();
    private final Map<Integer, Integer> arrays = new HashMap<>();
    private Map<Expr, Expr> carried = Map.of();
    private int nextLocal;

    Method(MethodVisitor out, int first, int number) {
      this.out = out;
      this.first = first;
      this.number = number;
      nextLocal = first + STRIDE + 1;
    }

    void end() {
      out.visitInsn(RETURN);
      out.visitMaxs(0, 0);
    }

    void loop(Runnable body) {
      var top = new Label();
      var done = new Label();
      out.visitLabel(top);
      out.visitVarInsn(ILOAD, first + COUNT);
      out.visitJumpInsn(IFLE, done);
      body.run();
      out.visitVarInsn(ILOAD, first + POINT);
      out.visitVarInsn(ILOAD, first + STRIDE);
      out.visitInsn(IADD);
      out.visitVarInsn(ISTORE, first + POINT);
      out.visitIincInsn(first + COUNT, -1);
      out.visitJumpInsn(GOTO, top);
      out.visitLabel(done);
    }

    void call(int part) {
      var method =
          new Method(writer.visitMethod(ACC_STATIC, "part" + part, PART, null, null), 0, part);
      method.body();
      method.end();
      out.visitVarInsn(ALOAD, first + ARRAYS);
      out.visitVarInsn(ALOAD, first + VALUES);
      out.visitVarInsn(ILOAD, first + POINT);
      out.visitMethodInsn(INVOKESTATIC, Generator.NAME, "part" + part, PART, false);
    }

    /**
     * A short body keeps its arrays, its uniforms and what it carries in locals throughout the
     * loop.
     */
    void inLocals() {
      for (int slot : work.slots) {
        array(slot);
        arrays.put(slot, nextLocal);
        out.visitVarInsn(ASTORE, nextLocal++);
      }
      for (Expr uniform : work.uniforms) {
        push(uniform);
        keep(uniform);
      }
      Map<Expr, Expr> all = Serial.carried(work.loop);
      all.keySet().forEach(this::compute);
      carried = all;
      loop(
          () -> {
            body();
            // One may take another's old value, so all go by way of the stack.
            all.values().forEach(this::push);
            List<Expr> entries = List.copyOf(all.keySet());
            for (int k = entries.size() - 1; k >= 0; k--) {
              out.visitVarInsn(DSTORE, requireNonNull(locals.get(entries.get(k))));
            }
          });
      all.keySet().forEach(entry -> store(entry.slot(), entry.address(), entry));
    }

    private void store(int slot, Address address, Expr value) {
      entry(slot, address);
      push(value);
      out.visitInsn(DASTORE);
    }

    private void keep(Expr node) {
      locals.put(node, nextLocal);
      out.visitVarInsn(DSTORE, nextLocal);
      nextLocal += 2;
    }

    private void body() {
      for (Expr node :
          work.nodes.subList(
              number * NODES_PER_PART,
              Math.min(work.nodes.size(), (number + 1) * NODES_PER_PART))) {
        if (!carried.containsKey(node)) {
          compute(node);
        }
        stores.getOrDefault(node, List.of()).stream()
            .filter(store -> carried.isEmpty() || store.address().axes() != 0)
            .forEach(store -> store(store.array(), store.address(), store.value()));
      }
    }

    private void compute(Expr node) {
      switch (node.op()) {
        case LOAD, PICK -> {
          entry(node.slot(), node.address());
          out.visitInsn(DALOAD);
        }
        case GATHER -> {
          array(node.slot());
          push(node.operand(0));
          out.visitInsn(D2I);
          out.visitInsn(DALOAD);
        }
        case SELECT ->
            choose(
                node.operand(0),
                node.constant(0),
                DCMPL,
                IFEQ,
                () -> push(node.operand(1)),
                () -> push(node.operand(2)));
        case LESS -> test(node, DCMPG, IFGE);
        case LESS_EQUAL -> test(node, DCMPG, IFGT);
        case EQUAL, NOT -> test(node, DCMPL, IFNE);
        default -> apply(node);
      }
      keep(node);
      if (lastUses.getOrDefault(node, number) > number) {
        amongValues(node);
        push(node);
        out.visitInsn(DASTORE);
      }
    }

    private void test(Expr node, int comparison, int fails) {
      choose(
          node.operand(0),
          node.op() == Op.NOT ? node.constant(0) : node.operand(1),
          comparison,
          fails,
          () -> out.visitInsn(DCONST_1),
          () -> out.visitInsn(DCONST_0));
    }

    /**
     * Each choice has a branch of its own, so the JIT drops the side of a guard that is never
     * taken.
     */
    private void choose(
        Expr a, Expr b, int comparison, int fails, Runnable then, Runnable otherwise) {
      var other = new Label();
      var done = new Label();
      push(a);
      push(b);
      out.visitInsn(comparison);
      out.visitJumpInsn(fails, other);
      then.run();
      out.visitJumpInsn(GOTO, done);
      out.visitLabel(other);
      otherwise.run();
      out.visitLabel(done);
    }

    private void apply(Expr node) {
      node.operands().forEach(this::push);
      switch (node.op()) {
        case NEG -> out.visitInsn(DNEG);
        case ADD -> out.visitInsn(DADD);
        case SUB -> out.visitInsn(DSUB);
        case MUL -> out.visitInsn(DMUL);
        case DIV -> out.visitInsn(DDIV);
        default -> {
          String name =
              Pattern.compile("_(.)")
                  .matcher(node.op().id())
                  .replaceAll(word -> word.group(1).toUpperCase(Locale.ROOT));
          out.visitMethodInsn(
              INVOKESTATIC,
              Type.getInternalName(ScalarOperations.class),
              name,
              "(" + "D".repeat(node.operands().size()) + ")D",
              false);
        }
      }
    }

    private void push(Expr value) {
      Integer local = locals.get(value);
      if (local != null) {
        out.visitVarInsn(DLOAD, local);
      } else if (value.isConstant() && Double.doubleToRawLongBits(value.value()) == 0) {
        out.visitInsn(DCONST_0);
      } else {
        amongValues(value);
        out.visitInsn(DALOAD);
      }
    }

    private void amongValues(Expr value) {
      out.visitVarInsn(ALOAD, first + VALUES);
      out.visitLdcInsn(place(value));
    }

    private void array(int slot) {
      Integer local = arrays.get(slot);
      out.visitVarInsn(ALOAD, local == null ? first + ARRAYS : local);
      if (local != null) {
        return;
      }
      out.visitLdcInsn(work.slots.indexOf(slot));
      out.visitInsn(AALOAD);
    }

    private void entry(int slot, Address address) {
      array(slot);
      out.visitLdcInsn((int) address.offset());
      if (address.axes() != 0) {
        out.visitVarInsn(ILOAD, first + POINT);
        out.visitLdcInsn(address.stride(0));
        out.visitInsn(IMUL);
        out.visitInsn(IADD);
      }
    }
  }
}
