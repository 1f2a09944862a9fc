package dev.conjugo.selftest.internal;

import java.util.List;

/**
 * Work too large for one trip of a grid-stride loop. A GPU's grid has 2048 threads for each
 * multiprocessor, which makes 270,336 on an H100.
 */
final class LargeChecks {
  private static final int WIDTH = 1001;
  private static final int HEIGHT = 601;
  private static final int N = WIDTH * HEIGHT;

  private LargeChecks() {}

  static List<Check> all() {
    return List.of(
        new Check(
            "a stencil on a large grid",
            engine -> GridChecks.stencil(engine, new int[] {WIDTH, HEIGHT, 1})),
        new Check("long running sums", engine -> StepChecks.scans(engine, N)),
        new Check("products with many rows", engine -> SparseChecks.products(engine, N)),
        new Check("a long band", engine -> BandChecks.definite(engine, 1, 5 * N)),
        new Check(
            "multigrid on a large grid",
            engine -> SequenceChecks.multigrid(engine, WIDTH, HEIGHT)));
  }
}
