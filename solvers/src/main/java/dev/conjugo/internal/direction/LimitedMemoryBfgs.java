package dev.conjugo.internal.direction;

import dev.conjugo.internal.checkpoint.Archive;
import dev.conjugo.kernels.internal.engine.Vector;
import dev.conjugo.kernels.internal.numerics.workspace.LazyVectors;
import dev.conjugo.kernels.internal.numerics.workspace.SecondLoop;
import dev.conjugo.kernels.internal.numerics.workspace.Workspace;
import java.util.ArrayList;
import java.util.List;

/**
 * The latest pairs, oldest first, and their inner products. The two-loop recursion runs on those,
 * so that an iteration passes over the history only twice.
 */
final class LimitedMemoryBfgs implements BfgsApproximation {
  private final Workspace workspace;
  private final PreconditionerState preconditioner;
  private final int capacity;
  private final LazyVectors ring;
  private final LazyVectors work;

  /** Row j holds y_j's products with s_i, and with y_i, for i up to j. */
  private final double[][] ys;

  private final double[][] yy;

  /** The gradient's products with {@link #basis}. */
  private double[] withG = {};

  private int oldest;
  private int count;

  LimitedMemoryBfgs(Workspace workspace, PreconditionerState preconditioner, int capacity) {
    this.workspace = workspace;
    this.preconditioner = preconditioner;
    this.capacity = capacity;
    ring = new LazyVectors(workspace);
    work = new LazyVectors(workspace);
    ys = new double[capacity][capacity];
    yy = new double[capacity][capacity];
  }

  @Override
  public void learn(double step) {
    if (count == capacity) {
      dropOldest();
    }
    int j = count++;
    double[][] products = workspace.move(step, s(j), y(j), basis());
    withG = products[0];
    for (int i = 0; i <= j; i++) {
      ys[j][i] = products[1][2 * i];
      yy[j][i] = products[1][2 * i + 1];
    }
  }

  @Override
  public void skip(double step) {
    workspace.move(step);
    withG = workspace.products(workspace.g(), basis());
  }

  @Override
  public Vector latestY() {
    return y(count - 1);
  }

  @Override
  public Combination descent(double scale) {
    double[] alpha = new double[count];
    for (int i = count - 1; i >= 0; i--) {
      double sq = withG[2 * i];
      for (int j = i + 1; j < count; j++) {
        sq -= alpha[j] * ys[j][i];
      }
      alpha[i] = sq / ys[i][i];
    }
    if (preconditioner.isActive()) {
      return preconditioned(alpha, scale);
    }
    Combination descent = addQ(new Combination(), -scale, alpha);
    double[] weights = SecondLoop.weights(alpha, ys, scale, productsOfQ(alpha));
    for (int i = 0; i < count; i++) {
      descent.plus(weights[i], s(i));
    }
    return descent;
  }

  /** Those of q = g - sum(alpha y) with each y. */
  private double[] productsOfQ(double[] alpha) {
    double[] yq = new double[count];
    for (int i = 0; i < count; i++) {
      yq[i] = withG[2 * i + 1];
      for (int j = 0; j < count; j++) {
        yq[i] -= alpha[j] * yy[Math.max(i, j)][Math.min(i, j)];
      }
    }
    return yq;
  }

  /** In place of q there is r, the inverse of M times q, which has to be formed. */
  private Combination preconditioned(double[] alpha, double scale) {
    Vector q = work.get(0);
    Vector r = work.get(1);
    addQ(new Combination(), 1, alpha).into(workspace, q);
    preconditioner.apply(q, r);
    var allS = new ArrayList<Vector>();
    var allY = new ArrayList<Vector>();
    for (int i = 0; i < count; i++) {
      allS.add(s(i));
      allY.add(y(i));
    }
    return Combination.of(new SecondLoop(r, allY, alpha, ys, scale), allS);
  }

  private Combination addQ(Combination sum, double weight, double[] alpha) {
    sum.plus(weight, workspace.g());
    for (int i = 0; i < count; i++) {
      sum.plus(-weight * alpha[i], y(i));
    }
    return sum;
  }

  @Override
  public void clear() {
    oldest = 0;
    count = 0;
  }

  @Override
  public void archive(Archive archive) {
    count = (int) Math.min(capacity, archive.count("pairs", count));
    for (int j = 0; j < count; j++) {
      archive.vector("s." + j, s(j));
      archive.vector("y." + j, y(j));
      for (int i = 0; i <= j; i++) {
        ys[j][i] = archive.number("ys." + j + "." + i, ys[j][i]);
        yy[j][i] = archive.number("yy." + j + "." + i, yy[j][i]);
      }
    }
  }

  private void dropOldest() {
    oldest = (oldest + 1) % capacity;
    count--;
    for (int j = 0; j < count; j++) {
      System.arraycopy(ys[j + 1], 1, ys[j], 0, j + 1);
      System.arraycopy(yy[j + 1], 1, yy[j], 0, j + 1);
    }
  }

  private List<Vector> basis() {
    var basis = new ArrayList<Vector>();
    for (int i = 0; i < count; i++) {
      basis.add(s(i));
      basis.add(y(i));
    }
    return basis;
  }

  private Vector s(int i) {
    return ring.get(2 * ((oldest + i) % capacity));
  }

  private Vector y(int i) {
    return ring.get(2 * ((oldest + i) % capacity) + 1);
  }
}
