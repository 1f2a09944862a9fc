package dev.conjugo.kernels.internal.formula;

import dev.conjugo.kernels.internal.formula.Syntax.Definition;
import dev.conjugo.kernels.internal.formula.Syntax.Form;
import dev.conjugo.kernels.internal.formula.Syntax.Use;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Checks that each name is used as what it is, and collects those that the user must supply. */
final class Resolver {
  final Set<String> parameters = new LinkedHashSet<>();
  final Set<String> arrays = new LinkedHashSet<>();
  private final Map<String, Definition> definitions;

  /** Where in the text the names that the user supplies start, and those of built-in functions. */
  private final Set<Integer> free = new HashSet<>();

  private final Set<Integer> builtIn = new HashSet<>();

  Resolver(Syntax body, Map<String, Definition> definitions) {
    this.definitions = definitions;
    visit(body, List.of());
    for (Definition definition : definitions.values()) {
      visit(definition.body(), definition.parameters());
    }
  }

  boolean isFree(Span name) {
    return free.contains(name.start());
  }

  boolean isBuiltIn(Span name) {
    return builtIn.contains(name.start());
  }

  private void visit(Syntax syntax, List<String> locals) {
    if (syntax instanceof Use use && use.isMeasure(definitions) && !locals.contains(use.name())) {
      measure(use, locals);
    } else if (syntax instanceof Use use) {
      check(use, locals);
      visitAll(use.arguments(), locals);
    } else if (syntax instanceof Syntax.Unary unary) {
      visit(unary.operand(), locals);
    } else if (syntax instanceof Syntax.Chain chain) {
      visitAll(chain.operands(), locals);
    } else if (syntax instanceof Syntax.If choice) {
      visitAll(List.of(choice.condition(), choice.then(), choice.otherwise()), locals);
    } else if (syntax instanceof Syntax.Sum sum) {
      visitAll(List.of(sum.first(), sum.last()), locals);
      var inside = new ArrayList<>(locals);
      inside.add(sum.variable());
      visit(sum.term(), inside);
    }
  }

  private void visitAll(List<Syntax> parts, List<String> locals) {
    for (Syntax part : parts) {
      visit(part, locals);
    }
  }

  private void check(Use use, List<String> locals) {
    String name = use.name();
    Definition definition = definitions.get(name);
    if (locals.contains(name) || name.equals("n") || name.equals("pi")) {
      requireArguments(use, 0);
    } else if (definition != null) {
      requireArguments(use, definition.parameters().size());
    } else if (Functions.arity(name) > 0
        && (use.form() == Form.CALLED || Functions.isReserved(name))) {
      if (use.form() != Form.CALLED) {
        throw use.span().error("'" + name + "' is a function; write " + name + "(...).");
      }
      requireArguments(use, Functions.arity(name));
      builtIn.add(use.span().start());
    } else if (name.equals("x")) {
      if (use.form() != Form.INDEXED || use.arguments().size() != 1) {
        throw use.span().error("x takes one index in square brackets, as in x[i].");
      }
    } else {
      collect(use);
    }
  }

  private void measure(Use use, List<String> locals) {
    requireArguments(use, 1);
    builtIn.add(use.span().start());
    if (!(use.arguments().get(0) instanceof Use array)
        || array.form() != Form.BARE
        || locals.contains(array.name())
        || definitions.containsKey(array.name())
        || (Functions.isReserved(array.name()) && !array.name().equals("x"))) {
      throw use.span()
          .error(
              "'" + use.name() + "' takes the name of a data array, as in " + use.name() + "(A).");
    }
    if (!array.name().equals("x")) {
      add(arrays, array);
    }
  }

  private void collect(Use use) {
    String name = use.name();
    if (use.form() == Form.CALLED) {
      Set<String> known = Functions.names();
      known.addAll(definitions.keySet());
      throw use.nameSpan()
          .error(
              "Unknown function '"
                  + use.nameSpan().quote()
                  + "'."
                  + Names.nearest(name, known)
                      .map(near -> " Did you mean '" + near + "'?")
                      .orElse(""));
    }
    if (use.arguments().size() > 2) {
      throw use.span().error("Data takes one index, or a row and a column as in A[i, j].");
    }
    add(use.form() == Form.BARE ? parameters : arrays, use);
  }

  private void add(Set<String> names, Use use) {
    String name = use.name();
    names.add(name);
    free.add(use.span().start());
    if (parameters.contains(name) && arrays.contains(name)) {
      throw use.span().error("'" + name + "' is used both as a number and as an array.");
    }
  }

  private static void requireArguments(Use use, int count) {
    if (use.arguments().size() != count) {
      String takes =
          count == 0
              ? "is a number and takes no arguments"
              : count == 1 ? "takes 1 argument" : "takes " + count + " arguments";
      throw use.span()
          .error(
              "'" + use.name() + "' " + takes + ", but is given " + use.arguments().size() + ".");
    }
  }
}
