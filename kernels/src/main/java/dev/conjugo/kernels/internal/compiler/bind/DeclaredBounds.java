package dev.conjugo.kernels.internal.compiler.bind;

import dev.conjugo.kernels.internal.compiler.syntax.Syntax.Declaration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;

/** The bounds of an {@code over} clause: each is one value for all variables, or one for each. */
@SuppressWarnings("ArrayRecordComponent") // Too large to copy, and never compared.
public record DeclaredBounds(double[] lower, double[] upper) {
  static DeclaredBounds of(Collection<Declaration> unknowns, Binder binder) {
    var lower = new ArrayList<double[]>();
    var upper = new ArrayList<double[]>();
    for (Declaration each : unknowns) {
      lower.add(binder.bound(each.unknown(), each.lower(), Double.NEGATIVE_INFINITY));
      upper.add(binder.bound(each.unknown(), each.upper(), Double.POSITIVE_INFINITY));
    }
    return new DeclaredBounds(joined(lower, binder.blocks()), joined(upper, binder.blocks()));
  }

  private static double[] joined(List<double[]> parts, List<Block> blocks) {
    if (parts.stream().allMatch(part -> part.length == 1 && part[0] == parts.get(0)[0])) {
      return parts.get(0);
    }
    double[] values = new double[blocks.stream().mapToInt(Block::size).sum()];
    for (int k = 0; k < parts.size(); k++) {
      int first = blocks.get(k).offset();
      Arrays.fill(values, first, first + blocks.get(k).size(), parts.get(k)[0]);
      System.arraycopy(parts.get(k), 0, values, first, parts.get(k).length);
    }
    return values;
  }
}
