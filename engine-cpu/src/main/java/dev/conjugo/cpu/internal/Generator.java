package dev.conjugo.cpu.internal;

import static org.objectweb.asm.Opcodes.ACC_FINAL;
import static org.objectweb.asm.Opcodes.ACC_PUBLIC;
import static org.objectweb.asm.Opcodes.ACC_STATIC;
import static org.objectweb.asm.Opcodes.ACC_SUPER;
import static org.objectweb.asm.Opcodes.ALOAD;
import static org.objectweb.asm.Opcodes.INVOKESPECIAL;
import static org.objectweb.asm.Opcodes.IRETURN;
import static org.objectweb.asm.Opcodes.RETURN;
import static org.objectweb.asm.Opcodes.V17;

import dev.conjugo.cpu.internal.Partition.Part;
import dev.conjugo.kernels.BackendException;
import dev.conjugo.kernels.internal.host.Body;
import dev.conjugo.kernels.internal.host.Body.Instruction;
import dev.conjugo.kernels.internal.host.ScatterLoop;
import dev.conjugo.kernels.internal.host.SerialLoop;
import dev.conjugo.kernels.internal.host.TileKernel;
import java.lang.invoke.MethodHandles;
import java.nio.ByteBuffer;
import java.util.LinkedHashMap;
import java.util.Map;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.MethodVisitor;

/** Makes a hidden class for each stage of a body, or for a loop. The JVM unloads it after use. */
final class Generator {
  private static final String STAGE = Stage.class.getName().replace('.', '/');
  static final String NAME = STAGE.concat("Code");
  private static final String OBJECT = "java/lang/Object";

  private static final int MOST_SERIAL_LOOPS = 32;
  private static final Map<ByteBuffer, SerialLoop.Code> SERIAL_LOOPS =
      new LinkedHashMap<>(16, 0.75f, true);

  private Generator() {}

  static VectorKernel generate(Body body, int lanes) {
    var partition = new Partition(body, lanes);
    var stages = new Stage[partition.parts().size()];
    for (int i = 0; i < stages.length; i++) {
      Part part = partition.parts().get(i);
      stages[i] = part.gathers() ? gather(partition, part) : vector(partition, part, lanes);
    }
    return new VectorKernel(stages, partition.slotCount());
  }

  static ScatterLoop.Code generate(ScatterLoop loop) {
    ClassWriter writer = begin(ScatterLoop.Code.class);
    MethodVisitor run = writer.visitMethod(ACC_PUBLIC, "run", ScatterWriter.DESCRIPTOR, null, null);
    new ScatterWriter(run, loop).write();
    run.visitMaxs(0, 0);
    return define(writer, ScatterLoop.Code.class);
  }

  /** The same bytes give the same class again, which the JIT has then compiled already. */
  static SerialLoop.Code generate(SerialLoop loop) {
    ClassWriter writer = begin(SerialLoop.Code.class);
    new SerialWriter(writer, loop).write();
    synchronized (SERIAL_LOOPS) {
      SerialLoop.Code code =
          SERIAL_LOOPS.computeIfAbsent(
              ByteBuffer.wrap(writer.toByteArray()),
              unused -> define(writer, SerialLoop.Code.class));
      if (SERIAL_LOOPS.size() > MOST_SERIAL_LOOPS) {
        SERIAL_LOOPS.remove(SERIAL_LOOPS.keySet().iterator().next());
      }
      return code;
    }
  }

  static TileKernel generate(TileKernel.Shape shape, int lanes) {
    ClassWriter writer = beginVectorCode(TileKernel.class, lanes);
    constant(writer, "rows", shape.rows());
    constant(writer, "columns", shape.vectors() * lanes);
    MethodVisitor run =
        writer.visitMethod(ACC_PUBLIC, "multiply", TileWriter.DESCRIPTOR, null, null);
    new TileWriter(run, shape, lanes).write();
    run.visitMaxs(0, 0);
    return define(writer, TileKernel.class);
  }

  private static void constant(ClassWriter writer, String name, int value) {
    MethodVisitor method = writer.visitMethod(ACC_PUBLIC, name, "()I", null, null);
    method.visitLdcInsn(value);
    method.visitInsn(IRETURN);
    method.visitMaxs(0, 0);
  }

  private static Stage gather(Partition partition, Part part) {
    int value = part.items().get(0).number();
    Instruction instruction = partition.body().code().get(value);
    return new GatherStage(
        instruction.source(), partition.slot(instruction.a()), partition.slot(value));
  }

  private static Stage vector(Partition partition, Part part, int lanes) {
    ClassWriter writer = beginVectorCode(Stage.class, lanes);

    MethodVisitor run = writer.visitMethod(ACC_PUBLIC, "run", "([[D[I[D[D[DII)V", null, null);
    new StageWriter(run, partition, part.items(), lanes).write();
    run.visitMaxs(0, 0);
    return define(writer, Stage.class);
  }

  private static ClassWriter beginVectorCode(Class<?> face, int lanes) {
    ClassWriter writer = begin(face);
    MethodVisitor initialiser = writer.visitMethod(ACC_STATIC, "<clinit>", "()V", null, null);
    new VectorCode(initialiser, lanes).initialise(writer);
    initialiser.visitInsn(RETURN);
    initialiser.visitMaxs(0, 0);
    return writer;
  }

  /** A class with a constructor, which has yet to implement this interface. */
  private static ClassWriter begin(Class<?> face) {
    var writer =
        new ClassWriter(ClassWriter.COMPUTE_FRAMES) {
          // Only dead locals hold different types where paths meet.
          @Override
          protected String getCommonSuperClass(String first, String second) {
            return OBJECT;
          }
        };
    writer.visit(
        V17,
        ACC_FINAL | ACC_SUPER,
        NAME,
        null,
        OBJECT,
        new String[] {face.getName().replace('.', '/')});
    MethodVisitor constructor = writer.visitMethod(0, "<init>", "()V", null, null);
    constructor.visitVarInsn(ALOAD, 0);
    constructor.visitMethodInsn(INVOKESPECIAL, OBJECT, "<init>", "()V", false);
    constructor.visitInsn(RETURN);
    constructor.visitMaxs(0, 0);
    return writer;
  }

  private static <T> T define(ClassWriter writer, Class<T> face) {
    try {
      Class<?> type =
          MethodHandles.lookup().defineHiddenClass(writer.toByteArray(), true).lookupClass();
      return type.asSubclass(face).getDeclaredConstructor().newInstance();
    } catch (ReflectiveOperationException e) {
      throw new BackendException("The JVM refused generated vector code.", e);
    }
  }
}
