package dev.conjugo.compare.internal.results;

/** The names that users give to methods and problems. */
public final class Labels {
  private Labels() {}

  /** Returns the name if it is one line of text, which keeps each run on one line of the CSV. */
  public static String checked(String kind, String name) {
    boolean printable =
        name.codePoints()
            .noneMatch(
                c -> Character.isISOControl(c) || Character.getType(c) == Character.SURROGATE);
    if (name.isBlank() || !printable) {
      throw new IllegalArgumentException(
          "The name of a " + kind + " must be one line of printable text, and not blank");
    }
    return name;
  }
}
