package dev.conjugo.kernels.internal.ir;

import dev.conjugo.kernels.internal.ir.Loop.Fold;
import dev.conjugo.kernels.internal.ir.Loop.Reduction;
import dev.conjugo.kernels.internal.ir.Loop.Store;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * Collects the body of a loop. Values folded into one register are first combined at each point.
 */
public final class LoopBuilder {
  private final List<Store> stores = new ArrayList<>();
  private final Map<Integer, Reduction> reductions = new TreeMap<>();

  private final List<Loop.Scatter> scatters = new ArrayList<>();

  public LoopBuilder store(int array, int offset, Expr value) {
    return store(array, Address.flat(offset), value);
  }

  public LoopBuilder store(int array, Address address, Expr value) {
    stores.add(new Store(array, address, value));
    return this;
  }

  public LoopBuilder scatter(int array, int length, Expr position, Expr value) {
    scatters.add(new Loop.Scatter(array, length, position, value));
    return this;
  }

  public LoopBuilder sum(int register, Expr value) {
    return reduce(register, Fold.SUM, value);
  }

  public LoopBuilder reduce(int register, Fold fold, Expr value) {
    Reduction earlier = reductions.get(register);
    Expr both = value;
    if (earlier != null) {
      both = earlier.value().apply(fold == Fold.SUM ? Op.ADD : Op.MAX, value);
    }
    reductions.put(register, new Reduction(register, fold, both));
    return this;
  }

  public boolean isEmpty() {
    return stores.isEmpty() && reductions.isEmpty() && scatters.isEmpty();
  }

  public Loop over(int from, int to) {
    return over(Box.of(from, to));
  }

  public Loop over(Box box) {
    return new Loop(
        box, List.copyOf(stores), List.copyOf(reductions.values()), List.copyOf(scatters));
  }
}
