"""Writes Coefficients.java. It needs mpmath; run `mvn spotless:apply` afterwards.

Each polynomial interpolates its function at Chebyshev points, which is nearly the best fit.
The largest error of each fit goes to the terminal.
"""

from pathlib import Path

from mpmath import asin, atan, atanh, chebyfit, cos, erf, erfc, exp, expm1, floor, log, loggamma
from mpmath import mp, mpf, pi, sin, sqrt, tan

TARGET = Path(__file__).parent / "../java/dev/conjugo/kernels/internal/ir/Coefficients.java"
mp.prec = 1400

HALF_LN_2 = 0.3466
LARGEST_S = 0.1716  # (sqrt(2) - 1)/(sqrt(2) + 1)
EIGHTH_TURN = 0.7856


def around_zero(function, radius):
    return function, [-radius, radius]


def in_square(function, radius):
    return lambda z: function(sqrt(z)), [0, radius**2]


def scaled_erfc(q):
    t = 4 * (1 + q) / (1 - q)
    return (1 + 2 * t) * exp(t * t) * erfc(t) - 1


# The name, what it approximates, the number of coefficients, the function and its range.
POLYNOMIALS = [
    ("EXP", "(exp(r) - 1 - r)/r^2, for |r| up to log(2)/2", 10,
     around_zero(lambda r: (expm1(r) - r) / r**2, HALF_LN_2)),
    ("LOG", "(2 atanh(s) - 2 s)/s^3 in s^2, for |s| up to 0.1716", 7,
     in_square(lambda s: (2 * atanh(s) - 2 * s) / s**3, LARGEST_S)),
    ("WIDE_LOG", "(2 atanh(s) - 2 s - 2 s^3/3)/s^5, likewise", 8,
     in_square(lambda s: (2 * atanh(s) - 2 * s - 2 * s**3 / 3) / s**5, LARGEST_S)),
    ("SIN", "(sin(r) - r)/r^3 in r^2, for |r| up to pi/4", 6,
     in_square(lambda r: (sin(r) - r) / r**3, EIGHTH_TURN)),
    ("COS", "(cos(r) - 1 + r^2/2)/r^4, likewise", 6,
     in_square(lambda r: (cos(r) - 1 + r**2 / 2) / r**4, EIGHTH_TURN)),
    ("TAN", "(tan(r) - r)/r^3, likewise", 15,
     in_square(lambda r: (tan(r) - r) / r**3, EIGHTH_TURN)),
    ("ATAN", "(atan(u) - u)/u^3 in u^2, for |u| up to 0.56", 14,
     in_square(lambda u: (atan(u) - u) / u**3, 0.56)),
    ("ASIN", "(asin(t) - t)/t^3 in t^2, for |t| up to 1/2", 13,
     in_square(lambda t: (asin(t) - t) / t**3, 0.5)),
    ("ERF", "erf(t)/t in t^2, for |t| up to 1", 13,
     in_square(lambda t: erf(t) / t, 1)),
    ("SCALED_ERFC", "(1 + 2 t) exp(t^2) erfc(t) - 1 in q = (t - 4)/(t + 4), for t from 0 up", 24,
     around_zero(scaled_erfc, 1 - mpf(10) ** -20)),
    ("LGAMMA", "lgamma(2 + s)/s, for |s| up to 1/2", 20,
     around_zero(lambda s: loggamma(2 + s) / s, 0.5)),
]

# Each becomes a sum of so many doubles.
NUMBERS = [
    ("LN_2", "log(2)", 2, log(2)),
    ("LOG2_E", "1/log(2)", 2, 1 / log(2)),
    ("LOG10_E", "1/log(10)", 2, 1 / log(10)),
    ("TWO_THIRDS", "2/3", 2, mpf(2) / 3),
    ("HALF_PI", "pi/2", 3, pi / 2),
]


def fit(name, count, function, interval):
    with mp.workdps(60):
        coefficients, error = chebyfit(mp.workprec(1400)(function), interval, count, error=True)
    print(f"{name}: {float(error):.1e}")
    return reversed(coefficients)


def parts(value, count):
    for _ in range(count):
        yield float(value)
        value -= float(value)


def digits(value, count):
    for _ in range(count):
        value *= 2**53
        yield floor(value)
        value -= floor(value)


def field(name, comment, values):
    numbers = ", ".join(repr(float(value)) for value in values)
    return f"  /** {comment}. */\n  static final double[] {name} = {{{numbers}}};\n\n"


fields = [field(name, text, fit(name, count, *what)) for name, text, count, what in POLYNOMIALS]
fields += [field(name, "The parts of " + text, parts(x, count)) for name, text, count, x in NUMBERS]
fields.append(field("TWO_OVER_PI", "The digits of 2/pi in base 2^53", digits(2 / pi, 23)))
TARGET.write_text(
    "package dev.conjugo.kernels.internal.ir;\n\n"
    "/** Written by src/main/python/coefficients.py. Polynomials start with their constant. */\n"
    "final class Coefficients {\n" + "".join(fields) + "  private Coefficients() {}\n}\n"
)
