package dev.conjugo.internal.driver;

import dev.conjugo.internal.checkpoint.CheckpointReader;
import dev.conjugo.internal.checkpoint.Header;
import dev.conjugo.kernels.internal.plan.Structure;
import dev.conjugo.kernels.internal.workspace.PlannedFormula;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;

/** What a minimizer does. */
public final class Solve {
  private Solve() {}

  public static Outcome from(Settings settings, ObjectiveSpec subject, double[] start) {
    try (Job job = Job.open(settings, subject, start.length)) {
      job.engine().requireMemory(job.bytes(), job.target().givenBytes());
      try (var run = new Run(job, start)) {
        return run.fromStart();
      }
    }
  }

  public static Outcome resume(Settings settings, ObjectiveSpec subject, Path file) {
    try (var reader = new CheckpointReader(file)) {
      Header saved = reader.header();
      if (!saved.objective().equals(subject.fingerprint())) {
        throw reader.refusal(
            "is of another objective: %s, not %s"
                .formatted(saved.objective(), subject.fingerprint()));
      }
      try (Job job = Job.open(settings, subject, saved.n())) {
        String algorithm = job.strategy().algorithm();
        if (!saved.algorithm().equals(algorithm)) {
          throw reader.refusal(
              "is of another method or search: '%s', not '%s'"
                  .formatted(saved.algorithm(), algorithm));
        }
        job.engine().requireMemory(job.bytes() + job.vectorBytes(), job.target().givenBytes());
        double[] x = reader.x(job.target());
        try (var run = new Run(job, x)) {
          run.restore(reader, x);
          return run.onward();
        }
      }
    }
  }

  public static Forecast explain(Settings settings, ObjectiveSpec subject, int n) {
    try (Job job = Job.open(settings, subject, n)) {
      String path = "callback";
      List<String> findings = List.of("a callback shows no structure");
      if (job.target() instanceof PlannedFormula formula) {
        Structure structure = formula.plan().structure();
        path = structure.path().name().toLowerCase(Locale.ROOT);
        findings = List.copyOf(structure.findings());
      }
      return new Forecast(
          path,
          findings,
          job.strategy().algorithm(),
          job.bytes(),
          job.engine().freeBytes(),
          job.engine().name(),
          job.engine().description());
    }
  }

  public static void requireFits(Settings settings, ObjectiveSpec subject, int n) {
    try (Job job = Job.open(settings, subject, n)) {
      job.engine().requireMemory(job.bytes() + job.vectorBytes(), job.target().givenBytes());
    }
  }
}
