package dev.conjugo.kernels.internal.compiler.bind;

import dev.conjugo.kernels.internal.compiler.syntax.Limits;
import dev.conjugo.kernels.internal.compiler.syntax.Syntax;
import dev.conjugo.kernels.internal.compiler.syntax.Syntax.Use;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;

/** Lays named unknowns out in x, one after another. */
final class Blocks {
  private final Map<String, Block> byName = new LinkedHashMap<>();
  private int entries;

  /** Adds an unknown, given the value of each expression in its shape. */
  void add(Use unknown, ToDoubleFunction<Syntax> value) {
    var shape = new ArrayList<Integer>();
    double size = 1;
    for (Syntax argument : unknown.arguments()) {
      double extent = value.applyAsDouble(argument);
      if (!(extent >= 1 && extent == Math.rint(extent))) {
        throw argument
            .span()
            .error(
                "The size %s is %s, not a whole number from 1 up."
                    .formatted(argument.span().quote(), extent));
      }
      size *= extent;
      shape.add((int) extent);
    }
    if (entries + size > Limits.UNKNOWNS) {
      throw unknown
          .span()
          .error("The unknowns have more entries than the limit of " + Limits.UNKNOWNS + ".");
    }
    byName.put(unknown.name(), new Block(unknown.name(), entries, List.copyOf(shape)));
    entries += (int) size;
  }

  int entries() {
    return entries;
  }

  List<Block> all() {
    return List.copyOf(byName.values());
  }

  Block of(Use use) {
    Block block = byName.get(use.name());
    if (block == null) {
      throw use.span()
          .error("The size of '" + use.name() + "' is not known yet; declare it earlier.");
    }
    return block;
  }
}
