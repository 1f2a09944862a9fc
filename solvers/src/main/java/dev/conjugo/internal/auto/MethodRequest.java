package dev.conjugo.internal.auto;

import dev.conjugo.internal.direction.PreconditionerSpec;
import dev.conjugo.internal.linesearch.Conditions;
import dev.conjugo.internal.method.MethodSpec;
import org.jspecify.annotations.Nullable;

/**
 * What a user asked for. Null leaves the search or the restart to the method.
 *
 * @param fromStructure whether the formula's structure may give a preconditioner
 * @param preconditioner the user's own, which comes first
 */
public record MethodRequest(
    MethodSpec method,
    @Nullable Conditions search,
    @Nullable Boolean powell,
    boolean fromStructure,
    PreconditionerSpec.@Nullable Code preconditioner) {
  public MethodRequest {
    if (method.isDense() && (fromStructure || preconditioner != null)) {
      throw new IllegalArgumentException(
          "A dense matrix takes no preconditioner. Use limited memory: lbfgs or bfgs-cg.");
    }
  }

  public boolean isAuto() {
    return method.family() == MethodSpec.Family.AUTO;
  }

  /** A method under the search and the restart that were asked for. */
  MethodSpec applyTo(MethodSpec chosen) {
    return chosen.with(
        search == null ? chosen.search() : search, powell == null ? chosen.powell() : powell);
  }
}
