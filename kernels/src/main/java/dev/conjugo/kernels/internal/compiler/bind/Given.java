package dev.conjugo.kernels.internal.compiler.bind;

import dev.conjugo.kernels.internal.data.Data;
import java.util.Map;

/** What a formula is bound to. Its size n is 0 while that is not known. */
record Given(int n, Map<String, Double> parameters, Map<String, Data> data) {
  /** The shapes of the unknowns depend on n, which is not known. */
  static final class SizeNeeded extends RuntimeException {
    private static final long serialVersionUID = 1;
  }

  int size() {
    if (n == 0) {
      throw new SizeNeeded();
    }
    return n;
  }
}
