package dev.conjugo.kernels.internal.host;

import dev.conjugo.kernels.BackendException;
import dev.conjugo.kernels.internal.data.SparseMatrix;
import dev.conjugo.kernels.internal.engine.BandMatrix;
import dev.conjugo.kernels.internal.engine.Call;
import dev.conjugo.kernels.internal.engine.Engine;
import dev.conjugo.kernels.internal.engine.Pass;
import dev.conjugo.kernels.internal.engine.Sequence;
import dev.conjugo.kernels.internal.engine.SymmetricMatrix;
import dev.conjugo.kernels.internal.engine.Vector;
import dev.conjugo.kernels.internal.engine.VectorPasses;
import dev.conjugo.kernels.internal.host.band.HostBand;
import dev.conjugo.kernels.internal.ir.Step;
import dev.conjugo.kernels.internal.threads.Threads;
import dev.conjugo.kernels.internal.threads.Workers;
import java.util.List;
import java.util.Optional;
import java.util.function.IntConsumer;

/** An engine on Java arrays. Its workers and its loop compiler make it scalar or simd. */
public final class HostEngine implements Engine {
  private final String name;
  private final Workers workers;
  private final LoopCompiler compiler;
  private final HostResources host;

  private final VectorPasses passes = new VectorPasses(this);
  private Optional<Thread> warmUp = Optional.empty();
  private boolean closed;

  /** Takes over the workers and the compiler, and closes them when it is closed. */
  public HostEngine(String name, Workers workers, LoopCompiler compiler) {
    this.name = name;
    this.workers = workers;
    this.compiler = compiler;
    host = new HostResources(workers, compiler);
  }

  @Override
  public String name() {
    return name;
  }

  @Override
  public String description() {
    String code = compiler.description();
    return name
        + (code.isEmpty() ? ", " : ", " + code + ", ")
        + (threads() == 1 ? "1 thread" : threads() + " threads");
  }

  @Override
  public int threads() {
    return workers.threads();
  }

  @Override
  public void expect(int n) {
    if (threads() > 1) {
      warmUp = WarmUp.startFor(n);
    }
  }

  @Override
  public void expectReuse() {
    compiler.expectReuse();
  }

  @Override
  public long freeBytes() {
    return Heap.free();
  }

  @Override
  public boolean fits(long bytes, long adopted) {
    return Heap.fits(bytes - adopted);
  }

  @Override
  public void requireMemory(long bytes, long adopted) {
    if (!fits(bytes, adopted)) {
      throw new BackendException(Heap.shortage(bytes - adopted));
    }
  }

  @Override
  public Vector allocate(int length) {
    return adopt(Heap.allocate(length));
  }

  @Override
  public Vector adopt(double[] values) {
    return new HostVector(values);
  }

  @Override
  public void reload(SparseMatrix matrix) {
    host.matrices.renew(matrix);
  }

  @Override
  public void free(Vector vector) {
    ((HostVector) vector).free();
  }

  @Override
  public double[] fetch(Vector vector) {
    return HostVector.values(vector);
  }

  @Override
  public double[] stage(Vector vector) {
    return HostVector.values(vector);
  }

  @Override
  public void publish(Vector vector) {}

  @Override
  public void copy(Vector from, Vector to) {
    System.arraycopy(fetch(from), 0, fetch(to), 0, from.length());
  }

  @Override
  public double dot(Vector a, Vector b) {
    return passes.dot(a, b);
  }

  @Override
  public void axpy(double alpha, Vector x, Vector y) {
    passes.axpy(alpha, x, y);
  }

  @Override
  public double norm2(Vector vector) {
    return passes.norm2(vector);
  }

  @Override
  public double normInf(Vector vector) {
    return passes.normInf(vector);
  }

  @Override
  public SymmetricMatrix matrix(int n) {
    SymmetricMatrix.requireRoom(this, n);
    return new HostMatrix(n, allocate(n * n), workers);
  }

  @Override
  public BandMatrix band(List<Vector> diagonals) {
    return new HostBand(this, diagonals);
  }

  @Override
  public Pass compile(List<Step> given) {
    List<Pass> passes = HostSteps.compile(given, host);
    return new Pass() {
      @Override
      public void run(Vector[] arrays, double[] registers) {
        for (Pass pass : passes) {
          pass.run(arrays, registers);
        }
      }
    };
  }

  @Override
  public Sequence sequence(List<Call> calls) {
    return new Sequence() {
      @Override
      public void run() {
        for (int k = 0; k < calls.size(); k++) {
          Call call = calls.get(k);
          call.pass().run(call.arrays(), call.registers());
        }
      }
    };
  }

  @Override
  public void parallel(int count, IntConsumer task) {
    workers.parallel(count, task);
  }

  @Override
  public void close() {
    if (!closed) {
      closed = true;
      warmUp.ifPresent(Threads::join);
      compiler.close();
      workers.close();
    }
  }
}
