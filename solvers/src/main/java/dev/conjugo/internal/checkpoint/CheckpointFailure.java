package dev.conjugo.internal.checkpoint;

import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** Leaves the library as a {@code CheckpointException}. */
public final class CheckpointFailure extends RuntimeException {
  private static final long serialVersionUID = 1L;

  CheckpointFailure(Path file, String reason, @Nullable Throwable cause) {
    super("Checkpoint " + file + " " + reason + ".", cause);
  }

  public String reason() {
    return String.valueOf(getMessage());
  }
}
