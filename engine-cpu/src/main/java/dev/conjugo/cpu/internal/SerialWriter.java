package dev.conjugo.cpu.internal;

import static java.util.Objects.requireNonNull;
import static org.objectweb.asm.Opcodes.AALOAD;
import static org.objectweb.asm.Opcodes.ACC_PUBLIC;
import static org.objectweb.asm.Opcodes.ACC_STATIC;
import static org.objectweb.asm.Opcodes.ALOAD;
import static org.objectweb.asm.Opcodes.D2I;
import static org.objectweb.asm.Opcodes.DADD;
import static org.objectweb.asm.Opcodes.DALOAD;
import static org.objectweb.asm.Opcodes.DASTORE;
import static org.objectweb.asm.Opcodes.DDIV;
import static org.objectweb.asm.Opcodes.DLOAD;
import static org.objectweb.asm.Opcodes.DMUL;
import static org.objectweb.asm.Opcodes.DNEG;
import static org.objectweb.asm.Opcodes.DSTORE;
import static org.objectweb.asm.Opcodes.DSUB;
import static org.objectweb.asm.Opcodes.GOTO;
import static org.objectweb.asm.Opcodes.IADD;
import static org.objectweb.asm.Opcodes.IFLE;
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
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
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

  /** The arguments of a part. */
  private static final int ARRAYS = 0;

  private static final int VALUES = 1;
  private static final int POINT = 2;

  private final ClassWriter writer;
  private final SerialLoop work;

  /**
   * Each node's place among the values. Nodes, and then stores, are numbered on from the uniforms.
   */
  private final Map<Expr, Integer> places = new HashMap<>();

  /** The last part that reads each node. */
  private final Map<Expr, Integer> lastUses = new HashMap<>();

  SerialWriter(ClassWriter writer, SerialLoop work) {
    this.writer = writer;
    this.work = work;
    Lists.concat(work.uniforms, work.nodes).forEach(node -> places.put(node, places.size()));
    for (int k = 0; k < items(); k++) {
      for (Expr operand :
          k < work.nodes.size() ? work.nodes.get(k).operands() : List.of(store(k).value())) {
        lastUses.put(operand, k / NODES_PER_PART);
      }
    }
  }

  private int items() {
    return work.nodes.size() + work.loop.stores().size();
  }

  private Loop.Store store(int item) {
    return work.loop.stores().get(item - work.nodes.size());
  }

  void write() {
    MethodVisitor run = writer.visitMethod(ACC_PUBLIC, "run", DESCRIPTOR, null, null);
    int point = 3;
    int count = 4;
    int stride = 5;
    var top = new Label();
    var done = new Label();
    run.visitLabel(top);
    run.visitVarInsn(ILOAD, count);
    run.visitJumpInsn(IFLE, done);
    for (int part = 0; part * NODES_PER_PART < items(); part++) {
      new Part(part).write();
      run.visitVarInsn(ALOAD, 1 + ARRAYS);
      run.visitVarInsn(ALOAD, 1 + VALUES);
      run.visitVarInsn(ILOAD, point);
      run.visitMethodInsn(INVOKESTATIC, Generator.NAME, "part" + part, PART, false);
    }
    run.visitVarInsn(ILOAD, point);
    run.visitVarInsn(ILOAD, stride);
    run.visitInsn(IADD);
    run.visitVarInsn(ISTORE, point);
    run.visitIincInsn(count, -1);
    run.visitJumpInsn(GOTO, top);
    run.visitLabel(done);
    run.visitInsn(RETURN);
    run.visitMaxs(0, 0);
  }

  private final class Part {
    private final int number;
    private final MethodVisitor out;
    private final Map<Expr, Integer> locals = new HashMap<>();

    Part(int number) {
      this.number = number;
      out = writer.visitMethod(ACC_STATIC, "part" + number, PART, null, null);
    }

    void write() {
      for (int k = number * NODES_PER_PART;
          k < Math.min(items(), (number + 1) * NODES_PER_PART);
          k++) {
        if (k < work.nodes.size()) {
          compute(work.nodes.get(k));
        } else {
          entry(store(k).array(), store(k).address());
          push(store(k).value());
          out.visitInsn(DASTORE);
        }
      }
      out.visitInsn(RETURN);
      out.visitMaxs(0, 0);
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
        default -> apply(node);
      }
      int local = POINT + 1 + 2 * locals.size();
      locals.put(node, local);
      out.visitVarInsn(DSTORE, local);
      if (lastUses.getOrDefault(node, number) > number) {
        place(node);
        push(node);
        out.visitInsn(DASTORE);
      }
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
      } else {
        place(value);
        out.visitInsn(DALOAD);
      }
    }

    private void place(Expr value) {
      out.visitVarInsn(ALOAD, VALUES);
      out.visitLdcInsn(requireNonNull(places.get(value)));
    }

    private void array(int slot) {
      out.visitVarInsn(ALOAD, ARRAYS);
      out.visitLdcInsn(work.slots.indexOf(slot));
      out.visitInsn(AALOAD);
    }

    private void entry(int slot, Address address) {
      array(slot);
      out.visitLdcInsn((int) address.offset());
      if (address.axes() != 0) {
        out.visitVarInsn(ILOAD, POINT);
        out.visitLdcInsn(address.stride(0));
        out.visitInsn(IMUL);
        out.visitInsn(IADD);
      }
    }
  }
}
