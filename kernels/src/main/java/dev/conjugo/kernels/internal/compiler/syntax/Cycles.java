package dev.conjugo.kernels.internal.compiler.syntax;

import static java.util.Objects.requireNonNull;

import dev.conjugo.kernels.internal.compiler.syntax.Syntax.Definition;
import dev.conjugo.kernels.internal.ir.Lists;
import dev.conjugo.kernels.internal.ir.Memo;
import java.util.ArrayDeque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Finds the definitions that use themselves, directly or through each other. */
public final class Cycles {
  /**
   * The definitions that each uses, and those that use it. Only what lies on or between cycles is
   * left.
   */
  private final Map<String, Set<String>> uses = new HashMap<>();

  private final Map<String, Set<String>> users = new HashMap<>();
  private final Map<String, Definition> definitions;
  private final Memo<String, Set<String>> components = new Memo<>();

  /** A definition that is replaced by a number uses nothing. */
  public Cycles(Map<String, Definition> definitions, Set<String> replaced) {
    this.definitions = definitions;
    definitions
        .keySet()
        .forEach(
            name -> {
              uses.put(name, new HashSet<>());
              users.put(name, new HashSet<>());
            });
    for (Definition definition : definitions.values()) {
      if (!replaced.contains(definition.name())) {
        collect(definition.name(), definition.body(), definition.parameters());
      }
    }
    removeEnds(uses, users);
    removeEnds(users, uses);
  }

  private void collect(String user, Syntax syntax, List<String> locals) {
    if (syntax instanceof Syntax.Use use
        && definitions.containsKey(use.name())
        && !locals.contains(use.name())) {
      requireNonNull(uses.get(user)).add(use.name());
      requireNonNull(users.get(use.name())).add(user);
    }
    for (Syntax part : syntax.parts()) {
      collect(
          user,
          part,
          syntax instanceof Syntax.Sum sum && part.equals(sum.term())
              ? Lists.concat(locals, List.of(sum.variable()))
              : locals);
    }
  }

  private static void removeEnds(Map<String, Set<String>> next, Map<String, Set<String>> previous) {
    var ends = new ArrayDeque<String>();
    next.forEach((name, others) -> ends.addAll(others.isEmpty() ? List.of(name) : List.of()));
    while (!ends.isEmpty()) {
      String end = ends.pop();
      next.remove(end);
      for (String other : requireNonNull(previous.remove(end))) {
        Set<String> left = requireNonNull(next.get(other));
        if (left.remove(end) && left.isEmpty()) {
          ends.add(other);
        }
      }
    }
  }

  public boolean isEmpty() {
    return uses.isEmpty();
  }

  /** The definitions on any cycle through this one; empty if there is none. */
  public Set<String> through(String name) {
    if (!uses.containsKey(name)) {
      return Set.of();
    }
    if (uses.size() > Limits.RECURRENT_DEFINITIONS) {
      throw requireNonNull(definitions.get(name))
          .span()
          .error(
              "More than the limit of %s definitions use each other.",
              Limits.RECURRENT_DEFINITIONS);
    }
    return components.get(
        name,
        () -> {
          Set<String> both = reached(name, uses);
          both.retainAll(reached(name, users));
          return both;
        });
  }

  private static Set<String> reached(String start, Map<String, Set<String>> next) {
    var reached = new HashSet<String>();
    var waiting = new ArrayDeque<>(List.of(start));
    while (!waiting.isEmpty()) {
      requireNonNull(next.get(waiting.pop())).stream().filter(reached::add).forEach(waiting::add);
    }
    return reached;
  }
}
