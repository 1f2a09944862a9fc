package dev.conjugo.cli.internal;

import dev.conjugo.cli.internal.options.CampaignOptions;
import dev.conjugo.cli.internal.output.CampaignBar;
import dev.conjugo.cli.internal.output.OutputFile;
import dev.conjugo.cli.internal.output.ProgressLine;
import dev.conjugo.compare.Campaign;
import dev.conjugo.compare.Comparison;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** Runs a campaign, or resumes it, and reports on it. */
@Command(
    name = "compare",
    description = "Runs methods over test problems and draws performance profiles.",
    footer = {
      "",
      "Examples:",
      "  conjugo compare --methods ccomb,pkt,nkt --problems scalable -n 1200 --report profiles.html",
      "  conjugo compare --methods 'dl,dl --method-param t=1' --problems chain,model.formula",
      "  conjugo compare --paper kaelo",
      "",
      "The same command resumes an interrupted campaign.",
      "Exit status: 0 finished, whatever was solved; 1 interrupted; 2 bad input."
    })
@SuppressWarnings("NullAway.Init") // picocli sets the spec.
final class CompareCommand implements Callable<Integer> {
  @Spec private CommandSpec spec;
  @Mixin private final CampaignOptions campaign = new CampaignOptions();

  @Option(
      names = "--output",
      paramLabel = "FILE",
      description = "The CSV of runs. Default: named after the report, the paper or 'compare'.")
  private @Nullable Path output;

  @Option(
      names = "--report",
      paramLabel = "FILE",
      description = "The HTML page. Default: named after the CSV.")
  private @Nullable Path report;

  @Option(names = "--fresh", description = "Discard the runs in the CSV instead of resuming.")
  private boolean fresh;

  @Option(
      names = "--from",
      paramLabel = "FILE",
      description = "Run nothing: report on this CSV, even if its campaign is unfinished.")
  private @Nullable Path from;

  @Override
  public Integer call() throws IOException {
    Path csv = csv();
    OutputFile page = OutputFile.claim(report == null ? withEnding(csv, ".html") : report);
    if (page.replaces(csv) || campaign.inputs().stream().anyMatch(page::replaces)) {
      throw new IllegalArgumentException(
          "The report would replace " + page + ", which is needed. Give --report another name.");
    }
    PrintWriter err = spec.commandLine().getErr();
    Comparison comparison;
    try {
      comparison = from == null ? run(csv, err) : read(csv);
    } catch (InterruptedException e) {
      err.printf(
          "conjugo: Interrupted. The finished runs are in %s; the same command%s resumes.%n",
          csv, fresh ? " without --fresh" : "");
      return Conjugo.STOPPED_SHORT;
    }
    spec.commandLine().getOut().append(comparison.toString()).flush();
    page.write(comparison::writeReport);
    err.println("The runs are in " + csv + ", and the report in " + page + ".");
    return Conjugo.SUCCESS;
  }

  private Comparison run(Path csv, PrintWriter err) throws IOException, InterruptedException {
    OutputFile.claim(csv);
    Comparison comparison;
    CampaignBar bar = new CampaignBar(err, ProgressLine.onTerminal());
    try (bar;
        var unused = new Interruption(Thread.currentThread()::interrupt)) {
      Campaign ready = campaign.builder().results(csv).listener(bar).build();
      if (fresh && Files.exists(csv) && Files.size(csv) > 0) {
        Comparison.read(csv); // Throws for a file that is not ours to discard.
        Files.write(csv, new byte[0]);
      }
      comparison = ready.run();
    }
    int resumed = comparison.runs().size() - bar.made();
    if (resumed > 0) {
      err.printf("%s runs were taken from %s; --fresh makes them anew.%n", resumed, csv);
    }
    return comparison;
  }

  private Comparison read(Path csv) throws IOException {
    for (OptionSpec option : spec.commandLine().getParseResult().matchedOptions()) {
      if (!List.of("--from", "--report").contains(option.longestName())) {
        throw new IllegalArgumentException(
            "--from runs nothing, so it does not go with " + option.longestName() + ".");
      }
    }
    if (!Files.isRegularFile(csv) || !Files.isReadable(csv)) {
      throw new IllegalArgumentException(csv + ": no such file, or it cannot be read");
    }
    return Comparison.read(csv);
  }

  private Path csv() {
    if (from != null) {
      return from;
    }
    Path named = Objects.requireNonNullElse(report, Path.of(campaign.name()));
    return output == null ? withEnding(named, ".csv") : output;
  }

  private static Path withEnding(Path file, String ending) {
    return Path.of(file.toString().replaceFirst("(?i)\\.(csv|html?)$", "") + ending);
  }
}
