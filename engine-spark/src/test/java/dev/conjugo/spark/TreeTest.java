package dev.conjugo.spark;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaSparkContext;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@ExtendWith(Cluster.class)
class TreeTest {
  private static final int N = 7;

  @ParameterizedTest
  @CsvSource({"1, 3, 0", "5, 7, 1000", "5, 3, 0", "35, 3, 1000", "35, 4, 0"})
  @Tag("exhaustive")
  void addsInItsStatedOrderWhateverTheSlices(
      int partitions, int sliceLength, long driverLimit, JavaSparkContext spark) {
    Tree tree = new Tree(N, sliceLength, driverLimit);
    List<Integer> nodes = IntStream.range(0, partitions).boxed().toList();
    var leaves =
        spark
            .parallelize(nodes, partitions)
            .flatMapToPair(node -> tree.split(node, leaf(node)[N], leaf(node)));
    var pieces = new ArrayList<>(tree.reduce(leaves).collect());
    Collections.reverse(pieces);

    double[] actual = new double[N + 1];
    actual[N] = tree.finish(pieces, actual);

    List<double[]> groups = new ArrayList<>();
    for (int from = 0; from < partitions; from += 16) {
      groups.add(sum(nodes.stream().skip(from).limit(16).map(TreeTest::leaf).toList()));
    }
    assertThat(actual).containsExactly(sum(groups));
  }

  /** A gradient and then a value, so varied in size that any other order changes the sum. */
  private static double[] leaf(int node) {
    Random random = new Random(node);
    return random.doubles(N + 1, -1, 1).map(u -> Math.scalb(u, random.nextInt(20))).toArray();
  }

  private static double[] sum(List<double[]> terms) {
    return IntStream.rangeClosed(0, N)
        .mapToDouble(i -> terms.stream().mapToDouble(term -> term[i]).reduce(0, Double::sum))
        .toArray();
  }
}
