package dev.conjugo.kernels.internal.ir;

import static dev.conjugo.kernels.internal.ir.Arithmetic.fma;

/** A number of about twice the precision, as a double and a far smaller one (Dekker 1971). */
record Wide(Expr high, Expr low) {
  static Wide of(Expr like, double[] parts) {
    return new Wide(like.constant(parts[0]), like.constant(parts[1]));
  }

  static Wide of(Expr exact) {
    return new Wide(exact, exact.constant(0));
  }

  /** Exact, if the first is 0 or has no smaller exponent than the second. */
  static Wide sum(Expr larger, Expr smaller) {
    Expr high = larger.plus(smaller);
    return new Wide(high, larger.minus(high).plus(smaller));
  }

  /** The same order is needed here. */
  Wide plus(Wide smaller) {
    return sum(high, smaller.high).plusLow(low.plus(smaller.low));
  }

  /** For sizes in either order (Knuth 1969). */
  Wide plus(double number) {
    Expr total = high.plus(number);
    Expr own = total.plus(-number);
    return new Wide(total, high.minus(own).plus(own.minus(total).plus(number)).plus(low));
  }

  Wide plusLow(Expr tiny) {
    return new Wide(high, low.plus(tiny));
  }

  Wide times(Wide other) {
    Expr product = high.times(other.high);
    Expr error = fma(high, other.high, product.negate());
    return new Wide(product, addProduct(high, other.low, addProduct(other.high, low, error)));
  }

  Wide doubled() {
    return new Wide(high.times(2), low.times(2));
  }

  Wide over(Wide divisor) {
    Expr inverse = high.constant(1).over(divisor.high);
    Expr quotient = high.times(inverse);
    Expr remainder = fma(quotient.negate(), divisor.high, high).plus(low);
    return new Wide(quotient, addProduct(quotient.negate(), divisor.low, remainder).times(inverse));
  }

  Expr rounded() {
    return high.plus(low);
  }

  private static Expr addProduct(Expr a, Expr low, Expr sum) {
    return low.is(0) ? sum : fma(a, low, sum);
  }
}
