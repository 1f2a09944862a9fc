package dev.conjugo.kernels.internal.numerics.preconditioner;

import dev.conjugo.kernels.internal.compiler.hessian.BandPlusLowRank;
import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.Graph;
import dev.conjugo.kernels.internal.ir.Op;
import java.util.Collection;
import java.util.List;
import java.util.Map;

/**
 * How a Hessian is made positive definite, row by row. A pivot is replaced by its magnitude, and
 * raised until the step it gives is within reach of x. Millions of rows share one line search, so
 * without that limit the flattest row would set the step for all.
 *
 * @param limited false for a quadratic, whose model holds at any distance
 */
record Pivots(Safeguards safeguards, boolean limited, boolean inBlocks) {
  /** A pivot this far below its diagonal entry is rounding error. */
  private static final double NOISE = 1e-14;

  private static final double TINY = 1e-30;

  /** The least pivot for a row with this diagonal entry, gradient and x. */
  Expr floor(Expr diagonal, Expr g, Expr x) {
    Expr floor = diagonal.apply(Op.ABS).times(NOISE).plus(TINY);
    return limited ? larger(floor, g.apply(Op.ABS).over(reach(x))) : floor;
  }

  /** A diagonal entry raised, if need be, until it outweighs the rest of its row. */
  Expr dominant(Expr diagonal, Collection<Expr> others) {
    Expr weight = diagonal.graph().constant(0);
    for (Expr other : others) {
      weight = weight.plus(other.apply(Op.ABS));
    }
    return larger(diagonal.apply(Op.ABS), weight.times(safeguards.dominance()));
  }

  /** The inverse of one block times v, by L D L' written out; the lists run over the planes. */
  Expr[] solve(Map<Integer, Expr> block, List<Expr> g, List<Expr> x, List<Expr> v) {
    int size = v.size();
    Expr[][] a = lowerTriangle(block, size);
    Expr[] residual = g.toArray(new Expr[0]);
    Expr[] z = v.toArray(new Expr[0]);
    for (int j = 0; j < size; j++) {
      Expr inverse =
          inversePivot(
              a[j][j],
              block.getOrDefault(BandPlusLowRank.blockEntry(j, j), a[j][j]),
              residual[j],
              x.get(j));
      for (int i = size - 1; i > j; i--) {
        Expr multiplier = a[i][j].times(inverse);
        for (int m = j + 1; m <= i; m++) {
          a[i][m] = a[i][m].minus(multiplier.times(a[m][j]));
        }
        residual[i] = residual[i].minus(multiplier.times(residual[j]));
        z[i] = z[i].minus(multiplier.times(z[j]));
        a[i][j] = multiplier;
      }
      z[j] = z[j].times(inverse);
    }
    for (int j = size - 2; j >= 0; j--) {
      for (int i = j + 1; i < size; i++) {
        z[j] = z[j].minus(a[i][j].times(z[i]));
      }
    }
    return z;
  }

  /** 0 if a block is positive definite, and else 1. */
  static Expr doubt(Map<Integer, Expr> block, int size) {
    Expr[][] a = lowerTriangle(block, size);
    Expr zero = a[0][0].graph().constant(0);
    Expr doubt = zero;
    for (int j = 0; j < size; j++) {
      doubt = zero.apply(Op.LESS, a[j][j]).select(doubt, zero.plus(1));
      for (int i = j + 1; i < size; i++) {
        for (int m = j + 1; m <= i; m++) {
          a[i][m] = a[i][m].minus(a[i][j].over(a[j][j]).times(a[m][j]));
        }
      }
    }
    return doubt;
  }

  private static Expr[][] lowerTriangle(Map<Integer, Expr> block, int size) {
    Graph graph = block.values().iterator().next().graph();
    Expr[][] a = new Expr[size][size];
    for (int i = 0; i < size; i++) {
      for (int j = 0; j <= i; j++) {
        a[i][j] = block.getOrDefault(BandPlusLowRank.blockEntry(i, j), graph.constant(0));
      }
    }
    return a;
  }

  /** One over the larger of the pivot's magnitude and its floor, with a single division. */
  private Expr inversePivot(Expr pivot, Expr diagonal, Expr g, Expr x) {
    Expr magnitude = pivot.apply(Op.ABS);
    Expr safe =
        (pivot.equals(diagonal)
                ? magnitude
                : larger(magnitude, diagonal.apply(Op.ABS).times(NOISE)))
            .plus(TINY);
    return limited
        ? reach(x).over(larger(safe.times(reach(x)), g.apply(Op.ABS)))
        : x.graph().constant(1).over(safe);
  }

  private Expr reach(Expr x) {
    return x.apply(Op.ABS).plus(1).times(safeguards.reach() / (inBlocks ? 2 : 1));
  }

  private static Expr larger(Expr a, Expr b) {
    return a.apply(Op.LESS, b).select(b, a);
  }
}
