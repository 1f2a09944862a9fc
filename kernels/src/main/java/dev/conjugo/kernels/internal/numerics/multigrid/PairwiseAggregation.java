package dev.conjugo.kernels.internal.numerics.multigrid;

import dev.conjugo.kernels.internal.data.RowBuilder;
import dev.conjugo.kernels.internal.data.SparseMatrix;
import dev.conjugo.kernels.internal.engine.Engine;
import dev.conjugo.kernels.internal.threads.StopCheck;
import java.util.Arrays;

/**
 * Aggregates any graph by two rounds of matching along strong links (Notay 2010; Napov and Notay
 * 2012). Nodes are taken in their order, so the thread count plays no part. A figure in brackets is
 * the geometric mean of the evaluations on the tests' {@code MeshSet} with that value alone
 * changed; with these it is 37.0.
 */
final class PairwiseAggregation implements Aggregation {
  /** A node with this share of its diagonal as mass needs no coarse correction. */
  private static final double DOMINANT = 0.25;

  /**
   * A free partner is taken unless it is this many times weaker than the best neighbour: 1.5
   * (37.4), 6 (36.8).
   */
  private static final double NEARLY_BEST = 3;

  /**
   * No pair is formed over a link this many times weaker than an average one: 2.5 (37.5), 10
   * (37.3).
   */
  private static final double WEAKEST = 5;

  private static final int LEFT_OUT = Aggregates.LEFT_OUT;
  private static final int FREE = -2;

  private final Level coarse;

  /** P, which is all ones, and its transpose. */
  private final SparseMatrix prolongation;

  private final SparseMatrix restriction;

  PairwiseAggregation(Engine engine, WeightedGraph graph) {
    double[] diagonal = graph.diagonal();
    int[] pairs = new int[graph.size()];
    for (int node = 0; node < pairs.length; node++) {
      pairs[node] = graph.mass[node] < DOMINANT * diagonal[node] ? FREE : LEFT_OUT;
    }
    SparseMatrix members = members(pairs, match(graph, diagonal, pairs));
    WeightedGraph.Rows paired = galerkin(graph, pairs, members);

    // The smoother will see the pairs' nodes, so their own diagonals measure the second round too.
    double[] summed = new double[paired.size()];
    for (int node = 0; node < pairs.length; node++) {
      if (pairs[node] != LEFT_OUT) {
        summed[pairs[node]] += diagonal[node];
      }
    }
    int[] quads = new int[paired.size()];
    Arrays.fill(quads, FREE);
    int count = match(paired, summed, quads);
    WeightedGraph.Rows rows = galerkin(paired, quads, members(quads, count));
    coarse = new LaplacianLevel(new SparseLaplacian(engine, rows.mass, rows.matrix));
    coarse.smoother().update();

    for (int node = 0; node < pairs.length; node++) {
      pairs[node] = pairs[node] == LEFT_OUT ? LEFT_OUT : quads[pairs[node]];
    }
    prolongation = new Aggregates(count, pairs).matrix();
    restriction = prolongation.transposed();
  }

  @Override
  public Level coarse() {
    return coarse;
  }

  @Override
  public void restrict(Routine routine, int from, int to) {
    routine.multiply(restriction, from, to);
  }

  @Override
  public void prolong(Routine routine, int from, int to) {
    routine.multiply(prolongation, from, to);
  }

  /** Gives each free node an aggregate, and counts those. There is at least one, if only empty. */
  private static int match(WeightedGraph graph, double[] diagonal, int[] aggregates) {
    int count = 0;
    for (int node = 0; node < aggregates.length; node++) {
      StopCheck.inRound(node);
      if (aggregates[node] != FREE) {
        continue;
      }
      graph.visit(node);
      int best = node;
      int partner = node;
      double own = 1 / diagonal[node];
      double strongest = 1 / (WEAKEST * Math.max(2, graph.to - graph.from));
      double strongestFree = strongest;
      for (int k = graph.from; k < graph.to; k++) {
        int other = graph.neighbours[k];
        double strength = graph.weights[k] * (own + 1 / diagonal[other]);
        if (aggregates[other] == FREE && strength > strongestFree) {
          strongestFree = strength;
          partner = other;
        } else if (aggregates[other] >= 0 && strength > strongest) {
          strongest = strength;
          best = other;
        }
      }
      if (best != node && (partner == node || strongest > NEARLY_BEST * strongestFree)) {
        aggregates[node] = aggregates[best];
      } else {
        aggregates[node] = count;
        aggregates[partner] = count++;
      }
    }
    return Math.max(1, count);
  }

  private static SparseMatrix members(int[] aggregates, int count) {
    return new Aggregates(count, aggregates).matrix().transposed();
  }

  /** P'AP. A link to a node that is left out becomes mass. */
  private static WeightedGraph.Rows galerkin(
      WeightedGraph graph, int[] aggregates, SparseMatrix members) {
    double[] mass = new double[members.rows()];
    var links = new RowBuilder(mass.length, mass.length, graph.links() * 2 / 3);
    for (int row = 0; row < mass.length; row++) {
      StopCheck.inRound(row);
      for (int m = members.starts()[row]; m < members.starts()[row + 1]; m++) {
        int node = members.indices()[m];
        mass[row] += graph.mass[node];
        graph.visit(node);
        for (int k = graph.from; k < graph.to; k++) {
          int other = aggregates[graph.neighbours[k]];
          if (other == LEFT_OUT) {
            mass[row] += graph.weights[k];
          } else if (other != row) {
            links.add(other, graph.weights[k]);
          }
        }
      }
      links.endRow();
    }
    return new WeightedGraph.Rows(mass, links.matrix());
  }
}
