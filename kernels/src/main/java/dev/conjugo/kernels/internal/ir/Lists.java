package dev.conjugo.kernels.internal.ir;

import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/** What {@link List} lacks. */
public final class Lists {
  private Lists() {}

  public static <T> List<T> concat(Collection<? extends T> first, Collection<? extends T> second) {
    var both = new ArrayList<T>(first);
    both.addAll(second);
    return both;
  }

  public static <A, B> List<B> flatMap(Collection<A> list, Function<A, Collection<B>> parts) {
    return list.stream().flatMap(each -> parts.apply(each).stream()).toList();
  }

  /** The list under a key, which is added if there is none. */
  public static <K, V> List<V> at(Map<K, List<V>> lists, K key) {
    return lists.computeIfAbsent(key, unused -> new ArrayList<>());
  }
}
