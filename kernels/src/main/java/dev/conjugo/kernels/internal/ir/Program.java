package dev.conjugo.kernels.internal.ir;

/** What a stage of the compiler takes and gives. */
public interface Program {
  void print(Printer out);
}
