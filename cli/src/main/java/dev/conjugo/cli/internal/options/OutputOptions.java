package dev.conjugo.cli.internal.options;

import dev.conjugo.Minimizer;
import dev.conjugo.cli.internal.output.OutputFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** What a solve leaves behind. */
public final class OutputOptions {
  private static final Duration USUAL_INTERVAL = Duration.ofMinutes(1);

  /** The files to write once the solve has ended, each found writable. */
  public record OutputFiles(@Nullable OutputFile solution, @Nullable OutputFile report) {}

  @Option(
      names = "--output",
      paramLabel = "FILE",
      description =
          "The best point, as .npy, .csv, .npz by name, .png, or .vti or .vtu for ParaView, whatever stopped the solve.")
  private @Nullable Path solution;

  @Option(names = "--json", description = "Print one JSON object in place of the summary.")
  private boolean json;

  @Option(
      names = "--report",
      paramLabel = "FILE",
      description = "An HTML page that draws the convergence and the solution.")
  private @Nullable Path report;

  @Option(
      names = "--checkpoint",
      paramLabel = "FILE",
      description = "Save the solver's state here, at intervals and when stopped.")
  private @Nullable Path checkpoint;

  @Option(
      names = "--checkpoint-every",
      paramLabel = "SECONDS",
      converter = Numbers.Seconds.class,
      description = "Default: 60.")
  private @Nullable Duration interval;

  @Option(
      names = "--resume",
      paramLabel = "FILE",
      description =
          "Go on from this checkpoint, and keep saving to it unless --checkpoint differs.")
  private @Nullable Path resume;

  public boolean json() {
    return json;
  }

  public @Nullable Path resume() {
    return resume;
  }

  public void applyTo(Minimizer.Builder builder) throws IOException {
    Path saved = savedTo();
    if (saved == null) {
      if (interval != null) {
        throw new IllegalArgumentException("--checkpoint-every needs --checkpoint FILE.");
      }
      return;
    }
    // Running the same command again after a crash must not cost the hours that the file holds.
    if (Files.isRegularFile(saved)
        && Files.size(saved) > 0
        && (resume == null || !Files.exists(resume) || !Files.isSameFile(saved, resume))) {
      throw new IllegalArgumentException(
          "%s exists. Go on from it with --resume %s, or delete it.".formatted(saved, saved));
    }
    builder.checkpoint(saved, Objects.requireNonNullElse(interval, USUAL_INTERVAL));
  }

  /** Refuses a file that cannot be written, or that would replace an input or another output. */
  public OutputFiles claim(List<Path> inputs) {
    Path saved = savedTo();
    var files =
        new OutputFiles(
            solution == null ? null : OutputFile.claimForVector(solution),
            report == null ? null : OutputFile.claim(report));
    List<Path> taken = new ArrayList<>(inputs);
    if (resume != null && checkpoint != null && !OutputFile.claim(checkpoint).replaces(resume)) {
      taken.add(resume);
    }
    requireOwnFile(files.solution(), taken);
    requireOwnFile(files.report(), taken);
    requireOwnFile(saved == null ? null : OutputFile.claim(saved), taken);
    return files;
  }

  public static void requireOwnFile(@Nullable OutputFile output, List<Path> taken) {
    if (output == null) {
      return;
    }
    if (taken.stream().anyMatch(output::replaces)) {
      throw new IllegalArgumentException(
          output + " is named twice: writing it would replace an input or another output.");
    }
    taken.add(output.path());
  }

  private @Nullable Path savedTo() {
    return checkpoint != null ? checkpoint : resume;
  }
}
