package dev.conjugo.kernels.internal.compiler.autodiff;

import dev.conjugo.kernels.internal.ir.Box;
import dev.conjugo.kernels.internal.ir.Derivatives;
import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.Kinks;
import dev.conjugo.kernels.internal.ir.Piece;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Values that are functions of x, of arrays and of global sums, with their derivatives. The Hessian
 * of f is the sum of all terms' own second derivatives, each times its weight, and every form of it
 * is made from these.
 */
public final class Term {
  /** A weighted second derivative, with respect to two inputs. */
  public record Second(Expr a, Expr b, Expr value) {}

  public final Piece piece;

  /** The derivative of f with respect to the value at each point. */
  public final Expr weight;

  /** What the values are added to: a register, an array's first load, or for f a constant. */
  public final Expr result;

  /** Where the weight counts. A sum in a branch not taken has none, and its terms may be NaN. */
  private final Expr used;

  private final Tape tape;
  private @Nullable Map<Expr, Expr> slopes;
  private @Nullable Map<Expr, Map<Expr, Expr>> seconds;

  Term(Tape tape, Piece piece, Expr result, Expr weight, Expr used) {
    this.tape = tape;
    this.piece = piece;
    this.result = result;
    this.weight = weight;
    this.used = used;
  }

  public Term with(Expr value) {
    Piece other = piece.with(value);
    return other.equals(piece) ? this : new Term(tape, other, result, weight, used);
  }

  /** The same term in other coordinates. */
  public Term over(Box box, UnaryOperator<Expr> change) {
    return new Term(
        tape,
        new Piece(box, change.apply(piece.value())),
        result,
        change.apply(weight),
        change.apply(used));
  }

  /** Its share of the gradient, by input. */
  Map<Expr, Expr> partials() {
    return weighted(piece.value());
  }

  /** The derivatives of the value itself, with each kink taken from one side. */
  public Map<Expr, Expr> slopes() {
    slopes = slopes == null ? slopes(piece.value(), tape) : slopes;
    return slopes;
  }

  public static Map<Expr, Expr> slopes(Expr value, Tape tape) {
    Predicate<Expr> isInput = tape.storage()::changes;
    return Derivatives.of(Kinks.oneSided(value, isInput, tape.limits()::work), isInput);
  }

  /** The weighted second derivatives, by the one input and then by the other. */
  public Map<Expr, Map<Expr, Expr>> seconds() {
    if (seconds == null) {
      var rows = new LinkedHashMap<Expr, Map<Expr, Expr>>();
      for (Map.Entry<Expr, Expr> slope : slopes().entrySet()) {
        tape.limits().work(slope.getValue().nodes().size());
        rows.put(slope.getKey(), weighted(slope.getValue()));
      }
      rows.values().removeIf(Map::isEmpty);
      seconds = rows;
    }
    return seconds;
  }

  /** The same, one by one. */
  public List<Second> eachSecond() {
    var all = new ArrayList<Second>();
    seconds().forEach((a, row) -> row.forEach((b, value) -> all.add(new Second(a, b, value))));
    return all;
  }

  public boolean isQuadratic() {
    return seconds().values().stream().noneMatch(row -> tape.storage().changes(row.values()));
  }

  private Map<Expr, Expr> weighted(Expr value) {
    return Derivatives.of(value, tape.storage()::changes, weight, used);
  }
}
