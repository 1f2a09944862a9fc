package dev.conjugo.kernels.internal.compiler.schedule;

import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A value that is worked out when first asked for. */
public final class Lazy<T> implements Supplier<T> {
  private final Supplier<T> find;
  private @Nullable T found;

  public Lazy(Supplier<T> find) {
    this.find = find;
  }

  @Override
  public T get() {
    found = found == null ? find.get() : found;
    return found;
  }
}
