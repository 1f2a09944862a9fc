package dev.conjugo.gpu.internal;

import dev.conjugo.kernels.internal.engine.BandMatrix;
import dev.conjugo.kernels.internal.engine.Vector;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/** Launches the kernels of band.cu, which are compiled for each width, level by level. */
final class CudaBand implements BandMatrix {
  private static final String KERNELS = Kernel.resource("band.cu");

  /** A level's rows, and those fields of the kernels' struct that stay the same. */
  private record Level(
      int n, List<Vector> diagonals, List<Vector> spikes, Vector z, Vector loads) {}

  private final CudaContext context;
  private final Device device;
  private final DeviceMemory memory;
  private final Transfers transfers;
  private final int width;
  private final int chunk;
  private final String source;
  private final DeviceVector indefinite;

  /** From the finest down to one without rows. */
  private final List<Level> levels = new ArrayList<>();

  /** Needs the context to be current. */
  CudaBand(
      List<Vector> diagonals,
      CudaContext context,
      Device device,
      DeviceMemory memory,
      Transfers transfers) {
    this.context = context;
    this.device = device;
    this.memory = memory;
    this.transfers = transfers;
    width = diagonals.size() - 1;
    // Short chunks make many threads, and long ones make the coarser levels small.
    chunk = width * (width <= 2 ? 8 : 4);
    source = "constexpr int WIDTH = " + width + ", CHUNK = " + chunk + ";\n" + KERNELS;
    indefinite = memory.allocate(1);
    int n = diagonals.get(0).length();
    Vector unused = memory.allocate(0);
    levels.add(new Level(n, diagonals, allocate(width, n), unused, unused));
    do {
      n = (n - 1) / chunk * width;
      levels.add(
          new Level(
              n,
              allocate(2 * width, n),
              allocate(width, n),
              memory.allocate(n),
              memory.allocate(n)));
    } while (n > 0);
  }

  @Override
  public boolean factor(Vector floors) {
    double[] verdict = new double[1];
    context.run(
        () -> {
          memory.clear(indefinite);
          levels.get(0).diagonals.forEach(diagonal -> reorder(diagonal, diagonal, true));
          reorder(floors, floors, true);
          for (int level = 0; level < levels.size() - 1; level++) {
            launch("factor", level, floors);
          }
          transfers.download(indefinite, verdict);
        });
    return verdict[0] == 0;
  }

  @Override
  public void solve(Vector v, Vector z) {
    context.run(
        () -> {
          reorder(v, z, true);
          for (int level = 0; level < levels.size() - 1; level++) {
            launch("forward", level, z);
          }
          for (int level = levels.size() - 2; level >= 0; level--) {
            launch("backward", level, z);
          }
          reorder(z, z, false);
        });
  }

  private void reorder(Vector from, Vector to, boolean interleaves) {
    int n = levels.get(0).n;
    long tiles = (n - 1L) / ((long) Device.LANES * chunk) + 1;
    device.launch(
        new Kernel(source, "reorder"),
        tiles * Device.THREADS,
        address(from),
        address(to),
        n,
        interleaves ? 1 : 0);
  }

  private void launch(String stage, int level, Vector finestZ) {
    Level fine = levels.get(level);
    Level coarse = levels.get(level + 1);
    LongStream.Builder fields = LongStream.builder();
    add(fields, fine, level == 0 ? finestZ : fine.z);
    add(fields, coarse, coarse.z);
    // A chain's pivots shrink like its levels, and whole floors would pin down its long waves.
    double floorShare = (double) fine.n / levels.get(0).n;
    device.launch(
        new Kernel(source, stage + (level == 0 ? "Finest" : "Coarser")),
        (fine.n - 1L) / chunk + 1,
        fields
            .add(address(indefinite))
            .add(Double.doubleToRawLongBits(floorShare))
            .build()
            .toArray());
  }

  private void add(LongStream.Builder fields, Level level, Vector z) {
    fields.add(level.n);
    for (int d = 0; d < 2 * width; d++) {
      fields.add(d < level.diagonals.size() ? address(level.diagonals.get(d)) : 0);
    }
    level.spikes.forEach(spike -> fields.add(address(spike)));
    fields.add(address(z)).add(address(level.loads));
  }

  private List<Vector> allocate(int count, int length) {
    return Stream.<Vector>generate(() -> memory.allocate(length)).limit(count).toList();
  }

  private static long address(Vector vector) {
    return DeviceVector.of(vector).address(0);
  }
}
