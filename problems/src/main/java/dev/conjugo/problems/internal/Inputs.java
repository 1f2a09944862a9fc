package dev.conjugo.problems.internal;

import dev.conjugo.kernels.internal.data.Data;
import dev.conjugo.kernels.internal.data.IndexData;
import dev.conjugo.kernels.internal.numerics.workspace.BoundsAndPenalty;
import java.util.HashMap;
import java.util.Map;

/**
 * The values of a formula's names, and the constraints on it. Callers must not change the arrays.
 *
 * @param indices arrays of whole numbers, which count from 1
 * @param constraints both bounds are arrays or neither is, and the weights are not
 */
public record Inputs(
    Map<String, Double> parameters,
    Map<String, double[]> arrays,
    Map<String, int[]> indices,
    BoundsAndPenalty constraints) {

  public Inputs(
      Map<String, Double> parameters, Map<String, double[]> arrays, Map<String, int[]> indices) {
    this(parameters, arrays, indices, BoundsAndPenalty.NONE);
  }

  public static Inputs of(Map<String, double[]> arrays) {
    return new Inputs(Map.of(), arrays, Map.of());
  }

  public Inputs under(BoundsAndPenalty further) {
    return new Inputs(parameters, arrays, indices, constraints.and(further));
  }

  /** The arrays of both kinds. */
  public Map<String, Data> data() {
    var data = new HashMap<>(Data.of(arrays));
    indices.forEach((name, values) -> data.put(name, new IndexData(values)));
    return data;
  }
}
