package dev.conjugo.kernels.internal.engine;

import dev.conjugo.kernels.internal.data.SparseMatrix;
import dev.conjugo.kernels.internal.ir.Step;
import java.util.List;
import java.util.function.IntConsumer;

/**
 * A backend opened for one solve, used by one thread at a time. Closing it releases every vector,
 * matrix and pass that it made. Its failures are {@link dev.conjugo.kernels.BackendException}s.
 */
public interface Engine extends AutoCloseable {
  /** The backend's id: scalar, simd or cuda. */
  String name();

  /** For people, such as "simd, 512-bit vectors, 2 threads". */
  String description();

  /** Whether it works beside the host, so that each wait for a result leaves it idle. */
  default boolean isAsynchronous() {
    return false;
  }

  /** The host threads that it works on. */
  int threads();

  /**
   * How many more bytes of vectors it could allocate at once. On the heap, garbage counts as in use
   * until it is collected, so this is a figure to report: decide by {@link #fits}.
   */
  long freeBytes();

  /**
   * Whether a solve of this many bytes fits, some of them in arrays on the heap that it will adopt.
   * A host engine collects garbage before it says no.
   */
  boolean fits(long bytes, long adopted);

  /**
   * Refuses a solve unless it {@link #fits}, saying how much memory it needs and how to give it.
   */
  void requireMemory(long bytes, long adopted);

  default void requireMemory(long bytes) {
    requireMemory(bytes, 0);
  }

  /** Tells it, at most once, the length of the vectors to come, so that it can get ready. */
  default void expect(int n) {}

  /** Tells it that its passes will serve many solves, so that compiling them pays sooner. */
  default void expectReuse() {}

  /** A vector of zeros. */
  Vector allocate(int length);

  /** A vector of these values. A host engine keeps the array itself; a device uploads it. */
  Vector adopt(double[] values);

  /** Takes up the values of a matrix that its passes multiply by, after they were overwritten. */
  void reload(SparseMatrix matrix);

  /** Releases a vector before the engine closes. */
  void free(Vector vector);

  /**
   * The vector's current values. A host engine gives its own array; a device downloads them into an
   * array that it keeps for this vector. The array stays valid after the engine closes.
   */
  double[] fetch(Vector vector);

  /** The array that {@link #fetch} gives, without the download: fill it, then {@link #publish}. */
  double[] stage(Vector vector);

  /** Makes what was written to the vector's staged array its values. */
  void publish(Vector vector);

  /** Copies to a vector of the same length, by the machine's own means and not by a kernel. */
  void copy(Vector from, Vector to);

  double dot(Vector a, Vector b);

  /** y += alpha x. */
  void axpy(double alpha, Vector x, Vector y);

  /** The Euclidean norm. */
  double norm2(Vector vector);

  /** The largest magnitude; NaN if any entry is. */
  double normInf(Vector vector);

  /** The n by n identity. */
  SymmetricMatrix matrix(int n);

  /**
   * A band matrix over two or more vectors of one length: entry j of vector d lies d below the
   * diagonal in column j. It may take as many vectors again, less one, for itself; a device may
   * take as many again.
   */
  BandMatrix band(List<Vector> diagonals);

  /** Compiles steps. Generated code is cached by shape, across engines, in a bounded cache. */
  Pass compile(List<Step> steps);

  /** Joins calls of passes that it has compiled. */
  Sequence sequence(List<Call> calls);

  /**
   * Runs tasks 0 to count - 1 on the host threads and waits for all that started. What a task
   * throws is rethrown here, the very same object.
   */
  void parallel(int count, IntConsumer task);

  @Override
  void close();
}
