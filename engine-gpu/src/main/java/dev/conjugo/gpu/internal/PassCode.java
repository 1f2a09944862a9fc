package dev.conjugo.gpu.internal;

import dev.conjugo.gpu.internal.Stage.Dispatch;
import dev.conjugo.gpu.internal.Stage.Task;
import dev.conjugo.kernels.internal.data.SparseMatrix;
import dev.conjugo.kernels.internal.engine.OneBlock;
import dev.conjugo.kernels.internal.ir.Blocks;
import dev.conjugo.kernels.internal.ir.Box;
import dev.conjugo.kernels.internal.ir.Expansion;
import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.HostCall;
import dev.conjugo.kernels.internal.ir.Loop;
import dev.conjugo.kernels.internal.ir.LoopBuilder;
import dev.conjugo.kernels.internal.ir.MatrixProduct;
import dev.conjugo.kernels.internal.ir.Repeat;
import dev.conjugo.kernels.internal.ir.RowSums;
import dev.conjugo.kernels.internal.ir.Scattering;
import dev.conjugo.kernels.internal.ir.Serial;
import dev.conjugo.kernels.internal.ir.SharedTerms;
import dev.conjugo.kernels.internal.ir.Step;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.function.BiPredicate;

/** The kernels and fields of a pass's steps. Needs the context to be current. */
final class PassCode implements Step.Visitor {
  private static final String REDUCTIONS = Kernel.resource("reductions.cu");
  private static final Kernel FINISH = new Kernel(REDUCTIONS, "finishReductions");
  private static final Kernel TOTAL_SPANS = new Kernel(REDUCTIONS, "totalSpans");
  private static final Kernel SCAN_SPANS = new Kernel(REDUCTIONS, "scanSpans");
  private static final String LINKED_SCAN = Kernel.resource("linked-scan.cu");
  private static final Kernel TOTAL_LINKED = new Kernel(LINKED_SCAN, "totalLinked");
  private static final Kernel SCAN_LINKED = new Kernel(LINKED_SCAN, "scanLinked");
  private static final Kernel STORE_FIELDS =
      new Kernel(
          "constexpr int MOST_FIELDS = "
              + Device.MOST_FIELDS
              + ";\n"
              + Kernel.resource("fields.cu"),
          "storeFields");

  final List<Stage> stages = new ArrayList<>();

  /** The register of each result. Where one is reduced twice, the later counts. */
  final List<Integer> reduced = new ArrayList<>();

  private final Device device;
  private final DeviceTables.Lease tables;
  private final boolean inSequence;
  private long scratchLength;
  private long temporaryLength;

  /** In a sequence registers come by address, and otherwise by value. */
  PassCode(List<Step> steps, boolean inSequence, Device device, DeviceTables tables) {
    this.device = device;
    this.tables = tables.lease();
    this.inSequence = inSequence;
    for (Step step : Expansion.in(steps)) {
      step.accept(this);
    }
  }

  long scratchLength() {
    return scratchLength;
  }

  long temporaryLength() {
    return temporaryLength;
  }

  void free() {
    tables.release();
  }

  /** Shared terms are worked out by a kernel ahead of the loops, and scatters by products after. */
  @Override
  public void visit(Step.Sweep sweep) {
    Scattering.Split split = Scattering.split(sweep);
    long temporary = split.temporary();
    var producers = new ArrayList<Loop>();
    var loops = new ArrayList<Loop>();
    for (Loop loop : split.sweep().loops()) {
      if (SharedTerms.occurIn(loop)) {
        SharedTerms shared = SharedTerms.untiled(loop, temporary);
        temporary = shared.length();
        producers.add(shared.producer);
        loops.add(shared.consumer);
      } else {
        loops.add(loop);
      }
    }
    temporaryLength = Math.max(temporaryLength, temporary);
    add(producers, false);
    add(loops, isSmall(sweep));
    split
        .scatterings()
        .forEach((array, ones) -> add(tables.matrices().of(ones), Loop.TEMPORARY, array, false));
  }

  private void add(List<Loop> loops, boolean small) {
    if (loops.isEmpty()) {
      return;
    }
    KernelSource source = newSource();
    var sweep = new SweepSource(loops, source);
    long longest = loops.stream().mapToLong(loop -> loop.box().size()).max().orElse(0);
    int rows = sweep.reduced().size();
    var results = new Field.Result(reduced.size());
    reduced.addAll(sweep.reduced());

    // The share of a lone block is the result itself, which saves small steps a launch.
    Task spread = source.task();
    var lone =
        new Task(
            spread.source(),
            spread.fields().stream()
                .map(field -> field instanceof Field.Scratch ? results : field)
                .toList());
    boolean finishes = rows > 0 && longest > Device.THREADS;
    Dispatch main = (finishes ? spread : lone).dispatch(longest, Device.THREADS);
    List<Dispatch> dispatches = withFields(main);
    if (finishes) {
      reserveScratch(rows * device.mostBlocks(longest));
      List<Field> fields =
          List.of(
              new Field.Scratch(),
              new Field.Blocks(main.kernel(), longest),
              Field.of(rows),
              Field.of(sweep.sums()),
              results);
      dispatches.add(new Dispatch(FINISH, (long) rows * Device.THREADS, fields));
    }
    stages.add(new Stage(dispatches, small && Tape.takes(lone) ? lone : null));
  }

  @Override
  public void visit(Step.Contraction step) {
    add(step, device.mostThreads(), false, 0);
  }

  private void add(Step.Contraction step, long wantedThreads, boolean adds, long base) {
    var contraction = new ContractionSource(step, wantedThreads, adds, base);
    KernelSource source = newSource();
    contraction.write(source);
    add(source.task().dispatch(contraction.threads(), Device.THREADS), contraction.slices);
  }

  private void add(Dispatch sums, Slices slices) {
    temporaryLength = Math.max(temporaryLength, slices.temporaryLength());
    stages.add(new Stage(withFields(sums), null));
    slices.rest().ifPresent(rest -> add(rest, 1, slices.adds(), 0));
  }

  @Override
  public void visit(MatrixProduct step) {
    add(step, step.adds(), 0);
  }

  private void add(MatrixProduct step, boolean adds, long base) {
    if (step.hasRowsAndColumns()) {
      var product = new MatrixProductSource(step, device.mostThreads(), adds, base);
      add(product.dispatch(newSource()), product.slices);
    } else {
      add(new Step.Contraction(step.loop()), device.mostThreads(), adds, base);
    }
  }

  @Override
  public void visit(RowSums step) {
    Expr zero = step.store().value().constant(0);
    add(
        List.of(new LoopBuilder().store(step.store().array(), 0, zero).over(0, step.length())),
        false);
    var sums = new RowSumsSource(step, tables.matrices().of(step.picks()));
    stages.add(new Stage(withFields(sums.dispatch(newSource())), null));
  }

  /** After the first strip, sums over the rows go on from where they are. */
  @Override
  public void visit(Blocks blocks) {
    var strips = new Strips(blocks, device.mostThreads());
    temporaryLength = Math.max(temporaryLength, strips.length());
    for (Box strip : strips.strips()) {
      boolean later = strip.from(0) > blocks.rows().from(0);
      BiPredicate<Box, Integer> goesOn = (box, kept) -> later && !Box.has(kept, box.rank() - 1);
      for (Step step : strips.steps(strip)) {
        if (step instanceof MatrixProduct product) {
          add(
              product,
              product.adds() || goesOn.test(product.box(), product.keptAxes()),
              strips.length());
        } else if (step instanceof Step.Contraction sums) {
          add(
              sums,
              device.mostThreads(),
              goesOn.test(sums.loop().box(), sums.keptAxes()),
              strips.length());
        } else {
          add((later ? Strips.continuing((Step.Sweep) step) : step).loops(), false);
        }
      }
    }
  }

  @Override
  public void visit(Repeat step) {
    var bodies = new ArrayList<List<Stage>>();
    for (List<Step> body : step.bodies()) {
      int first = stages.size();
      body.forEach(part -> part.accept(this));
      bodies.add(List.copyOf(stages.subList(first, stages.size())));
      stages.subList(first, stages.size()).clear();
    }
    stages.add(RepeatCode.of(step, bodies));
  }

  @Override
  public void visit(Serial step) {
    stages.add(
        new Stage(
            withFields(SerialSource.write(step, newSource()).dispatch(1, Device.THREADS)), null));
  }

  @Override
  public void visit(HostCall step) {
    stages.add(
        new Stage(
            List.of(),
            null,
            bindings ->
                tables.call(
                    step.code(), bindings.array(step.source()), bindings.array(step.target()))));
  }

  @Override
  public void visit(Step.Scan scan) {
    long threads = Math.max(Device.THREADS, scan.length());
    boolean linked = scan.links().isPresent();
    Kernel scanning = linked ? SCAN_LINKED : SCAN_SPANS;
    reserveScratch((linked ? 2 : 1) * device.mostBlocks(threads));
    int first = scan.backward() ? scan.length() - 1 : 0;
    var fields =
        new ArrayList<>(
            List.of(
                new Field.Entry(scan.array(), first, false),
                Field.of(scan.backward() ? -1 : 1),
                Field.of(scan.length()),
                new Field.Blocks(scanning, threads),
                new Field.Scratch()));
    if (linked) {
      fields.add(new Field.Entry(scan.links().getAsInt(), scan.backward() ? first : -1, false));
      fields.add(Field.of(scan.fold() == Loop.Fold.SUM ? 1 : 0));
    }
    var totals = new Dispatch(linked ? TOTAL_LINKED : TOTAL_SPANS, threads, fields);
    stages.add(new Stage(List.of(totals, new Dispatch(scanning, threads, fields)), null));
  }

  @Override
  public void visit(Step.Product product) {
    for (int k = 0; k < product.sources().size(); k++) {
      SparseMatrix matrix = tables.matrices().of(product);
      int source = product.sources().get(k);
      int target = product.targets().get(k);
      if (product.width() == 1) {
        add(matrix, source, target, isSmall(product));
      } else {
        stages.add(new ProductCode(matrix, source, target, tables).inWideRows(product.width()));
      }
    }
  }

  private boolean isSmall(Step step) {
    return inSequence && OneBlock.suits(step);
  }

  private void add(SparseMatrix matrix, int source, int target, boolean small) {
    var product = new ProductCode(matrix, source, target, tables);
    reserveScratch(product.scratchLength());
    stages.add(small ? product.inPaddedRows() : product.inCompressedRows());
  }

  @Override
  public void visit(Step.Substitution step) {
    var panels = new Panels(step.factor());
    reserveScratch(panels.paddedRows());
    Task task = panels.task(step.source(), step.target(), tables);
    stages.add(new Stage(List.of(task.dispatch(OneBlock.THREADS, OneBlock.THREADS)), task));
  }

  /** A struct that is too large to pass by value goes ahead to device memory, piece by piece. */
  private List<Dispatch> withFields(Dispatch dispatch) {
    List<Field> fields = dispatch.fields();
    if (fields.size() <= Device.MOST_FIELDS) {
      return new ArrayList<>(List.of(dispatch));
    }
    DeviceVector struct = tables.allocate(fields.size());
    var dispatches = new ArrayList<Dispatch>();
    for (int done = 0; done < fields.size(); ) {
      int count = Math.min(Device.MOST_FIELDS - 2, fields.size() - done);
      var piece = new ArrayList<>(List.of(Field.of(struct.address(done)), Field.of(count)));
      piece.addAll(fields.subList(done, done + count));
      dispatches.add(new Dispatch(STORE_FIELDS, Device.THREADS, piece));
      done += count;
    }
    dispatches.add(
        new Dispatch(dispatch.kernel(), dispatch.threads(), List.of(Field.startOf(struct))));
    return dispatches;
  }

  private void reserveScratch(long length) {
    scratchLength = Math.max(scratchLength, length);
  }

  private KernelSource newSource() {
    var positions = new HashMap<Integer, Integer>();
    for (int position = 0; position < reduced.size(); position++) {
      positions.put(reduced.get(position), position);
    }
    return new KernelSource(positions, inSequence, tables::of);
  }
}
