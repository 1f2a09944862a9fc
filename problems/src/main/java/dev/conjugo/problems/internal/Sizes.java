package dev.conjugo.problems.internal;

/**
 * The numbers of variables that a problem takes: multiples of {@code step} within two bounds.
 *
 * @param square whether n must be {@code step} times a square, as on a grid of that many planes
 */
public record Sizes(int least, int most, int step, boolean square) {
  /**
   * Reads {@code >= 3}, {@code 1 to 9}, {@code even}, {@code multiple of 4}, {@code p^2}, {@code 4
   * p^2}, or a lone number for a fixed size.
   */
  static Sizes parse(String text) {
    String[] words = text.split(" ", 0);
    if (text.equals("even")) {
      return new Sizes(2, Integer.MAX_VALUE, 2, false);
    }
    if (text.endsWith("p^2")) {
      int planes = words.length == 1 ? 1 : Integer.parseInt(words[0]);
      return new Sizes(planes, Integer.MAX_VALUE, planes, true);
    }
    int number = Integer.parseInt(words[words.length - 1]);
    return switch (words[0]) {
      case ">=" -> new Sizes(number, Integer.MAX_VALUE, 1, false);
      case "multiple" -> new Sizes(number, Integer.MAX_VALUE, number, false);
      default -> new Sizes(Integer.parseInt(words[0]), number, 1, false);
    };
  }

  public boolean contains(int n) {
    return atMost(n) == n;
  }

  /** The valid size next below n, or the least one if there is none. */
  public int atMost(int n) {
    int steps = Math.max(least, Math.min(most, n)) / step;
    int side = (int) Math.sqrt(steps);
    return step * (square ? side * side : steps);
  }

  @Override
  public String toString() {
    if (least == most) {
      return "n = " + least;
    }
    if (square) {
      return "n = " + (step == 1 ? "" : step + " ") + "p^2 for a whole p";
    }
    return switch (step) {
      case 1 -> most == Integer.MAX_VALUE ? "n >= " + least : "n from " + least + " to " + most;
      case 2 -> "even n";
      default -> "n a multiple of " + step;
    };
  }
}
