package dev.conjugo.kernels.internal.numerics.workspace;

import dev.conjugo.kernels.internal.compiler.Plan;
import dev.conjugo.kernels.internal.compiler.autodiff.Opaque;
import dev.conjugo.kernels.internal.ir.Blocks;
import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.Lists;
import dev.conjugo.kernels.internal.ir.Loop;
import dev.conjugo.kernels.internal.ir.MatrixVector;
import dev.conjugo.kernels.internal.ir.Op;
import dev.conjugo.kernels.internal.ir.Screened;
import dev.conjugo.kernels.internal.ir.Step;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The products A x and A' r of a plan in which each column of A belongs to one variable. A variable
 * that a bound or a penalty holds at 0 then needs neither; see {@link Screened}.
 */
record ColumnProducts(MatrixVector forward, MatrixVector backward) {
  /** With fewer, the passes over x would outweigh what is spared. */
  private static final int FEWEST_ROWS = 64;

  private static final int FEWEST_COLUMNS = 256;

  /** Those with the largest matrix, if there are any. */
  static Optional<ColumnProducts> of(Plan plan) {
    Plan.Gradient gradient = plan.gradient();
    List<Step> steps = plan.tape().has(Opaque.class) ? List.of() : apart(gradient.prelude());
    return pairs(steps)
        .filter(pair -> plan.storage().isConstant(pair.forward.matrix()))
        .filter(
            pair -> pair.forward.sums() >= FEWEST_ROWS && pair.forward.terms() >= FEWEST_COLUMNS)
        .filter(pair -> pair.feedsOnly(steps, gradient.body()))
        .max(Comparator.comparingLong(pair -> (long) pair.forward.sums() * pair.forward.terms()));
  }

  /** Blocks need not run as blocks, unless they have transient arrays. */
  private static List<Step> apart(List<Step> steps) {
    return Lists.flatMap(
        steps,
        step ->
            step instanceof Blocks blocks && blocks.transients().isEmpty()
                ? blocks.steps()
                : List.of(step));
  }

  private static Stream<ColumnProducts> pairs(List<Step> steps) {
    List<MatrixVector> products =
        steps.stream().flatMap(step -> MatrixVector.of(step).stream()).toList();
    return IntStream.range(0, products.size())
        .boxed()
        .flatMap(
            k ->
                products.stream()
                    .skip(k + 1L)
                    .filter(products.get(k)::isTransposeOf)
                    .map(later -> new ColumnProducts(products.get(k), later)));
  }

  /** Whether each entry of A' r goes to one entry of the gradient, and to nothing else. */
  private boolean feedsOnly(List<Step> prelude, List<Loop> body) {
    List<Step> later = prelude.subList(prelude.indexOf(backward.step()) + 1, prelude.size());
    boolean unread =
        later.stream()
                .allMatch(step -> step instanceof Step.Sweep || step instanceof Step.Contraction)
            && reads(Lists.flatMap(Lists.flatMap(later, Step::loops), Loop::outputs)).isEmpty();
    var links = new HashSet<List<Object>>();
    for (Loop loop : body) {
      unread &= reads(loop.reductions().stream().map(Loop.Reduction::value).toList()).isEmpty();
      for (Loop.Store entry : loop.stores()) {
        for (Expr read : reads(List.of(entry.value()))) {
          unread &= read.op() == Op.LOAD && read.address().hasStridesOf(entry.address());
          links.add(List.of(entry.array(), read.offset() - entry.address().offset()));
        }
      }
    }
    return unread && links.size() == 1;
  }

  /** Their reads of A' r. */
  List<Expr> reads(List<Expr> values) {
    return Expr.reachable(values).stream()
        .filter(node -> node.is(Op.LOAD, Op.PICK, Op.GATHER) && node.slot() == backward.target())
        .toList();
  }

  /** An evaluation, whose last steps find the gradient. */
  List<Step> screened(List<Step> prelude, Screened.Test test, List<Step> last) {
    List<Step> whole = Lists.concat(prelude, last);
    List<Step> steps = apart(prelude);
    return within(steps)
        .map(own -> own.screened(whole, steps, steps.size(), Optional.of(test), last))
        .orElse(whole);
  }

  /** A product with the Hessian, whose entries for held variables go unused. */
  List<Step> screened(List<Step> whole) {
    List<Step> steps = apart(whole);
    return within(steps)
        .map(
            own -> {
              int end = steps.indexOf(own.backward.step()) + 1;
              return own.screened(
                  whole, steps, end, Optional.empty(), steps.subList(end, steps.size()));
            })
        .orElse(whole);
  }

  private List<Step> screened(
      List<Step> whole, List<Step> steps, int end, Optional<Screened.Test> test, List<Step> after) {
    int first = steps.indexOf(forward.step());
    var between = new ArrayList<>(steps.subList(first + 1, end));
    between.remove(backward.step());
    return List.of(
        new Screened(whole, steps.subList(0, first), forward, between, backward, test, after));
  }

  /** The products of other steps with the same matrix, if there are just two. */
  private Optional<ColumnProducts> within(List<Step> steps) {
    List<ColumnProducts> same =
        pairs(steps).filter(pair -> pair.backward.isTransposeOf(forward)).toList();
    return same.size() == 1 ? Optional.of(same.get(0)) : Optional.empty();
  }
}
