package dev.conjugo.kernels.internal.compiler.bind;

import static java.util.Objects.requireNonNull;

import dev.conjugo.kernels.internal.compiler.syntax.Cycles;
import dev.conjugo.kernels.internal.compiler.syntax.Limits;
import dev.conjugo.kernels.internal.compiler.syntax.Syntax;
import dev.conjugo.kernels.internal.compiler.syntax.Syntax.Definition;
import dev.conjugo.kernels.internal.compiler.syntax.Syntax.Use;
import dev.conjugo.kernels.internal.ir.Box;
import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.Graph;
import dev.conjugo.kernels.internal.ir.Linear;
import dev.conjugo.kernels.internal.ir.Lists;
import dev.conjugo.kernels.internal.ir.Op;
import dev.conjugo.kernels.internal.ir.Rewriter;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Binds the definitions that use themselves. A first pass over the formula only finds out where
 * they are read. The second binds each body on the entries that are needed, and checks its indices.
 */
final class Recurrences {
  /** A definition with arguments that lies on a cycle. */
  private static final class Member {
    final Definition definition;
    final int slot;
    final Set<String> cycle;

    /** One for each argument. */
    final List<Expr> variables;

    final Demand demand = new Demand();
    final List<Delays.Lag> lags = new ArrayList<>();
    boolean readFromOutside;
    int delay;

    Member(Definition definition, int slot, Set<String> cycle, List<Expr> variables) {
      this.definition = definition;
      this.slot = slot;
      this.cycle = cycle;
      this.variables = variables;
    }
  }

  private final Graph graph;
  private final Context context;
  private final Syntax.Source source;
  private final Cycles cycles;
  private final Supplier<Expr> newVariable;
  private final List<Member> members = new ArrayList<>();
  private final Map<String, Member> named = new HashMap<>();
  private final List<Demand.Read> roots = new ArrayList<>();

  /**
   * The members of each recurrence in their order, after those of the recurrences that it reads.
   */
  private final Map<Set<String>, List<Member>> ordered = new LinkedHashMap<>();

  private boolean settled;

  /** The definition whose body is being bound. */
  private @Nullable Member reader;

  Recurrences(
      Graph graph, Context context, Syntax.Source source, Given given, Supplier<Expr> newVariable) {
    this.graph = graph;
    this.context = context;
    this.source = source;
    this.newVariable = newVariable;
    cycles = new Cycles(source.definitions(), given.parameters().keySet());
  }

  boolean mayOccur() {
    return !cycles.isEmpty();
  }

  /** A cycle through a definition without arguments has no step to lower, and is no recurrence. */
  boolean defines(String name) {
    Set<String> cycle = cycles.through(name);
    return !cycle.isEmpty()
        && cycle.stream().noneMatch(other -> definition(other).parameters().isEmpty());
  }

  private Definition definition(String name) {
    return requireNonNull(source.definitions().get(name));
  }

  /** Its arguments are structure, and do not read x. */
  Expr read(Use use, List<Expr> arguments, Scope scope) {
    Member target = named.computeIfAbsent(use.name(), this::newMember);
    if (!settled) {
      note(use, target, arguments, scope);
    } else if (target.demand.boxes.isEmpty()) {
      return graph.constant(0);
    }
    var indices = new ArrayList<>(arguments);
    indices.set(0, arguments.get(0).plus(target.delay));
    return graph.state(target.slot, indices);
  }

  private Member newMember(String name) {
    List<Expr> variables =
        definition(name).parameters().stream().map(unused -> newVariable.get()).toList();
    members.add(new Member(definition(name), members.size(), cycles.through(name), variables));
    return members.get(members.size() - 1);
  }

  private void note(Use use, Member target, List<Expr> arguments, Scope scope) {
    var read =
        new Demand.Read(
            use,
            new Reach(context, scope, reader == null ? 0 : reader.variables.size(), arguments),
            target.demand);
    boolean onCycle = isOnCycle(use.name());
    target.readFromOutside |= !onCycle;
    if (reader == null) {
      roots.add(read);
      return;
    }
    reader.demand.add(read, onCycle);
    if (onCycle) {
      Linear lag = Linear.of(reader.variables.get(0).minus(arguments.get(0)));
      if (!lag.atoms().isEmpty() || !lag.isWholeAffine()) {
        throw use.error(
            "'%s' is defined in terms of itself, so its first argument here must be %s less a whole number.",
            use.name(), reader.definition.parameters().get(0));
      } else if (Math.abs(lag.constant()) > Limits.LAG) {
        throw use.error("A recurrence looks back at most %s steps.", Limits.LAG);
      }
      reader.lags.add(new Delays.Lag(use, reader.definition.name(), (int) lag.constant()));
    }
  }

  private boolean isOnCycle(String name) {
    return reader != null && reader.cycle.contains(name);
  }

  /** Whether a variable in this part of a body says how far the recurrence looks back. */
  boolean isLag(String variable, Syntax syntax) {
    if (reader == null) {
      return false;
    }
    return (syntax instanceof Use use
            && !use.arguments().isEmpty()
            && isOnCycle(use.name())
            && mentions(use.arguments().get(0), variable))
        || syntax.parts().stream().anyMatch(part -> isLag(variable, part));
  }

  private static boolean mentions(Syntax syntax, String name) {
    return (syntax instanceof Use use && use.name().equals(name))
        || syntax.parts().stream().anyMatch(part -> mentions(part, name));
  }

  /** Whether a sum in a body reads the recurrence over a range that changes from step to step. */
  boolean hasMovingRange(Expr sum) {
    return reader != null
        && context.freeVariables(sum.last().plus(sum.first())).contains(reader.variables.get(0))
        && sum.contains(
            node -> node.op() == Op.STATE && isOnCycle(members.get(node.slot()).definition.name()));
  }

  /** Ends the first pass, by going through the bodies that it has led to. */
  void settle(BiFunction<Syntax, Scope, Expr> binder) {
    for (int k = 0; k < members.size(); k++) {
      body(members.get(k), Box.origin(members.get(k).variables.size()), binder);
    }
    members.forEach(member -> order(member.cycle));
    Demand.settle(
        roots,
        members.stream().map(member -> member.demand).toList(),
        Lists.flatMap(members, member -> member.lags).stream()
            .mapToLong(lag -> Math.abs(lag.steps()))
            .sum());
    settled = true;
  }

  private void order(Set<String> cycle) {
    if (ordered.containsKey(cycle)) {
      return;
    }
    List<Member> own = members.stream().filter(member -> member.cycle.equals(cycle)).toList();
    for (Demand.Read read : Lists.flatMap(own, member -> member.demand.reads)) {
      if (!cycle.contains(read.use().name())) {
        order(cycles.through(read.use().name()));
      }
    }
    var delays =
        new Delays(
            Lists.flatMap(own, member -> member.lags),
            own.stream()
                .filter(member -> member.readFromOutside)
                .map(member -> member.definition.name())
                .collect(Collectors.toSet()));
    own.forEach(member -> member.delay = delays.of(member.definition.name()));
    ordered.put(
        cycle,
        own.stream()
            .sorted(Comparator.comparing(member -> member.definition.name(), delays.order()))
            .toList());
  }

  /** Ends the second pass, and leaves the recurrences in the context. */
  void finish(BiFunction<Syntax, Scope, Expr> binder) {
    for (List<Member> own : ordered.values()) {
      Expr step = newVariable.get();
      List<Recurrence.State> states =
          own.stream()
              .filter(member -> !member.demand.boxes.isEmpty())
              .map(member -> state(member, step, binder))
              .toList();
      if (!states.isEmpty()) {
        context.recurrences.add(new Recurrence(step, states));
      }
    }
  }

  private Recurrence.State state(Member member, Expr step, BiFunction<Syntax, Scope, Expr> binder) {
    int last = member.variables.size() - 1;
    Rewriter inSteps =
        Rewriter.replacing(Map.of(member.variables.get(0), step.plus(-member.delay)));
    var regions = new ArrayList<Recurrence.Region>();
    for (Box box : member.demand.boxes.values()) {
      if (box.size() > Limits.EVALUATED_TERMS
          || box.size(~(1 << last)) > Limits.ENUMERATED_TERMS
          || box.count(last) > Limits.ENUMERATED_TERMS) {
        throw member
            .definition
            .span()
            .error(
                "The recurrence is too large: '%s' is needed at %s steps of %s entries. The limits are %s for each, and %s in all.",
                member.definition.name(),
                box.count(last),
                box.size(~(1 << last)),
                Limits.ENUMERATED_TERMS,
                Limits.EVALUATED_TERMS);
      }
      Box delayed = box.with(last, box.from(last) + member.delay, box.to(last) + member.delay);
      regions.add(new Recurrence.Region(delayed, inSteps.apply(body(member, box, binder))));
    }
    var variables = new ArrayList<>(member.variables.subList(1, last + 1));
    Collections.reverse(variables);
    return new Recurrence.State(member.definition.name(), member.slot, variables, regions);
  }

  private Expr body(Member member, Box box, BiFunction<Syntax, Scope, Expr> binder) {
    Scope scope = Scope.TOP;
    for (int k = 0; k < box.rank(); k++) {
      int axis = box.rank() - 1 - k;
      var range =
          new Scope.Range(
              member.definition.parameters().get(k),
              member.variables.get(k),
              graph.constant(box.from(axis)),
              graph.constant(box.to(axis) - 1));
      context.declare(range.variable(), range.first(), range.last());
      scope = scope.within(range);
    }
    reader = member;
    Expr value = binder.apply(member.definition.body(), scope);
    reader = null;
    return value;
  }
}
