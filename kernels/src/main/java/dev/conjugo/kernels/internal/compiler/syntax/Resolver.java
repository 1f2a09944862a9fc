package dev.conjugo.kernels.internal.compiler.syntax;

import dev.conjugo.kernels.internal.compiler.syntax.Syntax.Declaration;
import dev.conjugo.kernels.internal.compiler.syntax.Syntax.Definition;
import dev.conjugo.kernels.internal.compiler.syntax.Syntax.Form;
import dev.conjugo.kernels.internal.compiler.syntax.Syntax.Use;
import java.util.ArrayDeque;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Checks that each name is used as what it is, and collects those that the user must supply. */
public final class Resolver {
  public final Set<String> parameters = new LinkedHashSet<>();
  public final Set<String> arrays = new LinkedHashSet<>();

  /** Names that only the bounds of an array use, where a number and an array are both right. */
  public final Set<String> parametersOrArrays = new LinkedHashSet<>();

  /** The arrays that it reads with three or more indices, or measures with size. */
  public final Set<String> tensors = new HashSet<>();

  /** Whether it uses x without declaring it, and whether it uses n. */
  public boolean usesX;

  public boolean usesSize;

  private final Syntax.Source source;
  private final Map<String, Definition> definitions;
  private final Map<String, Declaration> unknowns;

  /** The unknown whose bounds are being visited. */
  private @Nullable Use bounded;

  /** Where in the text the names that the user supplies start, and those of built-in functions. */
  public final Set<Integer> free = new HashSet<>();

  public final Set<Integer> builtIn = new HashSet<>();

  public Resolver(Syntax.Source source) {
    this.source = source;
    definitions = source.definitions();
    unknowns = source.unknowns();
    visit(source.body(), List.of());
    definitions.values().forEach(definition -> visit(definition.body(), definition.parameters()));
    unknowns.values().forEach(declared -> visitAll(declared.unknown().arguments(), List.of()));
    for (Declaration declared : unknowns.values()) {
      bounded = declared.unknown();
      visitAll(declared.bounds().toList(), List.of());
    }
    bounded = null;
  }

  /** Checks a further expression in the formula's names. */
  public void check(Syntax.Array array) {
    array
        .indices()
        .forEach(
            index ->
                visitAll(
                    List.of(index.first(), index.last()),
                    array.indices().stream().map(Syntax.Index::variable).toList()));
    visit(array.value(), array.indices().stream().map(Syntax.Index::variable).toList());
  }

  /** Every name in an expression, and in the definitions that it uses. */
  public Set<String> reachedFrom(Syntax root, boolean measured) {
    var reached = new HashSet<String>();
    var waiting = new ArrayDeque<>(List.of(root));
    while (!waiting.isEmpty()) {
      Syntax syntax = waiting.pop();
      if (!measured && syntax instanceof Use use && use.isMeasure(source)) {
        continue;
      }
      waiting.addAll(syntax.parts());
      if (syntax instanceof Use use && reached.add(use.name())) {
        Stream.ofNullable(definitions.get(use.name())).map(Definition::body).forEach(waiting::add);
      }
    }
    return reached;
  }

  private void visit(Syntax syntax, List<String> locals) {
    if (syntax instanceof Use use && use.takesArray(source) && !locals.contains(use.name())) {
      withArray(use, locals);
    } else if (syntax instanceof Use use && !use.isRandom()) {
      check(use, locals);
      visitAll(use.arguments(), locals);
    } else if (syntax instanceof Syntax.Sum sum) {
      builtIn.add(sum.span().start());
      visitAll(List.of(sum.first(), sum.last()), locals);
      visit(sum.term(), Stream.concat(locals.stream(), Stream.of(sum.variable())).toList());
    } else {
      visitAll(syntax.parts(), locals);
    }
  }

  private void visitAll(List<Syntax> parts, List<String> locals) {
    parts.forEach(part -> visit(part, locals));
  }

  private void check(Use use, List<String> locals) {
    String name = use.name();
    if (use.arguments().size() > 2) {
      tensors.add(name);
    }
    Definition definition = definitions.get(name);
    boolean called = use.form() == Form.CALLED;
    boolean bareInBound = bounded != null && use.form() == Form.BARE;
    Declaration declared = locals.contains(name) ? null : unknowns.get(name);
    int rank = bounded == null || use.form() != Form.BARE ? 0 : bounded.arguments().size();
    if (declared != null) {
      checkUnknown(use, declared.unknown().arguments().size());
    } else if (locals.contains(name) || name.equals("n") || name.equals("pi")) {
      usesSize |= name.equals("n");
      requireArguments(use, 0);
    } else if (definition != null && rank > 0 && definition.parameters().size() == rank) {
      return; // It is taken entry by entry.
    } else if (definition != null) {
      requireArguments(use, definition.parameters().size());
    } else if (Functions.arity(name) > 0 && (called || Functions.isReserved(name))) {
      if (!called) {
        throw use.error("'%s' is a function; write %1$s(...).", name);
      }
      requireArguments(use, Functions.arity(name));
      builtIn.add(use.span().start());
    } else if (name.equals("x")) {
      usesX = true;
      if (use.form() != Form.INDEXED || (use.arguments().size() > 1 && unknowns.isEmpty())) {
        throw use.error("x takes one index in square brackets, as in x[i].");
      }
    } else if (bareInBound && name.equals(Functions.INFINITY) && !parameters.contains(name)) {
      builtIn.add(use.span().start());
    } else if (rank > 0) {
      free.add(use.span().start());
      if (!parameters.contains(name) && !arrays.contains(name)) {
        parametersOrArrays.add(name);
      }
    } else {
      collect(use);
    }
  }

  private void checkUnknown(Use use, int rank) {
    if (bounded != null) {
      throw use.error("A bound cannot depend on an unknown.");
    }
    if (use.arguments().size() != rank && (rank == 0 || use.arguments().size() != 1)) {
      String takes = rank == 1 ? "takes 1 index" : "takes " + rank + " indices";
      String none = "is one number and takes no index";
      throw use.error("The unknown '%s' %s.", use.name(), rank == 0 ? none : takes);
    }
  }

  private void withArray(Use use, List<String> locals) {
    boolean interpolates = Functions.isInterpolation(use.name());
    if (!interpolates) {
      requireArguments(use, Functions.arity(use.name()));
    } else if (use.arguments().size() < 2 || use.arguments().size() > 4) {
      throw use.error("'%s' takes a data array and 1 to 3 indices, as in %1$s(T, s).", use.name());
    }
    visitAll(use.arguments().subList(1, use.arguments().size()), locals);
    builtIn.add(use.span().start());
    if (!(use.arguments().get(0) instanceof Use array)
        || array.form() != Form.BARE
        || locals.contains(array.name())
        || definitions.containsKey(array.name())
        || (Functions.isReserved(array.name()) && !array.name().equals("x"))) {
      String example = use.name() + (use.arguments().size() > 1 ? "(A, 1)" : "(A)");
      throw use.error("'%s' takes the name of a data array, as in %s.", use.name(), example);
    }
    if (use.arguments().size() > (interpolates ? 3 : 1)) {
      tensors.add(array.name());
    }
    if (array.name().equals("x") && !unknowns.containsKey("x")) {
      usesX = true;
      usesSize = true;
    } else if (!unknowns.containsKey(array.name())) {
      add(arrays, array);
    }
  }

  private void collect(Use use) {
    String name = use.name();
    if (use.form() == Form.CALLED) {
      if (name.equals("logsumexp") || name.equals("prod")) {
        throw use.error("'%s' takes a range, as in %1$s(j=1..m: x[j]).", name);
      }
      Set<String> known = Functions.names();
      known.addAll(definitions.keySet());
      Span span = use.nameSpan();
      throw span.error("Unknown function '%s'.%s", span.quote(), Names.didYouMean(name, known));
    }
    add(use.form() == Form.BARE ? parameters : arrays, use);
  }

  private void add(Set<String> names, Use use) {
    String name = use.name();
    names.add(name);
    free.add(use.span().start());
    if (parameters.contains(name) && arrays.contains(name)) {
      throw use.error("'%s' is used both as a number and as an array.", name);
    }
  }

  private static void requireArguments(Use use, int count) {
    int given = use.arguments().size();
    if (given != count) {
      String takes = count == 1 ? "takes 1 argument" : "takes " + count + " arguments";
      String none = "is a number and takes no arguments";
      throw use.error("'%s' %s, but is given %s.", use.name(), count == 0 ? none : takes, given);
    }
  }
}
