package dev.conjugo.internal.driver;

import dev.conjugo.internal.checkpoint.CheckpointWriter;
import dev.conjugo.internal.checkpoint.Header;
import dev.conjugo.kernels.internal.workspace.Workspace;

/** Saves one solve at its cadence. */
final class Checkpoints implements AutoCloseable {
  private final Cadence cadence;
  private final Counters counters;
  private final Header header;
  private final Workspace workspace;
  private final Descent descent;
  private final CheckpointWriter writer;
  private long savedAt = System.nanoTime();

  Checkpoints(Cadence cadence, Job job, Workspace workspace, Descent descent) {
    this.cadence = cadence;
    this.counters = job.counters();
    this.header = job.header();
    this.workspace = workspace;
    this.descent = descent;
    this.writer = new CheckpointWriter(cadence.file());
  }

  void saveIfDue() {
    if ((counters.iterations > 0 && counters.iterations % cadence.iterations() == 0)
        || System.nanoTime() - savedAt >= cadence.nanoseconds()) {
      save();
    }
  }

  void save() {
    writer.write(header, workspace, descent::archive);
    savedAt = System.nanoTime();
  }

  @Override
  public void close() {
    writer.close();
  }
}
