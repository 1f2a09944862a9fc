package dev.conjugo.kernels.internal.compiler.syntax;

import dev.conjugo.kernels.internal.compiler.syntax.Syntax.Declaration;
import dev.conjugo.kernels.internal.compiler.syntax.Syntax.Form;
import dev.conjugo.kernels.internal.compiler.syntax.Syntax.Use;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Tells the unknown from its bounds in each entry of an {@code over} clause. */
record Declarations(Set<String> defined, Set<String> used) {
  /** One to three expressions as they were written, joined by {@code <=} if rising. */
  record Entry(List<Syntax> parts, boolean rising) {}

  /** With {@code over}, these three have no fixed meaning. */
  private static final Set<String> RELEASED = Set.of("x", "n", "pi");

  Map<String, Declaration> read(List<Entry> entries) {
    var unknowns = new LinkedHashMap<String, Declaration>();
    for (Entry entry : entries) {
      List<Syntax> parts = entry.parts();
      boolean second = parts.size() == 2 && likelihood(parts.get(1)) > likelihood(parts.get(0));
      int at = second || parts.size() == 3 ? 1 : 0;
      Syntax before = at == 1 ? parts.get(0) : null;
      Syntax after = at + 1 < parts.size() ? parts.get(at + 1) : null;
      Use use = checked(parts.get(at));
      var declaration =
          entry.rising()
              ? new Declaration(use, before, after)
              : new Declaration(use, after, before);
      if (unknowns.put(use.name(), declaration) != null) {
        throw use.error("'%s' is declared twice.", use.name());
      }
    }
    return unknowns;
  }

  /** In a <= b, the unknown is the name that is used, or else the one with a shape, or else a. */
  private int likelihood(Syntax part) {
    return part instanceof Use use && use.form() != Form.CALLED && !defined.contains(use.name())
        ? 1 + (used.contains(use.name()) ? 2 : 0) + (use.form() == Form.INDEXED ? 1 : 0)
        : 0;
  }

  private Use checked(Syntax part) {
    if (!(part instanceof Use use) || use.form() == Form.CALLED) {
      throw part.error("Expected an unknown, such as rate or u[p, p].");
    } else if (defined.contains(use.name())) {
      throw use.error("'%s' is both an unknown and a definition.", use.name());
    } else if (Functions.isReserved(use.name()) && !RELEASED.contains(use.name())) {
      throw use.error("'%s' is part of the language; choose another name.", use.name());
    } else if (use.arguments().size() > Limits.ARGUMENTS) {
      throw use.error("An unknown takes at most %s indices.", Limits.ARGUMENTS);
    }
    return (Use) part;
  }
}
