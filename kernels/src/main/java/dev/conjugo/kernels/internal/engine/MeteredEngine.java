package dev.conjugo.kernels.internal.engine;

import dev.conjugo.kernels.internal.data.SparseMatrix;
import dev.conjugo.kernels.internal.ir.Loop;
import dev.conjugo.kernels.internal.ir.Step;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * An engine that adds up the {@link Cost} of what it is asked to do, and leaves the work to
 * another.
 */
public final class MeteredEngine extends ForwardingEngine {
  private final Set<List<Long>> kernels = new HashSet<>();
  private Cost spent = Cost.NONE;

  public MeteredEngine(Engine engine) {
    super(engine);
  }

  public Cost spent() {
    return spent;
  }

  /**
   * For each kernel that a device would compile, its operations. Those that differ only in size are
   * one.
   */
  public List<Long> kernels() {
    return kernels.stream().map(loops -> loops.stream().reduce(0L, Long::sum)).toList();
  }

  @Override
  public Pass compile(List<Step> steps) {
    var pass = new MeteredPass(steps);
    kernels.addAll(pass.shapes);
    return pass;
  }

  @Override
  public Sequence sequence(List<Call> calls) {
    var unmetered = new ArrayList<Call>();
    var passes = new LinkedHashSet<MeteredPass>();
    Cost sum = Cost.NONE;
    for (Call call : calls) {
      var metered = (MeteredPass) call.pass();
      unmetered.add(new Call(metered.pass, call.arrays(), call.registers()));
      sum = sum.plus(metered.costInSequence());
      passes.add(metered);
    }
    // The small steps make one further kernel.
    kernels.add(
        passes.stream()
            .filter(pass -> pass.costInSequence().trips() > 0)
            .flatMap(pass -> pass.shapes.stream())
            .distinct()
            .flatMap(List::stream)
            .toList());
    Sequence sequence = engine.sequence(unmetered);
    Cost cost = sum;
    return new Sequence() {
      @Override
      public void run() {
        spend(cost);
        sequence.run();
      }

      @Override
      public void free() {
        sequence.free();
      }
    };
  }

  private final class MeteredPass implements Pass {
    private final List<Step> steps;
    private final List<List<Long>> shapes;
    private final Pass pass;
    private @Nullable Cost alone;
    private @Nullable Cost inSequence;

    MeteredPass(List<Step> steps) {
      this.steps = steps;
      shapes =
          steps.stream()
              .map(step -> step.loops().stream().map(Loop::operationsAtPoint).toList())
              .toList();
      pass = engine.compile(steps);
    }

    Cost costInSequence() {
      inSequence = inSequence == null ? Cost.inSequence(steps) : inSequence;
      return inSequence;
    }

    @Override
    public void run(Vector[] arrays, double[] registers) {
      alone = alone == null ? Cost.of(steps) : alone;
      spend(alone);
      pass.run(arrays, registers);
    }

    @Override
    public void free() {
      pass.free();
    }
  }

  @Override
  public BandMatrix band(List<Vector> diagonals) {
    BandMatrix band = engine.band(diagonals);
    double entries = (double) diagonals.size() * diagonals.get(0).length();
    // On a device each call is a launch or two for each of about ten levels.
    Cost cost = Cost.ofWork(2 * Double.BYTES * entries, 4 * entries, 20).plus(Cost.WAIT);
    return new BandMatrix() {
      @Override
      public boolean factor(Vector floors) {
        spend(cost);
        return band.factor(floors);
      }

      @Override
      public void solve(Vector v, Vector z) {
        spend(cost);
        band.solve(v, z);
      }
    };
  }

  @Override
  public Vector adopt(double[] values) {
    return transferred(engine.adopt(values));
  }

  @Override
  public double[] fetch(Vector vector) {
    return engine.fetch(transferred(vector));
  }

  @Override
  public void publish(Vector vector) {
    engine.publish(transferred(vector));
  }

  private Vector transferred(Vector vector) {
    spend(Cost.ofTransfer((double) Double.BYTES * vector.length()));
    return vector;
  }

  private void spend(Cost cost) {
    spent = spent.plus(cost);
  }

  @Override
  public void reload(SparseMatrix matrix) {
    spend(Cost.ofTransfer((double) Double.BYTES * matrix.entries()));
    engine.reload(matrix);
  }
}
