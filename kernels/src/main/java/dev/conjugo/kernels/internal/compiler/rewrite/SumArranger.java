package dev.conjugo.kernels.internal.compiler.rewrite;

import dev.conjugo.kernels.internal.compiler.bind.BoundFormula;
import dev.conjugo.kernels.internal.compiler.bind.Context;
import dev.conjugo.kernels.internal.compiler.bind.SumForms;
import dev.conjugo.kernels.internal.compiler.layout.StructureReport;
import dev.conjugo.kernels.internal.compiler.syntax.Limits;
import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.Linear;
import dev.conjugo.kernels.internal.ir.Op;
import dev.conjugo.kernels.internal.ir.Printer;
import dev.conjugo.kernels.internal.ir.Program;
import dev.conjugo.kernels.internal.ir.Rewriter;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;

/** Rearranges the global sums of a formula so that as many as possible are {@link Lattice}s. */
public final class SumArranger {
  private final Context context;
  private final StructureReport report = new StructureReport();
  private final Map<Expr, Optional<Lattice>> lattices = new HashMap<>();
  private final Set<Expr> settled = new HashSet<>();
  private final Rewriter rewriter;

  /** Beside products of matrices, a sum over all entries of one must not make x a grid. */
  private final boolean flattens;

  /** How often the sums around the present one have been written out. */
  private double copies = 1;

  private SumArranger(BoundFormula formula) {
    context = formula.context();
    flattens = formula.value().contains(new SumForms(context)::staysLoop);
    context.notes.forEach(report::add);
    rewriter = new Rewriter(node -> !settled.contains(node), this::arrangeNode);
  }

  /** A formula's value and the sides of its poles, and the lattices of their global sums. */
  public record Arranged(
      BoundFormula formula,
      Expr value,
      Expr sides,
      Function<Expr, Optional<Lattice>> lattices,
      StructureReport report)
      implements Program {
    @Override
    public void print(Printer out) {
      formula.with(value).print(out);
    }
  }

  public static Arranged arrange(BoundFormula formula) {
    return arrange(formula, formula.sidesOfPoles());
  }

  public static Arranged arrange(BoundFormula formula, Expr sidesOfPoles) {
    var arranger = new SumArranger(formula);
    Expr value = arranger.rewriter.apply(formula.value());
    Expr sides = arranger.rewriter.apply(sidesOfPoles);
    return new Arranged(formula, value, sides, arranger::lattice, arranger.report);
  }

  /** The lattice of a global sum in an arranged expression, unless it needs tables. */
  private Optional<Lattice> lattice(Expr sum) {
    return lattices.computeIfAbsent(
        sum, unused -> sum.op() == Op.SUM ? Lattice.of(sum, context) : Optional.empty());
  }

  private Expr arrangeNode(Expr sum) {
    if (!SumNodes.isGlobal(sum, context) || settled.contains(sum)) {
      return sum;
    }
    if (!SumNodes.hasFixedBounds(sum)) {
      return arrangeNode(SumNodes.withFoldedBounds(sum, context));
    }
    if (sum.op() == Op.LARGEST) {
      return sum;
    }
    if (SumNodes.count(sum) == 0) {
      return sum.constant(0);
    }
    List<Expr> parts = split(sum, false);
    if (allFuse(parts)) {
      return total(sum, parts);
    }
    Expr flat = sum.withTerm(rewriter.apply(Unroller.inner(sum.term(), context)));
    if (!flat.equals(sum)) {
      report.add("short inner sums: written out term by term");
    }
    for (boolean everyAddend : new boolean[] {false, true}) {
      parts = split(flat, everyAddend);
      if (allFuse(parts)) {
        return total(sum, parts);
      }
    }
    double count = SumNodes.count(sum);
    boolean unrolls =
        SumNodes.hasInner(flat.term(), context) && copies * count <= Unroller.MOST_TERMS;
    Expr unrolled = unrolls ? Unroller.unroll(flat, context) : flat;
    if (unrolled.equals(flat)) {
      return total(sum, List.of(flat));
    }
    copies *= count;
    Expr arranged = rewriter.apply(unrolled);
    copies /= count;
    return arranged;
  }

  private boolean allFuse(List<Expr> parts) {
    return parts.stream()
        .allMatch(sum -> SumNodes.isGlobal(sum, context) && lattice(sum).isPresent());
  }

  private Expr total(Expr sum, List<Expr> parts) {
    settled.addAll(parts);
    return parts.stream().reduce(sum.constant(0), Expr::plus);
  }

  /** One sum in place of a nest that goes through all its arrays in order, and else the nest. */
  private Expr flattened(Expr sum) {
    Expr inner = sum.term();
    if (!flattens || inner.op() != Op.SUM || !SumNodes.hasFixedBounds(inner)) {
      return sum;
    }
    double width = SumNodes.count(inner);
    Set<Expr> variables = Set.of(sum.variable(), inner.variable());
    for (Expr leaf : inner.term().nodes(node -> node.op().isArithmetic())) {
      Linear index =
          leaf.op() == Op.READ && leaf.operands().size() == 1 ? Linear.of(leaf.operand(0)) : null;
      boolean inOrder =
          index != null
              && index.isWholeAffine()
              && index.coefficient(sum.variable()) == width * index.coefficient(inner.variable());
      if (!leaf.op().isArithmetic()
          && !inOrder
          && !Collections.disjoint(variables, context.freeVariables(leaf))) {
        return sum;
      }
    }
    Expr last = inner.first().plus(width * SumNodes.count(sum) - 1);
    Expr term =
        Rewriter.replacing(Map.of(sum.variable(), sum.first(), inner.variable(), sum.variable()))
            .apply(inner.term());
    return last.value() < Limits.UNKNOWNS
        ? sum.graph().sum(sum.slot(), inner.first(), last, term)
        : sum;
  }

  /** Sums that add up to this one, with each addend that is an inner sum in a nest of its own. */
  private List<Expr> split(Expr sum, boolean everyAddend) {
    Linear addends = Linear.of(sum.term());
    Expr rest = sum.constant(addends.constant());
    var parts = new ArrayList<Expr>();
    for (Map.Entry<Expr, Double> addend : addends.atoms().entrySet()) {
      Expr inner = absorbFactor(addend.getKey());
      if (SumNodes.isInner(inner, context) && SumNodes.hasFixedBounds(inner)) {
        Expr scaled = inner.withTerm(inner.term().times(addend.getValue()));
        split(scaled, everyAddend).forEach(nest -> parts.add(flattened(sum.withTerm(nest))));
      } else if (everyAddend) {
        parts.add(sum.withTerm(addend.getKey().times(addend.getValue())));
      } else {
        rest = rest.plus(addend.getKey().times(addend.getValue()));
      }
    }
    if (parts.isEmpty()) {
      return List.of(sum);
    }
    if (!rest.is(0)) {
      parts.add(sum.withTerm(rest));
    }
    return parts;
  }

  /** Moves the factor of w*sum(...) or sum(...)/w inside the sum. */
  private Expr absorbFactor(Expr addend) {
    int sides = addend.op() == Op.MUL ? 2 : addend.op() == Op.DIV ? 1 : 0;
    for (int side = 0; side < sides; side++) {
      Expr sum = addend.operand(side);
      Expr factor = addend.operand(1 - side);
      if (SumNodes.isInner(sum, context) && !SumNodes.hasInner(factor, context)) {
        return sum.withTerm(sum.term().apply(addend.op(), factor));
      }
    }
    return addend;
  }
}
