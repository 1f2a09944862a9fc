package dev.conjugo.bench.internal.scalable;

import com.google.gson.Gson;
import com.google.gson.JsonParseException;
import com.google.gson.annotations.SerializedName;
import dev.conjugo.bench.internal.Numbers;
import dev.conjugo.bench.internal.report.MarkdownTable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Collectors;

/** The problems run so far, and the conditions that they share: the content of scalable.json. */
record ScalableResults(
    int version,
    int n,
    double limit,
    boolean full,
    @SerializedName("races") List<ProblemResult> problems) {
  private static final int VERSION = 1;
  private static final double WORST_RATIO = 2;

  static ScalableResults empty(int n, double limit, boolean full) {
    return new ScalableResults(VERSION, n, limit, full, List.of());
  }

  /** The file's results, which must have been made under the same conditions. */
  ScalableResults resume(Path file) throws IOException {
    ScalableResults stored;
    try {
      stored = new Gson().fromJson(Files.readString(file), ScalableResults.class);
    } catch (JsonParseException e) {
      throw new IllegalArgumentException(file + " is damaged. Leave out --resume.", e);
    }
    if (stored == null
        || !stored.equals(new ScalableResults(version, n, limit, full, stored.problems))) {
      throw new IllegalArgumentException(
          file
              + " was made with another -n, --limit or --full. Match them, or leave out --resume.");
    }
    return stored;
  }

  /** With this result last, in place of any earlier one for its problem. */
  ScalableResults with(ProblemResult result) {
    var all = new ArrayList<>(problems);
    all.removeIf(earlier -> earlier.problem().equals(result.problem()));
    all.add(result);
    return new ScalableResults(version, n, limit, full, all);
  }

  /** Atomically, so that a run may be killed at any time. */
  void save(Path file) throws IOException {
    Path next = file.resolveSibling(file.getFileName() + ".next");
    Files.writeString(next, new Gson().toJson(this));
    Files.move(next, file, StandardCopyOption.ATOMIC_MOVE);
  }

  MarkdownTable details() {
    var table =
        new MarkdownTable(
            "Warm ms to solution (iterations). > was stopped there; ~ was not wholly vector code.",
            "Problem",
            "auto",
            "pkt",
            "lbfgs",
            "auto over the faster");
    problems.forEach(result -> table.row(result.cells()));
    return table;
  }

  MarkdownTable summary() {
    var table =
        new MarkdownTable(
            problems.size() + " functions at n = " + n + ", " + Numbers.exact(limit) + " s each.",
            "What",
            "Measured");
    table.row("Solved by auto", solved(ProblemResult::auto));
    if (full) {
      table
          .row("Solved by pkt", solved(ProblemResult::pkt))
          .row("Solved by lbfgs", solved(ProblemResult::lbfgs));
    }
    List<ProblemResult> slow =
        problems.stream().filter(result -> result.ratio() > WORST_RATIO).toList();
    double worst = problems.stream().mapToDouble(ProblemResult::ratio).max().orElse(0);
    return table
        .row(
            "Worst time of auto over the faster of pkt and lbfgs (target ≤ 2)",
            worst == 0 ? "neither was faster" : Numbers.rounded(worst))
        .row(
            "Beyond that target, or solved only by pkt or lbfgs",
            slow.isEmpty()
                ? "none"
                : slow.stream().map(ProblemResult::problem).collect(Collectors.joining(", ")));
  }

  private String solved(Function<ProblemResult, TimedSolve> method) {
    return problems.stream().map(method).filter(TimedSolve::solved).count()
        + " of "
        + problems.size();
  }
}
