package dev.conjugo.internal.driver;

import dev.conjugo.Cancellation;
import dev.conjugo.Observer;
import dev.conjugo.Preconditioner;
import dev.conjugo.internal.Ids;
import dev.conjugo.internal.linesearch.Conditions;
import dev.conjugo.internal.method.MethodSpec;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A minimizer's settings. Null stands for the default, or for none.
 *
 * @param precondition whether the formula's structure may give a preconditioner
 * @param preconditioner the user's own, which comes first
 */
public record Settings(
    MethodSpec recipe,
    @Nullable Conditions search,
    boolean powell,
    boolean precondition,
    @Nullable Preconditioner preconditioner,
    StoppingCriteria goal,
    Budget budget,
    @Nullable String backend,
    @Nullable Integer threads,
    List<Observer> observers,
    @Nullable Cancellation cancellation,
    @Nullable Cadence checkpoints) {
  public Settings {
    if (recipe.isDense() && (precondition || preconditioner != null)) {
      throw new IllegalArgumentException(
          "A dense matrix takes no preconditioner. Use limited memory: lbfgs or bfgs-cg.");
    }
  }

  /** Refuses a misspelt backend. Whether it is available is settled by each solve. */
  public static String knownBackend(String backend) {
    return Ids.find("backend", backend, List.of("auto", "scalar", "simd", "cuda"), id -> id);
  }

  /** A method under the search and the restart that were asked for. */
  public MethodSpec tailor(MethodSpec method) {
    return method.with(search == null ? method.search() : search, powell);
  }
}
