package dev.conjugo.gpu.internal;

import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A step on the device: its launches, and if it is small, the same work for one block.
 *
 * @param directed runs in place of the launches, for a step that the host takes part in
 */
record Stage(
    List<Dispatch> dispatches, @Nullable Task inOneBlock, @Nullable Consumer<Bindings> directed) {
  Stage(List<Dispatch> dispatches, @Nullable Task inOneBlock) {
    this(dispatches, inOneBlock, null);
  }

  void launch(Bindings bindings) {
    if (directed != null) {
      directed.accept(bindings);
    } else {
      dispatches.forEach(dispatch -> dispatch.launch(bindings));
    }
  }

  /** A kernel with its fields, and the threads that its work could keep busy. */
  record Dispatch(Kernel kernel, long threads, List<Field> fields) {
    void launch(Bindings bindings) {
      bindings.device().launch(kernel, threads, bindings.bits(fields));
    }
  }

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
