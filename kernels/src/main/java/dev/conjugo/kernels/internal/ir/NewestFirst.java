package dev.conjugo.kernels.internal.ir;

import java.util.Arrays;

/**
 * A heap of nodes. Planning spends much of its time here, and the library's queue takes the JIT far
 * longer.
 */
final class NewestFirst {
  private Expr[] heap = new Expr[16];
  private int size;

  boolean isEmpty() {
    return size == 0;
  }

  void add(Expr node) {
    heap = size < heap.length ? heap : Arrays.copyOf(heap, 2 * size);
    rise(node, size++);
  }

  Expr remove() {
    Expr newest = heap[0];
    int hole = 0;
    size--;
    for (int child = 1; child < size; child = 2 * hole + 1) {
      child += child + 1 < size && heap[child + 1].id() > heap[child].id() ? 1 : 0;
      heap[hole] = heap[child];
      hole = child;
    }
    rise(heap[size], hole);
    return newest;
  }

  private void rise(Expr node, int from) {
    int hole = from;
    for (; hole > 0 && heap[(hole - 1) / 2].id() < node.id(); hole = (hole - 1) / 2) {
      heap[hole] = heap[(hole - 1) / 2];
    }
    heap[hole] = node;
  }
}
