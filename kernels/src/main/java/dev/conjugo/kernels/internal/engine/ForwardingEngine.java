package dev.conjugo.kernels.internal.engine;

import dev.conjugo.kernels.internal.data.SparseMatrix;
import dev.conjugo.kernels.internal.ir.Step;
import java.util.List;
import java.util.function.IntConsumer;

/** Leaves all work to another engine. */
abstract class ForwardingEngine implements Engine {
  final Engine engine;

  ForwardingEngine(Engine engine) {
    this.engine = engine;
  }

  @Override
  public String name() {
    return engine.name();
  }

  @Override
  public String description() {
    return engine.description();
  }

  @Override
  public boolean isAsynchronous() {
    return engine.isAsynchronous();
  }

  @Override
  public int threads() {
    return engine.threads();
  }

  @Override
  public long freeBytes() {
    return engine.freeBytes();
  }

  @Override
  public boolean fits(long bytes, long adopted) {
    return engine.fits(bytes, adopted);
  }

  @Override
  public void requireMemory(long bytes, long adopted) {
    engine.requireMemory(bytes, adopted);
  }

  @Override
  public void expect(int n) {
    engine.expect(n);
  }

  @Override
  public void expectReuse() {
    engine.expectReuse();
  }

  @Override
  public Vector allocate(int length) {
    return engine.allocate(length);
  }

  @Override
  public Vector adopt(double[] values) {
    return engine.adopt(values);
  }

  @Override
  public void reload(SparseMatrix matrix) {
    engine.reload(matrix);
  }

  @Override
  public void free(Vector vector) {
    engine.free(vector);
  }

  @Override
  public double[] fetch(Vector vector) {
    return engine.fetch(vector);
  }

  @Override
  public double[] stage(Vector vector) {
    return engine.stage(vector);
  }

  @Override
  public void publish(Vector vector) {
    engine.publish(vector);
  }

  @Override
  public void copy(Vector from, Vector to) {
    engine.copy(from, to);
  }

  @Override
  public double dot(Vector a, Vector b) {
    return engine.dot(a, b);
  }

  @Override
  public void axpy(double alpha, Vector x, Vector y) {
    engine.axpy(alpha, x, y);
  }

  @Override
  public double norm2(Vector vector) {
    return engine.norm2(vector);
  }

  @Override
  public double normInf(Vector vector) {
    return engine.normInf(vector);
  }

  @Override
  public SymmetricMatrix matrix(int n) {
    return engine.matrix(n);
  }

  @Override
  public BandMatrix band(List<Vector> diagonals) {
    return engine.band(diagonals);
  }

  @Override
  public Pass compile(List<Step> steps) {
    return engine.compile(steps);
  }

  @Override
  public Sequence sequence(List<Call> calls) {
    return engine.sequence(calls);
  }

  @Override
  public void parallel(int count, IntConsumer task) {
    engine.parallel(count, task);
  }

  @Override
  public void close() {
    engine.close();
  }
}
