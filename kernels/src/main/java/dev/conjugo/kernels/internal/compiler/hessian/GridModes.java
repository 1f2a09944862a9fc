package dev.conjugo.kernels.internal.compiler.hessian;

import dev.conjugo.kernels.internal.compiler.autodiff.Term;
import dev.conjugo.kernels.internal.compiler.layout.Storage;
import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.Linear;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;

/**
 * Tells whether a formula on a grid has smooth modes of low energy that a stencil of links would
 * lack.
 */
final class GridModes {
  private static final double ROUNDING = 1e-12;

  private GridModes() {}

  /** Judged by the largest terms that read several nodes, which are the grid's interior. */
  static boolean occurIn(List<Term> all, Storage storage) {
    List<Term> terms = all.stream().filter(term -> spanNodes(term.slopes().keySet())).toList();
    long largest = terms.stream().mapToLong(term -> term.piece.box().size()).max().orElse(0);
    List<Addend> links =
        terms.stream()
            .filter(term -> 2 * term.piece.box().size() > largest)
            .flatMap(term -> Addend.of(term, storage).stream())
            .filter(addend -> spanNodes(addend.inputs()))
            .toList();
    return isSolid(links) || links.stream().anyMatch(addend -> bends(addend.core()));
  }

  private static boolean spanNodes(Collection<Expr> reads) {
    return reads.stream().map(Expr::offset).distinct().count() > 1;
  }

  /** Whether its links mix fields, and read each as differences, at two nodes or more. */
  private static boolean isSolid(List<Addend> links) {
    List<Collection<Long>> reads =
        links.stream()
            .map(
                addend ->
                    addend.inputs().stream()
                        .collect(Collectors.groupingBy(Expr::slot, Collectors.counting()))
                        .values())
            .toList();
    return reads.stream().anyMatch(fields -> fields.size() > 1)
        && reads.stream().noneMatch(fields -> fields.contains(1L));
  }

  /** Whether it has a second difference: a sum of reads that is 0 for any linear field. */
  private static boolean bends(Expr core) {
    return core.nodes().stream()
        .filter(node -> !Linear.isLinear(node))
        .flatMap(node -> node.operands().stream())
        .distinct()
        .filter(Linear::isLinear)
        .map(sum -> Linear.of(sum).atoms())
        .anyMatch(
            atoms ->
                atoms.size() > 2
                    && atoms.keySet().stream().allMatch(Storage::loadsPlane)
                    && atoms.keySet().stream().map(Expr::slot).distinct().count() == 1
                    && cancel(atoms, read -> 1)
                    && cancel(atoms, Expr::offset));
  }

  private static boolean cancel(Map<Expr, Double> atoms, ToDoubleFunction<Expr> field) {
    double[] terms =
        atoms.entrySet().stream()
            .mapToDouble(atom -> atom.getValue() * field.applyAsDouble(atom.getKey()))
            .toArray();
    return Math.abs(Arrays.stream(terms).sum())
        <= ROUNDING * Arrays.stream(terms).map(Math::abs).sum();
  }
}
