package dev.conjugo.spark;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.Partitioner;
import org.apache.spark.api.java.JavaPairRDD;
import scala.Tuple2;

/**
 * Adds up one value and gradient per partition, in an order that the tasks' timing and placement
 * cannot change. Spark's own treeAggregate adds in order of arrival.
 *
 * <p>Each level adds {@link #FAN_IN} consecutive nodes, left to right. Gradients travel in slices,
 * so that a task's memory does not grow with n. A piece is one slice of one node: its key is {@code
 * node * slices + slice}, and its array holds the slice and then the node's value.
 *
 * @param n the length of a gradient
 * @param sliceLength the most entries in a slice
 * @param driverLimit the most entries for which the driver adds the last level itself
 */
record Tree(int n, int sliceLength, long driverLimit) implements Serializable {
  static final int FAN_IN = 16;

  static Tree of(int n) {
    return new Tree(n, 1 << 19, 1 << 22);
  }

  /** The pieces of one node. */
  Iterator<Tuple2<Long, double[]>> split(int node, double value, double[] gradient) {
    return IntStream.range(0, slices())
        .mapToObj(
            slice -> {
              int from = slice * sliceLength;
              int length = Math.min(sliceLength, n - from);
              double[] piece = new double[length + 1];
              System.arraycopy(gradient, from, piece, 0, length);
              piece[length] = value;
              return new Tuple2<>((long) node * slices() + slice, piece);
            })
        .iterator();
  }

  /** Adds levels, a shuffle each, until the driver can take what is left. */
  JavaPairRDD<Long, double[]> reduce(JavaPairRDD<Long, double[]> leaves) {
    JavaPairRDD<Long, double[]> level = leaves;
    int nodes = leaves.getNumPartitions();
    while (nodes > FAN_IN || (nodes > 1 && (long) nodes * n > driverLimit)) {
      nodes = (nodes + FAN_IN - 1) / FAN_IN;
      ByParent byParent = new ByParent(nodes, slices());
      level = level.partitionBy(byParent).mapPartitionsToPair(children -> add(children, byParent));
    }
    return level;
  }

  /** Adds the last level into the gradient, and returns the value. */
  double finish(List<Tuple2<Long, double[]>> pieces, double[] gradient) {
    Arrays.fill(gradient, 0);
    double value = 0;
    for (Tuple2<Long, double[]> piece : inOrder(pieces.iterator())) {
      int slice = (int) (piece._1() % slices());
      int length = piece._2().length - 1;
      addTo(gradient, slice * sliceLength, piece._2(), length);
      value += slice == 0 ? piece._2()[length] : 0;
    }
    return value;
  }

  private int slices() {
    return (n - 1) / sliceLength + 1;
  }

  private static Iterator<Tuple2<Long, double[]>> add(
      Iterator<Tuple2<Long, double[]>> children, ByParent byParent) {
    List<Tuple2<Long, double[]>> pieces = inOrder(children);
    if (pieces.isEmpty()) {
      return pieces.iterator();
    }
    double[] sum = new double[pieces.get(0)._2().length];
    pieces.forEach(piece -> addTo(sum, 0, piece._2(), sum.length));
    return List.of(new Tuple2<>((long) byParent.getPartition(pieces.get(0)._1()), sum)).iterator();
  }

  private static List<Tuple2<Long, double[]>> inOrder(Iterator<Tuple2<Long, double[]>> pieces) {
    List<Tuple2<Long, double[]>> sorted = new ArrayList<>();
    pieces.forEachRemaining(sorted::add);
    sorted.sort(Comparator.comparingLong(Tuple2::_1));
    return sorted;
  }

  private static void addTo(double[] sum, int offset, double[] terms, int length) {
    for (int i = 0; i < length; i++) {
      sum[offset + i] += terms[i];
    }
  }

  /** Sends a piece to the partition whose number is the key of its parent's piece. */
  private static final class ByParent extends Partitioner {
    private static final long serialVersionUID = 1;

    private final int parents;
    private final int slices;

    ByParent(int parents, int slices) {
      this.parents = parents;
      this.slices = slices;
    }

    @Override
    public int numPartitions() {
      return parents * slices;
    }

    @Override
    public int getPartition(Object key) {
      long child = (Long) key;
      return (int) (child / slices / FAN_IN * slices + child % slices);
    }
  }
}
