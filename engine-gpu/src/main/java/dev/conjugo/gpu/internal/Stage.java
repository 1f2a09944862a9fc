package dev.conjugo.gpu.internal;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** A step on the device: its launches, and if it is small, the same work for one block. */
record Stage(List<Dispatch> dispatches, @Nullable Task inOneBlock) {
  /** A kernel with its fields, and the threads that its work could keep busy. */
  record Dispatch(Kernel kernel, long threads, List<Field> fields) {}

  /** CUDA C that defines a struct {@code Fields} and a function {@code run} that takes it. */
  record Task(String source, List<Field> fields) {
    /** As a kernel of its own. */
    Dispatch dispatch(long threads, int blockSize) {
      String parameter = fields.size() <= Device.MOST_FIELDS ? "Fields" : "Fields&";
      String entry = "\nKERNEL alone(const " + parameter + " a) { run(a); }\n";
      return new Dispatch(new Kernel(source + entry, "alone", blockSize), threads, fields);
    }
  }
}
