package dev.conjugo.data.internal.input;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.math.BigInteger;

/**
 * Turns decimal text into the nearest double. One product with a power of ten settles nearly every
 * number; the few that lie too close to a tie go to the JDK's parser, which is exact but slow.
 */
public final class DecimalParser {
  /** Below this, a significand has room for one more digit in 64 unsigned bits. */
  private static final long ROOM = 1_000_000_000_000_000_000L;

  private static final double[] EXACT_POWERS = {
    1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16,
    1e17, 1e18, 1e19, 1e20, 1e21, 1e22
  };

  /** Within these powers of ten, no significand overflows or becomes subnormal. */
  private static final int MOST_EXPONENT = 280;

  private int end;

  /** The value of the whole text, or NaN if it is not a number. */
  public static double parse(String text) {
    var decimal = new DecimalParser();
    double value = decimal.parse((text + " ").getBytes(ISO_8859_1), 0);
    return decimal.end == text.length() ? value : Double.NaN;
  }

  /** Just past the last number that was parsed. */
  public int end() {
    return end;
  }

  /** The number that begins here, or NaN. Some byte that is no part of it must follow it. */
  public double parse(byte[] text, int from) {
    boolean negative = text[from] == '-';
    int first = negative || text[from] == '+' ? from + 1 : from;
    int at = first;
    int point = -1;
    int dropped = 0;
    long significand = 0;
    for (; ; at++) {
      int digit = text[at] - '0';
      if (digit >= 0 && digit <= 9) {
        if (significand >= 0 && significand < ROOM) {
          significand = 10 * significand + digit;
        } else {
          dropped++;
        }
      } else if (text[at] == '.' && point < 0) {
        point = at;
      } else {
        break;
      }
    }
    end = at;
    if (at - first == (point < 0 ? 0 : 1)) {
      return Double.NaN;
    }
    long exponent = dropped - (point < 0 ? 0 : at - point - 1L) + exponent(text);
    double magnitude = round(significand, exponent, dropped > 0);
    if (Double.isNaN(magnitude)) {
      String digits = new String(text, first, end - first, ISO_8859_1);
      magnitude = Double.parseDouble(digits.replace('d', 'e').replace('D', 'e'));
    }
    return negative ? -magnitude : magnitude;
  }

  /** Passes over an exponent, which Fortran marks with D, if one follows the digits. */
  private long exponent(byte[] text) {
    int mark = text[end] | 0x20;
    if (mark != 'e' && mark != 'd') {
      return 0;
    }
    boolean negative = text[end + 1] == '-';
    long exponent = 0;
    for (int at = end + (negative || text[end + 1] == '+' ? 2 : 1);
        text[at] >= '0' && text[at] <= '9';
        end = ++at) {
      exponent = Math.min(10 * exponent + text[at] - '0', 1L << 40);
    }
    return negative ? -exponent : exponent;
  }

  /** The unsigned significand times 10^exponent, or NaN if 64 bits cannot tell how it rounds. */
  private static double round(long significand, long exponent, boolean truncated) {
    if (significand == 0) {
      return 0;
    }
    if (Math.abs(exponent) > MOST_EXPONENT) {
      return Double.NaN;
    }
    int power = (int) exponent;
    if (significand >>> 53 == 0 && Math.abs(power) < EXACT_POWERS.length) {
      // Both operands are exact, so the one operation rounds correctly (Clinger 1990).
      double exact = (double) significand;
      return power < 0 ? exact / EXACT_POWERS[-power] : exact * EXACT_POWERS[power];
    }
    int shift = Long.numberOfLeadingZeros(significand);
    long a = significand << shift;
    long b = Powers.BITS[power + MOST_EXPONENT];
    long product = Math.multiplyHigh(a, b) + a + b; // Unsigned, since both top bits are set.
    int spare = product < 0 ? 11 : 10;
    // Cutting the power and the product loses under 2 units, and cutting digits under 19 more.
    long belowTie = (1L << (spare - 1)) - (product & ((1L << spare) - 1));
    if (belowTie >= 0 && belowTie <= (truncated ? 21 : 2)) {
      return Double.NaN;
    }
    long bits = (product >>> spare) + (belowTie < 0 ? 1 : 0);
    int scale = Powers.SCALES[power + MOST_EXPONENT] + Long.SIZE + spare - shift;
    return (double) bits * Double.longBitsToDouble((scale + 1023L) << 52);
  }

  /** Each power of ten as its leading 64 bits, rounded down, times 2^scale. */
  private static final class Powers {
    static final long[] BITS = new long[2 * MOST_EXPONENT + 1];
    static final int[] SCALES = new int[BITS.length];

    static {
      int lift = 4 * MOST_EXPONENT + Long.SIZE;
      BigInteger power = BigInteger.TEN.pow(MOST_EXPONENT).shiftLeft(lift);
      for (int k = BITS.length - 1; k >= 0; k--, power = power.divide(BigInteger.TEN)) {
        int cut = power.bitLength() - Long.SIZE;
        BITS[k] = power.shiftRight(cut).longValue();
        SCALES[k] = cut - lift;
      }
    }

    private Powers() {}
  }
}
