package dev.conjugo.cpu.internal;

import dev.conjugo.kernels.internal.host.Arguments;
import dev.conjugo.kernels.internal.host.Body;
import dev.conjugo.kernels.internal.host.Interpreter;
import dev.conjugo.kernels.internal.host.Kernel;
import dev.conjugo.kernels.internal.host.LoopCompiler;
import dev.conjugo.kernels.internal.host.ScatterLoop;
import dev.conjugo.kernels.internal.host.Scratch;
import dev.conjugo.kernels.internal.host.SerialLoop;
import dev.conjugo.kernels.internal.host.TileKernel;
import dev.conjugo.kernels.internal.threads.Threads;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** One engine's way to the cached kernels. It generates code in the background, while they run. */
final class SimdCompiler implements LoopCompiler {
  /** A larger body would keep the JIT busy for minutes, so it stays interpreted. */
  static final int MAX_SIZE = 4096;

  /**
   * Where the JIT must take its core from the solve, work counts this many times less toward code.
   * On ext-wood, hager, edensch and nondia, a first solve takes 17% longer with 1 or 2.
   */
  private static final int CROWDED = 8;

  /** Roughly, for telling whether work has run warm. */
  private static final int SCALAR_TERMS_PER_NANOSECOND = 3;

  private final int lanes;
  private int discount;
  private final boolean eager;
  private final List<Thread> generators = new ArrayList<>();
  private final Set<TieredTile> rehearsing = ConcurrentHashMap.newKeySet();
  private volatile boolean closed;

  SimdCompiler(int lanes, int threads, boolean eager) {
    discount = threads < Runtime.getRuntime().availableProcessors() ? 1 : CROWDED;
    this.lanes = lanes;
    this.eager = eager;
  }

  @Override
  public String description() {
    return lanes * Double.SIZE + "-bit vectors";
  }

  @Override
  public void expectReuse() {
    discount = 1;
  }

  @Override
  public Kernel compile(Body body) {
    if (body.size() > MAX_SIZE) {
      return new Interpreter(body);
    }
    return new Handle(KernelCache.of(lanes).get(body));
  }

  @Override
  public Optional<ScatterLoop.Code> compile(ScatterLoop loop) {
    return Optional.of(Generator.generate(loop));
  }

  @Override
  public Optional<SerialLoop.Code> compile(SerialLoop loop) {
    return Optional.of(Generator.generate(loop));
  }

  @Override
  public int lanes() {
    return lanes;
  }

  @Override
  public TileKernel kernel(TileKernel.Shape shape, long work) {
    TieredTile tile = TieredTile.of(shape, lanes);
    if (eager) {
      return tile.generate();
    }
    if (tile.isDue(work) && rehearsing.add(tile)) {
      inBackground(() -> tile.rehearse(() -> closed));
    }
    if (!tile.isProven()) {
      TieredKernel.countInterpreted(work / SCALAR_TERMS_PER_NANOSECOND);
    }
    return tile.best();
  }

  private synchronized void inBackground(Runnable generating) {
    Runnable guarded =
        () -> {
          try {
            generating.run();
          } catch (RuntimeException | LinkageError | OutOfMemoryError e) {
            System.getLogger("dev.conjugo")
                .log(
                    System.Logger.Level.WARNING, "A loop stays scalar: its vector code failed.", e);
          }
        };
    Thread generator = Threads.daemon("conjugo-generator", guarded);
    generators.add(generator);
    generator.start();
  }

  @Override
  public synchronized void close() {
    closed = true;
    for (Thread generator : generators) {
      Threads.join(generator);
    }
  }

  private final class Handle implements Kernel {
    private final TieredKernel kernel;
    private volatile boolean requested;

    Handle(TieredKernel kernel) {
      this.kernel = kernel;
    }

    @Override
    public void run(Arguments arguments, int from, int to, Scratch scratch) {
      if (eager) {
        kernel.run(kernel.generate(arguments), arguments, from, to, scratch);
        return;
      }
      if (!requested && kernel.isDue(discount)) {
        request(arguments.snapshot());
      }
      kernel.run(arguments, from, to, scratch);
    }

    private void request(Arguments arguments) {
      synchronized (SimdCompiler.this) {
        if (!requested) {
          requested = true;
          inBackground(() -> kernel.generate(arguments));
        }
      }
    }
  }
}
