package dev.conjugo.kernels.internal.compiler.syntax;

import dev.conjugo.kernels.internal.compiler.syntax.Syntax.Declaration;
import dev.conjugo.kernels.internal.compiler.syntax.Syntax.Use;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Tells the unknown from its bounds in each entry of an {@code over} clause. */
public final class Declarations {
  /** One to three expressions as they were written, joined by {@code <=} if rising. */
  public record Entry(List<Syntax> parts, boolean rising) {}

  /** With {@code over}, these three have no fixed meaning. */
  private static final Set<String> RELEASED = Set.of("x", "n", "pi");

  private final Set<String> defined;
  private final Set<String> used;

  private Declarations(Set<String> defined, Set<String> used) {
    this.defined = defined;
    this.used = used;
  }

  /** By name, in their order. Takes the names that the formula defines, and those that it uses. */
  public static Map<String, Declaration> of(
      List<Entry> entries, Set<String> defined, Set<String> used) {
    var unknowns = new LinkedHashMap<String, Declaration>();
    for (Entry entry : entries) {
      Declaration declaration = new Declarations(defined, used).read(entry);
      Use unknown = declaration.unknown();
      if (unknowns.put(unknown.name(), declaration) != null) {
        throw unknown.span().error("'" + unknown.name() + "' is declared twice.");
      }
    }
    return unknowns;
  }

  private Declaration read(Entry entry) {
    List<Syntax> parts = entry.parts();
    int at =
        parts.size() == 3
                || (parts.size() == 2 && likelihood(parts.get(1)) > likelihood(parts.get(0)))
            ? 1
            : 0;
    Syntax before = at == 1 ? parts.get(0) : null;
    Syntax after = at + 1 < parts.size() ? parts.get(at + 1) : null;
    Use unknown = checked(parts.get(at));
    return entry.rising()
        ? new Declaration(unknown, before, after)
        : new Declaration(unknown, after, before);
  }

  /**
   * In a <= b, the unknown is the name that the formula uses, or else the one with a shape, or else
   * a.
   */
  private int likelihood(Syntax part) {
    if (!(part instanceof Use use)
        || use.form() == Syntax.Form.CALLED
        || defined.contains(use.name())) {
      return 0;
    }
    return 1 + (used.contains(use.name()) ? 2 : 0) + (use.form() == Syntax.Form.INDEXED ? 1 : 0);
  }

  private Use checked(Syntax part) {
    if (!(part instanceof Use use) || use.form() == Syntax.Form.CALLED) {
      throw part.span().error("Expected an unknown, such as rate or u[p, p].");
    }
    String name = "'" + use.name() + "'";
    if (defined.contains(use.name())) {
      throw use.span().error(name + " is both an unknown and a definition.");
    }
    if (Functions.isReserved(use.name()) && !RELEASED.contains(use.name())) {
      throw use.span().error(name + " is part of the language; choose another name.");
    }
    if (use.arguments().size() > Limits.ARGUMENTS) {
      throw use.span().error("An unknown takes at most " + Limits.ARGUMENTS + " indices.");
    }
    return use;
  }
}
