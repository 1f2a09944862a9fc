package dev.conjugo.data.internal.input;

import org.jspecify.annotations.Nullable;

/**
 * The numbers wanted from a file.
 *
 * @param part a table's column, or a range or a list of columns, an array of an .npz file, {@code
 *     label}, or {@link #WHOLE}
 * @param name the name that the numbers will have, which picks a part when none was chosen
 */
public record Selection(
    @Nullable String part, @Nullable String name, boolean allowsInfinity, boolean asCategories) {
  /** Every cell of a table. */
  public static final String WHOLE = "*";

  public Selection(@Nullable String part, @Nullable String name) {
    this(part, name, false, false);
  }

  public boolean isWhole() {
    return part == null || part.equals(WHOLE);
  }
}
