package dev.conjugo.bench.internal.peer;

import java.util.List;

/** dot and axpy in native code, through blas.c. */
public final class NativeBlas implements Level1Blas {
  private final CProgram program;

  private NativeBlas(List<String> flags, String needs, int n, int threads) {
    program = CProgram.start(new CBuild(List.of("blas.c"), flags, needs), n, threads);
  }

  /** Plain threaded loops: what this machine's memory can deliver. */
  public static NativeBlas streamLoop(int n, int threads) {
    return new NativeBlas(List.of("-fopenmp"), "a C compiler with OpenMP", n, threads);
  }

  public static NativeBlas openBlas(int n, int threads) {
    return new NativeBlas(
        List.of("-DOPENBLAS", "-lopenblas"), "a C compiler and libopenblas-dev", n, threads);
  }

  /** The compiler's version, or the library's with the kernel that it chose. */
  public String about() {
    return program.ask("about", 0);
  }

  @Override
  public double dot(int calls) {
    return Double.parseDouble(program.ask("dot", calls));
  }

  @Override
  public void axpy(int calls) {
    program.ask("axpy", calls);
  }

  @Override
  public void close() {
    program.close();
  }
}
