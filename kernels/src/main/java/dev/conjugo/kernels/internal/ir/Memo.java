package dev.conjugo.kernels.internal.ir;

import java.util.HashMap;
import java.util.Map;
import java.util.function.Supplier;

/** Results that are worked out once. One may need others, which computeIfAbsent forbids. */
public final class Memo<K, V> {
  private final Map<K, V> known = new HashMap<>();

  public V get(K key, Supplier<V> find) {
    V value = known.get(key);
    if (value == null) {
      value = find.get();
      known.put(key, value);
    }
    return value;
  }

  public void clear() {
    known.clear();
  }
}
