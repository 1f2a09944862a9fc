package dev.conjugo.cpu.internal;

import static java.util.Objects.requireNonNull;
import static org.objectweb.asm.Opcodes.ALOAD;
import static org.objectweb.asm.Opcodes.ASTORE;
import static org.objectweb.asm.Opcodes.DALOAD;
import static org.objectweb.asm.Opcodes.DUP;
import static org.objectweb.asm.Opcodes.GETFIELD;
import static org.objectweb.asm.Opcodes.GOTO;
import static org.objectweb.asm.Opcodes.IADD;
import static org.objectweb.asm.Opcodes.IALOAD;
import static org.objectweb.asm.Opcodes.ICONST_0;
import static org.objectweb.asm.Opcodes.ICONST_1;
import static org.objectweb.asm.Opcodes.IFGE;
import static org.objectweb.asm.Opcodes.IFNE;
import static org.objectweb.asm.Opcodes.IF_ICMPGE;
import static org.objectweb.asm.Opcodes.ILOAD;
import static org.objectweb.asm.Opcodes.IMUL;
import static org.objectweb.asm.Opcodes.IRETURN;
import static org.objectweb.asm.Opcodes.ISTORE;

import dev.conjugo.kernels.internal.host.Tile;
import dev.conjugo.kernels.internal.host.TileKernel;
import dev.conjugo.kernels.internal.ir.Op;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.objectweb.asm.Label;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Type;

/** Writes {@link TileKernel#multiply}: one loop over the terms, with every sum in a local. */
final class TileWriter {
  private static final String TILE = Type.getInternalName(Tile.class);
  static final String DESCRIPTOR = "(L" + TILE + ";)Z";

  /** With this depth the code returns at once. */
  static final int NO_WORK = -1;

  private final MethodVisitor out;
  private final VectorCode vector;
  private final int rows;
  private final int vectors;
  private final int lanes;
  private final Map<String, Integer> fields = new HashMap<>();
  private int nextLocal = 2;

  TileWriter(MethodVisitor out, TileKernel.Shape shape, int lanes) {
    this.out = out;
    this.lanes = lanes;
    vector = new VectorCode(out, lanes);
    rows = shape.rows();
    vectors = shape.vectors();
  }

  void write() {
    List.of("left", "right", "start").forEach(name -> unpack(name, "[D"));
    unpack("offsets", "[I");
    List.of(
            "leftAt",
            "leftRow",
            "leftStep",
            "rightAt",
            "firstOffset",
            "depth",
            "startAt",
            "startRow")
        .forEach(name -> unpack(name, "I"));
    push("depth");
    refuseUnless(IFGE);
    int sums = nextLocal;
    for (int sum = 0; sum < rows * vectors; sum++) {
      vector.species();
      address("start", sum);
      vector.fromArray();
      keep(ASTORE);
    }
    addTerms(sums);
    refuseNaN(sums);
    unpack("sums", "[D");
    List.of("sumsAt", "sumsRow").forEach(name -> unpack(name, "I"));
    for (int sum = 0; sum < rows * vectors; sum++) {
      vector.carried(sums + sum);
      address("sums", sum);
      vector.intoArray();
    }
    out.visitInsn(ICONST_1);
    out.visitInsn(IRETURN);
  }

  private void addTerms(int sums) {
    var top = new Label();
    var done = new Label();
    push("firstOffset");
    push("depth");
    out.visitInsn(IADD);
    int end = keep(ISTORE);
    out.visitLabel(top);
    push("firstOffset");
    out.visitVarInsn(ILOAD, end);
    out.visitJumpInsn(IF_ICMPGE, done);
    out.visitVarInsn(ALOAD, local("offsets"));
    push("firstOffset");
    out.visitInsn(IALOAD);
    push("rightAt");
    out.visitInsn(IADD);
    int place = keep(ISTORE);
    int right = nextLocal;
    nextLocal += vectors;
    for (int row = 0; row < rows; row++) {
      vector.species();
      rowStart("left", row);
      out.visitInsn(DALOAD);
      vector.broadcast();
      int left = keep(ASTORE);
      for (int v = 0; v < vectors; v++) {
        if (row == 0) {
          vector.species();
          out.visitVarInsn(ALOAD, local("right"));
          out.visitVarInsn(ILOAD, place);
          plus(v * lanes);
          vector.fromArray();
          out.visitVarInsn(ASTORE, right + v);
        }
        out.visitVarInsn(ALOAD, left);
        out.visitVarInsn(ALOAD, right + v);
        vector.carried(sums + row * vectors + v);
        vector.fma();
        out.visitVarInsn(ASTORE, sums + row * vectors + v);
      }
    }
    push("leftAt");
    push("leftStep");
    out.visitInsn(IADD);
    out.visitVarInsn(ISTORE, local("leftAt"));
    out.visitIincInsn(local("firstOffset"), 1);
    out.visitJumpInsn(GOTO, top);
    out.visitLabel(done);
  }

  private void refuseNaN(int sums) {
    total(sums, rows * vectors);
    out.visitInsn(DUP);
    vector.compare("EQ");
    vector.allTrue();
    refuseUnless(IFNE);
  }

  private void refuseUnless(int jump) {
    var ordinary = new Label();
    out.visitJumpInsn(jump, ordinary);
    out.visitInsn(ICONST_0);
    out.visitInsn(IRETURN);
    out.visitLabel(ordinary);
  }

  /** By halves, so that few additions wait for each other. */
  private void total(int first, int count) {
    if (count == 1) {
      vector.carried(first);
      return;
    }
    total(first, count / 2);
    total(first + count / 2, count - count / 2);
    vector.binary(Op.ADD);
  }

  /** Pushes an array and the index of a sum's vector in it. */
  private void address(String array, int sum) {
    rowStart(array, sum / vectors);
    plus(sum % vectors * lanes);
  }

  private void rowStart(String array, int row) {
    out.visitVarInsn(ALOAD, local(array));
    push(array + "At");
    push(array + "Row");
    out.visitLdcInsn(row);
    out.visitInsn(IMUL);
    out.visitInsn(IADD);
  }

  private void plus(int constant) {
    out.visitLdcInsn(constant);
    out.visitInsn(IADD);
  }

  private void unpack(String field, String type) {
    out.visitVarInsn(ALOAD, 1);
    out.visitFieldInsn(GETFIELD, TILE, field, type);
    fields.put(field, keep(type.equals("I") ? ISTORE : ASTORE));
  }

  private void push(String field) {
    out.visitVarInsn(ILOAD, local(field));
  }

  private int local(String field) {
    return requireNonNull(fields.get(field));
  }

  private int keep(int store) {
    out.visitVarInsn(store, nextLocal);
    return nextLocal++;
  }
}
