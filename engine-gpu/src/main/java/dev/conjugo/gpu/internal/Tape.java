package dev.conjugo.gpu.internal;

import dev.conjugo.gpu.internal.Stage.Task;
import dev.conjugo.kernels.internal.engine.OneBlock;
import java.nio.LongBuffer;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * Lists of tasks for one block, and the one kernel that runs them all (tape.cu). Its text holds
 * each kind of task once, so it depends neither on how many there are nor on their order.
 */
final class Tape {
  private static final String RUNNER = Kernel.resource("tape.cu");

  /**
   * So large a block leaves a thread 64 registers, too few to hold a stencil's fields throughout.
   */
  private static final String FROM_SHARED = "#undef GIVEN\n#define GIVEN const volatile\n";

  /** Ahead of a task's fields lie its kind and the words of the next task. */
  private static final int HEADER = 2;

  /** A task's source and the bits of its fields. */
  record Entry(String source, LongBuffer fields) {
    static Entry of(Task task, Bindings bindings) {
      return new Entry(task.source(), LongBuffer.wrap(bindings.bits(task.fields())));
    }

    private int words() {
      return HEADER + fields.capacity();
    }
  }

  private final SortedSet<String> kinds = new TreeSet<>();
  private final Map<List<Entry>, Track> tracks = new HashMap<>();
  private @Nullable Kernel kernel;

  static boolean takes(Task task) {
    return HEADER + task.fields().size() <= Device.MOST_FIELDS;
  }

  Track add(List<Entry> entries) {
    entries.forEach(entry -> kinds.add(entry.source));
    return tracks.computeIfAbsent(entries, Track::new);
  }

  boolean isEmpty() {
    return tracks.isEmpty();
  }

  /** Nothing may be added after this. */
  Kernel kernel() {
    if (kernel == null) {
      var text =
          new StringBuilder(
              FROM_SHARED + "constexpr int MOST_WORDS = " + Device.MOST_FIELDS + ";\n");
      var choice = new StringBuilder();
      int kind = 0;
      for (String source : kinds) {
        text.append("namespace kind%s {\n%s}\n\n".formatted(kind, source));
        choice.append(
            "  if (kind == %1$s) kind%1$s::run(*static_cast<const kind%1$s::Fields*>(fields));\n"
                .formatted(kind++));
      }
      text.append("TASK runTask(int kind, const void* fields) {\n").append(choice).append("}\n\n");
      kernel = new Kernel(text + RUNNER, "runTrack", OneBlock.THREADS);
    }
    return kernel;
  }

  /** The tasks of one launch. */
  final class Track {
    private final List<Entry> entries;
    private @Nullable DeviceVector words;

    private Track(List<Entry> entries) {
      this.entries = entries;
    }

    /** The kernel's fields. The first call uploads the track, after all tracks are added. */
    long[] fields(DeviceTables.Lease memory) {
      if (words == null) {
        List<String> numbered = List.copyOf(kinds);
        LongStream.Builder all = LongStream.builder();
        for (int k = 0; k < entries.size(); k++) {
          all.add(numbered.indexOf(entries.get(k).source));
          all.add(k + 1 < entries.size() ? entries.get(k + 1).words() : 0);
          LongStream.of(entries.get(k).fields.array()).forEach(all);
        }
        words = memory.of(all.build().toArray());
      }
      return new long[] {words.address(0), entries.get(0).words()};
    }
  }
}
