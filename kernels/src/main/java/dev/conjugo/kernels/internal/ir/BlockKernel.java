package dev.conjugo.kernels.internal.ir;

import static java.util.Objects.requireNonNull;

import dev.conjugo.kernels.BackendException;
import dev.conjugo.kernels.internal.data.BlockMatrix;
import java.io.IOException;
import java.io.InputStream;
import java.lang.invoke.MethodHandles;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** Products with blocks of one shape, each stored column by column. */
public abstract class BlockKernel {
  private static final Map<List<Integer>, BlockKernel> KNOWN = new ConcurrentHashMap<>();

  BlockKernel() {}

  /**
   * For left blocks of this height and depth, and right ones of that depth and this width. Each
   * shape gets its own copy of one class, in which the JIT sees it as constants. That is three
   * times as fast as loops over it.
   */
  public static BlockKernel of(int height, int depth, int width) {
    return KNOWN.computeIfAbsent(
        List.of(height, depth, width),
        shape -> {
          try (InputStream code =
              requireNonNull(BlockKernel.class.getResourceAsStream("ShapedKernel.class"))) {
            Class<?> copy =
                MethodHandles.lookup()
                    .defineHiddenClassWithClassData(
                        code.readAllBytes(), new int[] {height, depth, width}, true)
                    .lookupClass();
            return copy.asSubclass(BlockKernel.class).getDeclaredConstructor().newInstance();
          } catch (IOException | ReflectiveOperationException e) {
            throw new BackendException("The JVM refused the code for products of blocks.", e);
          }
        });
  }

  /** Sets some rows of a matrix of left blocks times a vector. */
  public abstract void multiply(BlockMatrix matrix, int from, int to, double[] x, double[] y);

  /**
   * Adds one left block times each of some right ones.
   *
   * @param places for each product, where its right block starts and then where its sum does
   */
  public abstract void addProducts(
      double[] left, int at, double[] right, int[] places, int count, double[] sums);
}
