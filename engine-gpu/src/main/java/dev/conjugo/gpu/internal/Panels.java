package dev.conjugo.gpu.internal;

import static dev.conjugo.kernels.internal.engine.OneBlock.PANEL;

import dev.conjugo.gpu.internal.Stage.Task;
import dev.conjugo.kernels.internal.data.EnvelopeFactor;
import java.util.List;

/**
 * The inverse of a factor L as a product of panels, for substitution.cu. A panel is a dense matrix
 * that gives some rows of y = L^-1 r at once, from the y before them and their own r. So a solve
 * has one stage for each panel, where substitution has one for each row.
 */
final class Panels {
  private static final String SOURCE = Kernel.resource("substitution.cu");

  /** The entries of a sector, at which every row of a panel starts. */
  private static final int ALIGNMENT = 4;

  private final EnvelopeFactor factor;

  /** The columns of each panel, the last of which is that of its last row. */
  private final int[] widths;

  /** Panel after panel, each row by row. */
  private final double[] entries;

  Panels(EnvelopeFactor factor) {
    this.factor = factor;
    double[][] rows = factor.rows();
    widths = new int[(rows.length + PANEL - 1) / PANEL];
    long columns = 0;
    for (int panel = 0; panel < widths.length; panel++) {
      int first = panel * PANEL;
      for (int i = first, end = Math.min(rows.length, first + PANEL); i < end; i++) {
        first = Math.min(first, i - rows[i].length);
      }
      widths[panel] = (panel + 1) * PANEL - first / ALIGNMENT * ALIGNMENT;
      columns += widths[panel];
    }
    entries = new double[Math.toIntExact(PANEL * columns)];
    for (int panel = 0, start = 0; panel < widths.length; start += PANEL * widths[panel++]) {
      invert(panel * PANEL, widths[panel], start);
    }
  }

  int paddedRows() {
    return PANEL * widths.length;
  }

  Task task(int source, int target, DeviceTables.Lease tables) {
    return new Task(
        SOURCE,
        List.of(
            Field.startOf(source),
            Field.startOf(target),
            new Field.Scratch(),
            Field.of(factor.size()),
            Field.startOf(tables.of(widths)),
            Field.startOf(tables.of(entries)),
            Field.startOf(tables.of(factor.inversePivots()))));
  }

  /** Writes y[i] = r[i] - sum of L[i, j] y[j], with each y[j] of this panel put in from its row. */
  private void invert(int top, int width, int start) {
    int left = top + PANEL - width;
    for (int i = top; i < Math.min(factor.size(), top + PANEL); i++) {
      double[] row = factor.rows()[i];
      int own = start + (i - top) * width;
      entries[own + i - left] = 1;
      for (int j = i - row.length; j < i; j++) {
        double multiplier = row[j - i + row.length];
        if (j < top) {
          entries[own + j - left] -= multiplier;
        } else {
          for (int k = 0, other = start + (j - top) * width; k <= j - left; k++) {
            entries[own + k] -= multiplier * entries[other + k];
          }
        }
      }
    }
  }
}
