package dev.conjugo.kernels.internal.numerics.elements;

import dev.conjugo.kernels.internal.data.BlockMatrix;
import dev.conjugo.kernels.internal.data.SparseMatrix;
import dev.conjugo.kernels.internal.threads.StopCheck;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;

/**
 * Elements that reach every node of a mesh, each of which but a root shares a face with an earlier
 * one.
 */
final class FaceTree {
  static final int ROOT = -1;

  /** In order, and the place of each one's parent in that order. */
  final int[] elements;

  final int[] parents;

  private static final int UNSEEN = -2;

  private final ElementHessians kind;
  private final SparseMatrix ofNodes;
  private final BlockMatrix links;
  private final IntPredicate isUsable;

  /** For each element that has been seen, the place of its parent. */
  private final int[] seenFrom;

  private final byte[] shared;
  private int[] touched = new int[0];
  private final boolean[] reached;

  /** For each node, how many of its neighbours have not been reached. */
  private final int[] pending;

  /**
   * Elements that bring a new node go first. The others are taken only while they lie next to one.
   */
  private final Waiting advancing = new Waiting();

  private final Waiting filling = new Waiting();

  /** The nodes of a face. */
  private int face;

  private static final class Waiting {
    int[] elements = new int[64];
    int first;
    int end;

    void add(int element) {
      elements = end < elements.length ? elements : Arrays.copyOf(elements, 2 * end);
      elements[end++] = element;
    }
  }

  FaceTree(ElementHessians kind, BlockMatrix links, IntPredicate isUsable) {
    this.kind = kind;
    this.links = links;
    this.isUsable = isUsable;
    ofNodes = ElementHessians.incidence(List.of(kind), links.rows()).transposed();
    seenFrom = new int[kind.size];
    Arrays.fill(seenFrom, UNSEEN);
    shared = new byte[kind.size];
    reached = new boolean[links.rows()];
    pending = new int[links.rows()];
    Arrays.setAll(pending, node -> links.starts()[node + 1] - links.starts()[node]);
    face = links.height();
    var taken = new Waiting();
    for (int root = 0; root < kind.size; root++) {
      if (seenFrom[root] == UNSEEN && bringsNode(root) && isUsable.test(root)) {
        seenFrom[root] = ROOT;
        advancing.add(root);
        grow(taken);
      }
    }
    elements = Arrays.copyOf(taken.elements, taken.end);
    parents = Arrays.stream(elements).map(element -> seenFrom[element]).toArray();
  }

  private void grow(Waiting taken) {
    while (advancing.first < advancing.end || filling.first < filling.end) {
      boolean advances = advancing.first < advancing.end;
      int element =
          advances ? advancing.elements[advancing.first++] : filling.elements[filling.first++];
      if (bringsNode(element) || (!advances && liesNextToOne(element))) {
        StopCheck.inRound(taken.end);
        reach(element);
        addNeighbours(element, taken.end);
        taken.add(element);
      } else if (advances) {
        filling.add(element);
      }
    }
  }

  private boolean bringsNode(int element) {
    boolean brings = false;
    for (int k = element * kind.nodes; k < (element + 1) * kind.nodes; k++) {
      brings |= !reached[kind.blocks[k]];
    }
    return brings;
  }

  private boolean liesNextToOne(int element) {
    boolean lies = false;
    for (int k = element * kind.nodes; k < (element + 1) * kind.nodes; k++) {
      lies |= pending[kind.blocks[k]] > 0;
    }
    return lies;
  }

  private void reach(int element) {
    for (int k = element * kind.nodes; k < (element + 1) * kind.nodes; k++) {
      int node = kind.blocks[k];
      for (int link = links.starts()[node];
          !reached[node] && link < links.starts()[node + 1];
          link++) {
        pending[links.indices()[link]]--;
      }
      reached[node] = true;
    }
  }

  private void addNeighbours(int element, int place) {
    int count = 0;
    for (int k = element * kind.nodes; k < (element + 1) * kind.nodes; k++) {
      int from = ofNodes.starts()[kind.blocks[k]];
      int to = ofNodes.starts()[kind.blocks[k] + 1];
      touched =
          count + to - from < touched.length
              ? touched
              : Arrays.copyOf(touched, 2 * (count + to - from) + 1);
      for (int at = from; at < to; at++) {
        int other = ofNodes.indices()[at];
        touched[count] = other;
        count += ++shared[other] == 2 ? 1 : 0;
      }
    }
    for (int k = 0; k < count; k++) {
      face = shared[touched[k]] < kind.nodes ? Math.max(face, shared[touched[k]]) : face;
    }
    for (int k = 0; k < count; k++) {
      int other = touched[k];
      if (shared[other] >= face && seenFrom[other] == UNSEEN && isUsable.test(other)) {
        seenFrom[other] = place;
        advancing.add(other);
      }
    }
    for (int k = element * kind.nodes; k < (element + 1) * kind.nodes; k++) {
      for (int at = ofNodes.starts()[kind.blocks[k]], to = ofNodes.starts()[kind.blocks[k] + 1];
          at < to;
          at++) {
        shared[ofNodes.indices()[at]] = 0;
      }
    }
  }
}
