package dev.conjugo.cpu.internal;

import static java.util.Objects.requireNonNull;
import static org.objectweb.asm.Opcodes.AALOAD;
import static org.objectweb.asm.Opcodes.ALOAD;
import static org.objectweb.asm.Opcodes.ASTORE;
import static org.objectweb.asm.Opcodes.DADD;
import static org.objectweb.asm.Opcodes.DALOAD;
import static org.objectweb.asm.Opcodes.DASTORE;
import static org.objectweb.asm.Opcodes.DDIV;
import static org.objectweb.asm.Opcodes.DLOAD;
import static org.objectweb.asm.Opcodes.DMUL;
import static org.objectweb.asm.Opcodes.DNEG;
import static org.objectweb.asm.Opcodes.DSTORE;
import static org.objectweb.asm.Opcodes.DSUB;
import static org.objectweb.asm.Opcodes.DUP2;
import static org.objectweb.asm.Opcodes.GOTO;
import static org.objectweb.asm.Opcodes.IADD;
import static org.objectweb.asm.Opcodes.IALOAD;
import static org.objectweb.asm.Opcodes.IAND;
import static org.objectweb.asm.Opcodes.IF_ICMPGE;
import static org.objectweb.asm.Opcodes.ILOAD;
import static org.objectweb.asm.Opcodes.INVOKESTATIC;
import static org.objectweb.asm.Opcodes.ISTORE;
import static org.objectweb.asm.Opcodes.ISUB;
import static org.objectweb.asm.Opcodes.RETURN;

import dev.conjugo.kernels.internal.host.ScatterLoop;
import dev.conjugo.kernels.internal.host.Scratch;
import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.Loop;
import dev.conjugo.kernels.internal.ir.Op;
import java.util.HashMap;
import java.util.Map;
import org.objectweb.asm.Label;
import org.objectweb.asm.MethodVisitor;

/** Writes {@link ScatterLoop.Code#run}: one scalar loop with every value in a local. */
final class ScatterWriter {
  static final String DESCRIPTOR = "([[D[[I[D[D[I[DII)V";

  private static final int ARRAYS = 1;
  private static final int TABLES = 2;
  private static final int UNIFORMS = 3;
  private static final int SUMS = 4;
  private static final int ORIGINS = 5;
  private static final int LANES = 6;
  private static final int FROM = 7;
  private static final int TO = 8;
  private static final int K = 9;

  private final MethodVisitor out;
  private final ScatterLoop work;
  private final Map<Expr, Integer> values = new HashMap<>();
  private int nextLocal = K + 1;

  /** The first of the locals for each array, table, origin and lane. */
  private int arrays;

  private int tables;
  private int origins;
  private int folds;

  ScatterWriter(MethodVisitor out, ScatterLoop work) {
    this.out = out;
    this.work = work;
  }

  void write() {
    Loop loop = work.loop;
    arrays = unpack(ARRAYS, work.slots.size(), AALOAD, ASTORE);
    tables = unpack(TABLES, work.positions.size(), AALOAD, ASTORE);
    origins = unpack(ORIGINS, loop.scatters().size(), IALOAD, ISTORE);
    folds = unpack(LANES, loop.reductions().size() * Scratch.LANES, DALOAD, DSTORE);
    int uniforms = unpack(UNIFORMS, work.uniforms.size(), DALOAD, DSTORE);
    work.uniforms.forEach(uniform -> values.put(uniform, uniforms + 2 * values.size()));
    var top = new Label();
    var done = new Label();
    out.visitVarInsn(ILOAD, FROM);
    out.visitVarInsn(ISTORE, K);
    out.visitLabel(top);
    out.visitVarInsn(ILOAD, K);
    out.visitVarInsn(ILOAD, TO);
    out.visitJumpInsn(IF_ICMPGE, done);
    work.nodes.stream().filter(Expr::varies).forEach(this::compute);
    for (int s = 0; s < loop.scatters().size(); s++) {
      scatter(s, loop.scatters().get(s));
    }
    for (int r = 0; r < loop.reductions().size(); r++) {
      reduce(folds + 2 * r * Scratch.LANES, loop.reductions().get(r).value());
    }
    out.visitIincInsn(K, 1);
    out.visitJumpInsn(GOTO, top);
    out.visitLabel(done);
    for (int fold = 0; fold < loop.reductions().size() * Scratch.LANES; fold++) {
      storeLane(fold);
    }
    out.visitInsn(RETURN);
  }

  /** Puts the first elements of an argument in locals, and gives the first of those. */
  private int unpack(int argument, int count, int load, int store) {
    int first = nextLocal;
    for (int element = 0; element < count; element++) {
      out.visitVarInsn(ALOAD, argument);
      out.visitLdcInsn(element);
      out.visitInsn(load);
      keep(store);
    }
    return first;
  }

  private void compute(Expr node) {
    switch (node.op()) {
      case POSITION -> {
        out.visitVarInsn(ALOAD, tables + work.positions.indexOf(node));
        place(node);
        out.visitInsn(IALOAD);
      }
      case LOAD, GATHER -> {
        out.visitVarInsn(ALOAD, arrays + work.slots.indexOf(node.slot()));
        place(node);
        out.visitInsn(DALOAD);
      }
      default -> {
        node.operands().forEach(this::push);
        switch (node.op()) {
          case NEG -> out.visitInsn(DNEG);
          case ADD -> out.visitInsn(DADD);
          case SUB -> out.visitInsn(DSUB);
          case MUL -> out.visitInsn(DMUL);
          case DIV -> out.visitInsn(DDIV);
          default ->
              out.visitMethodInsn(INVOKESTATIC, "java/lang/Math", node.op().id(), "(D)D", false);
        }
      }
    }
    values.put(node, keep(node.op() == Op.POSITION ? ISTORE : DSTORE));
  }

  private void place(Expr read) {
    if (read.op() == Op.GATHER) {
      push(read.operand(0));
    } else {
      out.visitVarInsn(ILOAD, K);
      out.visitLdcInsn(read.offset());
      out.visitInsn(IADD);
    }
  }

  private void scatter(int number, Loop.Scatter scatter) {
    out.visitVarInsn(ALOAD, SUMS);
    out.visitVarInsn(ILOAD, origins + number);
    push(scatter.position());
    out.visitInsn(IADD);
    out.visitInsn(DUP2);
    out.visitInsn(DALOAD);
    push(scatter.value());
    out.visitInsn(DADD);
    out.visitInsn(DASTORE);
  }

  /** The lanes take turns at the front of a queue of locals. */
  private void reduce(int front, Expr value) {
    out.visitVarInsn(DLOAD, front);
    push(value);
    out.visitInsn(DADD);
    for (int lane = 1; lane < Scratch.LANES; lane++) {
      out.visitVarInsn(DLOAD, front + 2 * lane);
      out.visitVarInsn(DSTORE, front + 2 * (lane - 1));
    }
    out.visitVarInsn(DSTORE, front + 2 * (Scratch.LANES - 1));
  }

  /** The queue has turned once for each point. */
  private void storeLane(int fold) {
    out.visitVarInsn(ALOAD, LANES);
    out.visitVarInsn(ILOAD, TO);
    out.visitVarInsn(ILOAD, FROM);
    out.visitInsn(ISUB);
    out.visitLdcInsn(fold);
    out.visitInsn(IADD);
    out.visitLdcInsn(Scratch.LANES - 1);
    out.visitInsn(IAND);
    out.visitLdcInsn(fold / Scratch.LANES * Scratch.LANES);
    out.visitInsn(IADD);
    out.visitVarInsn(DLOAD, folds + 2 * fold);
    out.visitInsn(DASTORE);
  }

  private void push(Expr value) {
    out.visitVarInsn(value.op() == Op.POSITION ? ILOAD : DLOAD, requireNonNull(values.get(value)));
  }

  private int keep(int store) {
    int local = nextLocal;
    out.visitVarInsn(store, local);
    nextLocal += store == DSTORE ? 2 : 1;
    return local;
  }
}
