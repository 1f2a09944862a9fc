package dev.conjugo.kernels.internal.compiler.layout;

/**
 * Where a vector keeps each of n variables: in planes of equal length, one after another, so that a
 * term finds each of its variables in the same row of some plane.
 *
 * @param period the number of planes
 * @param interleaved whether the user's variables take turns, so that variable j, counted from 0,
 *     is in row {@code j / period} of plane {@code j % period}; if not, they come plane by plane
 */
public record Layout(int n, int period, boolean interleaved) {
  public static final int MAX_PERIOD = 16;

  /** The user's own order, in one plane. */
  public static Layout plain(int n) {
    return new Layout(n, 1, false);
  }

  public int rows(int plane) {
    return n / period + (plane < n % period ? 1 : 0);
  }

  /** The position of the plane's first row. */
  public int base(int plane) {
    return plane * (n / period) + Math.min(plane, n % period);
  }

  /** How many of the user's variables lie between one row of a plane and the next. */
  public int step() {
    return interleaved ? period : 1;
  }

  /** The plane of a variable, counted from 0. */
  public int plane(int variable) {
    return interleaved ? variable % period : variable / rows(0);
  }

  public int row(int variable) {
    return interleaved ? variable / period : variable % rows(0);
  }

  /** Arranges values from the user's order into planes. */
  public void scatter(double[] values, double[] planes) {
    copy(values, planes, true);
  }

  /** Arranges planes into the user's order. */
  public void gather(double[] planes, double[] values) {
    copy(planes, values, false);
  }

  private void copy(double[] from, double[] to, boolean intoPlanes) {
    if (!interleaved) {
      System.arraycopy(from, 0, to, 0, n);
    }
    for (int plane = 0; interleaved && plane < period; plane++) {
      for (int own = base(plane), users = plane, end = own + rows(plane);
          own < end;
          own++, users += period) {
        to[intoPlanes ? own : users] = from[intoPlanes ? users : own];
      }
    }
  }
}
