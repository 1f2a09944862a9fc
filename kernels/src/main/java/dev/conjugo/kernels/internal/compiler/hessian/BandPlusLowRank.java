package dev.conjugo.kernels.internal.compiler.hessian;

import dev.conjugo.kernels.internal.compiler.layout.Layout;
import dev.conjugo.kernels.internal.ir.Loop;
import java.util.List;
import java.util.Optional;

/**
 * A formula's Hessian as B + V C V', where B is block diagonal or a narrow band and V has a few
 * columns. Like a {@link Plan} it is a template, and it reads the registers that the plan leaves.
 *
 * @param width the half-width of the band; 0 if B has one block for each row of the layout
 * @param exact whether no coupling was left out
 * @param constant whether the formula is quadratic
 * @param sums fills the registers of C, and some that {@code entries} reads
 * @param entries B; the array of a store is the signed distance from the diagonal for a band, and
 *     {@link #blockEntry} for blocks
 * @param columns V; the array of a store is a plane
 * @param couplings the entries of C, on one side of its diagonal
 * @param diagonal what terms that do not read x in step add to the diagonal of B
 */
public record BandPlusLowRank(
    int width,
    boolean exact,
    boolean constant,
    List<Loop> sums,
    List<Loop> entries,
    List<List<Loop>> columns,
    List<Coupling> couplings,
    Optional<Hessians.Computed> diagonal) {
  /** How many registers after the plan's own it may use. */
  public static final int REGISTERS = 128;

  /** The register that holds an entry of C. */
  public record Coupling(int row, int column, int register) {}

  /** The number of the entry of a block that couples plane a to a plane b no later than it. */
  public static int blockEntry(int a, int b) {
    return a * Layout.MAX_PERIOD + b;
  }
}
