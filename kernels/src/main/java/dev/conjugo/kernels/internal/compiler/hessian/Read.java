package dev.conjugo.kernels.internal.compiler.hessian;

import dev.conjugo.kernels.internal.compiler.autodiff.Tape;
import dev.conjugo.kernels.internal.compiler.layout.Storage;
import dev.conjugo.kernels.internal.ir.Address;
import dev.conjugo.kernels.internal.ir.Box;
import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.Op;
import org.jspecify.annotations.Nullable;

/**
 * An entry of an array for each point of a box: at an address, or a distance past where a table
 * then leads.
 */
@SuppressWarnings("ArrayRecordComponent") // A table is known by its identity.
public record Read(int array, Address address, int @Nullable [] table, int distance) {
  /** The array of the variables themselves, plane after plane. */
  public static final int X = 0;

  /** The array whose entries are their own positions. */
  public static final int COUNT = -1;

  public Read(int array, Address address) {
    this(array, address, null, 0);
  }

  /** Whether a node is one that {@link #of} takes. */
  static boolean suits(Expr node) {
    return node.is(Op.LOAD, Op.PICK, Op.INDEX)
        || (node.op() == Op.GATHER
            && node.address().axes() == 0
            && node.operand(0).is(Op.POSITION, Op.CONSTANT));
  }

  /** Whether an array is a plane, or a copy in the order of a vector. */
  static boolean holdsX(int array, Tape tape) {
    return Storage.isPlane(array) || tape.copies().indexOf(array) == 0;
  }

  static Read of(Expr node, Tape tape) {
    if (node.op() == Op.INDEX) {
      return new Read(COUNT, Address.along(node.slot(), 1, 0));
    }
    int array = holdsX(node.slot(), tape) ? X : node.slot();
    if (node.op() != Op.GATHER) {
      return new Read(
          array,
          node.address().plus(Storage.isPlane(node.slot()) ? tape.layout().base(node.slot()) : 0));
    }
    Expr position = node.operand(0);
    return position.isConstant()
        ? new Read(array, Address.of((long) position.value()))
        : new Read(array, position.address(), position.table(), node.offset());
  }

  /** Its position at the point of a box that has this number. */
  int at(Box box, int number) {
    int[] position = new int[1];
    at(box, new int[] {number}, 0, 1, position);
    return position[0];
  }

  /** The same for a stretch of a list of numbers. */
  public void at(Box box, int[] numbers, int from, int count, int[] positions) {
    int first = (int) address.at(box.first());
    int last = box.rank() - 1;
    int lastStride = address.stride(last);
    for (int k = 0; k < count; k++) {
      int left = numbers[from + k];
      int at = first;
      for (int axis = 0; axis < last; axis++) {
        at += left % box.count(axis) * address.stride(axis);
        left /= box.count(axis);
      }
      at += left * lastStride;
      positions[k] = table == null ? at : table[at] + distance;
    }
  }
}
