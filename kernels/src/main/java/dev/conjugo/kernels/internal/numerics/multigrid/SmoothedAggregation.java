package dev.conjugo.kernels.internal.numerics.multigrid;

import dev.conjugo.kernels.internal.data.BlockMatrix;
import dev.conjugo.kernels.internal.data.EnvelopeFactor;
import dev.conjugo.kernels.internal.data.SparseMatrix;
import dev.conjugo.kernels.internal.engine.Engine;
import dev.conjugo.kernels.internal.engine.Ranges;
import java.util.function.IntUnaryOperator;

/**
 * The coarse variables of an aggregate are the amounts of each mode on it. One Jacobi step then
 * blends neighbouring aggregates, so that P has little energy (Vanek, Mandel and Brezina 1996).
 */
final class SmoothedAggregation implements Aggregation {
  /** A mode adds nothing to an aggregate if this share of it is left beside the earlier ones. */
  private static final double DEPENDENT = 1e-10;

  /**
   * If P would have this share of A's blocks, the graph is no mesh: the neighbours of a node lie in
   * different aggregates. Blending would then make the coarse matrix dense.
   */
  private static final double MOST_FILL = 0.7;

  /**
   * The linear problems of the tests' {@code SolidSet} take 21.4, 19.4 and 20.9 evaluations with
   * 4/3, 1.6 and 1.8.
   */
  private static final double DAMPING = 1.6;

  private final Engine engine;
  private final BlockMatrix prolongation;
  private final BlockMatrix restriction;
  private final Level coarse;

  SmoothedAggregation(BlockLevel fine, Aggregates aggregates, Modes modes) {
    engine = fine.resources.engine;
    int k = modes.count();
    SparseMatrix pattern = aggregates.matrix();
    var tentative = new BlockMatrix(fine.matrix.height(), k, pattern);
    var coarseModes = new Modes(k, new double[aggregates.count() * k * k]);
    SparseMatrix members = pattern.transposed();
    Ranges.forEach(
        engine,
        members.rows(),
        4L * k * modes.values().length,
        group -> {
          orthonormalise(members, group, modes, tentative, coarseModes);
        });
    SparseMatrix blended = blended(fine.matrix, pattern);
    prolongation =
        blended.entries() > MOST_FILL * fine.matrix.blocks()
            ? tentative
            : smoothed(fine, tentative, blended);
    restriction = transposed(prolongation);
    BlockMatrix product = galerkin(fine.matrix);
    coarse =
        new BlockLevel(
            engine,
            product,
            IntUnaryOperator.identity(),
            coarseModes,
            () -> Aggregates.of(engine, product));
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

  /**
   * Factors the modes on one aggregate as Q R, by Gram and Schmidt. Q goes into P, and R is the
   * coarse modes.
   */
  private static void orthonormalise(
      SparseMatrix members, int group, Modes modes, BlockMatrix q, Modes r) {
    int b = q.height();
    int k = modes.count();
    int first = members.starts()[group];
    int length = (members.starts()[group + 1] - first) * b;
    double[] columns = new double[k * length];
    for (int i = 0; i < length; i++) {
      int at = (members.indices()[first + i / b] * b + i % b) * k;
      for (int mode = 0; mode < k; mode++) {
        columns[mode * length + i] = modes.values()[at + mode];
      }
    }
    for (int mode = 0, own = 0; mode < k; mode++, own += length) {
      double whole = EnvelopeFactor.dot(columns, own, columns, own, length);
      for (int earlier = 0; earlier < mode; earlier++) {
        double overlap = EnvelopeFactor.dot(columns, own, columns, earlier * length, length);
        r.values()[(group * k + earlier) * k + mode] = overlap;
        for (int i = 0; i < length; i++) {
          columns[own + i] -= overlap * columns[earlier * length + i];
        }
      }
      double left = EnvelopeFactor.dot(columns, own, columns, own, length);
      double norm = left > DEPENDENT * DEPENDENT * whole ? Math.sqrt(left) : 0;
      r.values()[(group * k + mode) * k + mode] = norm;
      double scale = norm > 0 ? 1 / norm : 0;
      for (int i = 0; i < length; i++) {
        columns[own + i] *= scale;
        q.values()[(q.starts()[members.indices()[first + i / b]] * k + mode) * b + i % b] =
            columns[own + i];
      }
    }
  }

  /** The aggregates next to each node that is in one. */
  private SparseMatrix blended(BlockMatrix a, SparseMatrix own) {
    return Pattern.of(
        engine,
        a.rows(),
        own.columns(),
        10L * a.blocks(),
        () ->
            (row, out) -> {
              for (int block = a.starts()[row];
                  own.starts()[row] < own.starts()[row + 1] && block < a.starts()[row + 1];
                  block++) {
                out.add(own.starts(), own.indices(), a.indices()[block]);
              }
            });
  }

  /** (I - DAMPING/radius D^-1 A) times the tentative P. */
  private BlockMatrix smoothed(BlockLevel fine, BlockMatrix tentative, SparseMatrix pattern) {
    BlockMatrix a = fine.matrix;
    BlockMatrix inverse = fine.diagonal.inverse;
    int b = a.height();
    var p = new BlockMatrix(b, tentative.width(), pattern);
    Ranges.forEach(
        engine,
        a.rows(),
        2L * a.values().length * p.width(),
        () -> {
          var product = new BlockRow(b, b, p.width(), p.columns());
          var out = new BlockRow(b, b, p.width(), p.columns());
          double[] scale = new double[b * b];
          return row -> {
            int own = tentative.starts()[row];
            if (own < tentative.starts()[row + 1]) {
              multiply(a, row, tentative, product);
              for (int k = 0, at = inverse.find(row, row) * b * b; k != b * b; k++) {
                scale[k] = -DAMPING / fine.diagonal.radius * inverse.values()[at + k];
              }
              out.open(p, row);
              out.addProduct(scale, 0, product);
              out.add(tentative.indices()[own], tentative.values(), own * p.area());
            }
          };
        });
    return p;
  }

  private static void multiply(BlockMatrix left, int row, BlockMatrix right, BlockRow product) {
    product.clear();
    for (int block = left.starts()[row]; block != left.starts()[row + 1]; block++) {
      product.addProduct(
          left.values(), block * left.area(), right, left.indices()[block], Integer.MAX_VALUE);
    }
  }

  private BlockMatrix transposed(BlockMatrix matrix) {
    var other = new BlockMatrix(matrix.width(), matrix.height(), matrix.pattern().transposed());
    mirror(other, matrix, false);
    return other;
  }

  /**
   * Sets the blocks of a matrix, or those above its diagonal, to their mirror images in another.
   */
  private void mirror(BlockMatrix target, BlockMatrix source, boolean aboveOnly) {
    Ranges.forEach(
        engine,
        target.rows(),
        4L * target.values().length,
        row -> {
          for (int block = aboveOnly ? target.find(row, row) + 1 : target.starts()[row];
              block < target.starts()[row + 1];
              block++) {
            target.setTransposed(block, source, source.find(target.indices()[block], row));
          }
        });
  }

  /** P'AP. A row of P'A is used at once, so that product is never stored. */
  private BlockMatrix galerkin(BlockMatrix a) {
    BlockMatrix r = restriction;
    int k = r.height();
    long products = 2L * r.blocks() * (1 + a.blocks() / a.rows());
    var product =
        new BlockMatrix(
            k,
            k,
            Pattern.of(
                engine,
                r.rows(),
                r.rows(),
                4 * products,
                () -> {
                  var left = new Pattern(a.columns());
                  return (row, out) -> {
                    left.clear();
                    for (int block = r.starts()[row]; block != r.starts()[row + 1]; block++) {
                      left.add(a.starts(), a.indices(), r.indices()[block]);
                    }
                    out.add(row);
                    for (int block = 0; block != left.count; block++) {
                      out.add(prolongation.starts(), prolongation.indices(), left.columns[block]);
                    }
                  };
                }));
    Ranges.forEach(
        engine,
        r.rows(),
        products * r.area() * a.width(),
        () -> {
          var left = new BlockRow(k, a.height(), a.width(), a.columns());
          var out = new BlockRow(k, a.width(), k, r.rows());
          return row -> {
            multiply(r, row, a, left);
            out.open(product, row);
            for (int block = 0; block != left.pattern.count; block++) {
              out.addProduct(
                  left.values, block * r.area(), prolongation, left.pattern.columns[block], row);
            }
          };
        });
    mirror(product, product, true);
    return product;
  }
}
