package dev.conjugo.bench.internal.report;

import dev.conjugo.bench.internal.Unmeasured;
import dev.conjugo.bench.internal.run.Case;
import dev.conjugo.bench.internal.run.CaseResult;
import dev.conjugo.compare.internal.page.Page;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;

/** The outcome of a run: text for the terminal, Markdown, a page and the headline chart. */
public final class Report {
  private static final String METHOD =
      "Each figure is a mean with its 95% confidence interval. All solvers start from the"
          + " problem's standard start plus 0.1 sin(i), and stop when no gradient entry exceeds"
          + " 1e-6; an application keeps its own start and tolerance."
          + " GB/s counts the bytes of the vectors that a pass must read and write. Only the Cold suite"
          + " includes the JVM's start and compilation.";

  private final Map<Case, CaseResult> results;
  private final Map<String, String> machine;
  private final List<MarkdownTable> targets;
  private final List<BenchmarkSection> sections;

  /** The targets' tables may be none. */
  public Report(
      Map<Case, CaseResult> results, List<MarkdownTable> targets, Map<String, String> machine) {
    this.results = results;
    this.machine = machine;
    this.targets = targets;
    sections =
        results.keySet().stream()
            .map(Case::benchmark)
            .distinct()
            .sorted()
            .map(benchmark -> new BenchmarkSection(benchmark, results))
            .toList();
  }

  /** The targets come last, where they stay on the screen. */
  public String text() {
    var tables = new ArrayList<>(sections.stream().map(BenchmarkSection::table).toList());
    targets.stream().limit(1).forEach(tables::add);
    return tables.stream().map(table -> table.table().text()).collect(Collectors.joining("\n"))
        + remarks().stream().map(remark -> "\n" + remark).collect(Collectors.joining());
  }

  /** Writes the files, removes those of an earlier run that this one lacks, and lists the rest. */
  public List<Path> write(Path folder) throws IOException {
    var written = new ArrayList<Path>();
    written.add(folder.resolve("index.html"));
    page().write(written.get(0));
    replace(
        folder.resolve("results.md"),
        Optional.of(markdown(sections.stream().map(BenchmarkSection::table).toList())),
        written);
    replace(
        folder.resolve("targets.md"),
        targets.isEmpty() ? Optional.empty() : Optional.of(markdown(targets)),
        written);
    replace(folder.resolve("headline.svg"), HeadlineChart.of(results), written);
    return written;
  }

  private String markdown(List<MarkdownTable> tables) {
    var facts = new MarkdownTable("The machine.", "", "");
    machine.forEach(facts::row);
    return tables.stream().map(table -> table.markdown() + "\n").collect(Collectors.joining())
        + facts.markdown()
        + remarks().stream().map(remark -> "\n- " + remark).collect(Collectors.joining())
        + "\n";
  }

  private Page page() {
    Page page = new Page("Conjugo benchmarks").facts(machine).paragraph(METHOD);
    if (!targets.isEmpty()) {
      page.heading("Targets");
      targets.forEach(table -> page.table(table.table()));
    }
    page.heading("Measurements");
    for (BenchmarkSection section : sections) {
      page.table(section.table().table());
      section.charts().forEach(page::chart);
    }
    if (!remarks().isEmpty()) {
      page.heading("Remarks");
      remarks().forEach(page::paragraph);
    }
    return page;
  }

  /** Why cases have no time, or not a warm one. */
  private List<String> remarks() {
    var remarks = new LinkedHashSet<String>();
    results.forEach(
        (one, result) -> {
          if (result instanceof CaseResult.Missing missing) {
            remarks.add(subject(one, missing) + ": " + missing.label() + ". " + missing.reason());
          } else if (result instanceof CaseResult.Timed timed && timed.cold()) {
            remarks.add(one + ": not warm. A loop never switched to vector code.");
          }
        });
    return List.copyOf(remarks);
  }

  /** What is unavailable is so for all its cases, which then share one remark. */
  private static String subject(Case one, CaseResult.Missing missing) {
    String peer = one.get("peer");
    if (!missing.label().equals(Unmeasured.UNAVAILABLE)) {
      return peer.isEmpty() ? one.toString() : peer + " on " + one.get("problem");
    }
    String who = peer.isEmpty() ? one.get("backend") : peer;
    return who.isEmpty() ? one.benchmark() : who;
  }

  private static void replace(Path file, Optional<String> text, List<Path> written)
      throws IOException {
    if (text.isPresent()) {
      written.add(Files.writeString(file, text.get()));
    } else {
      Files.deleteIfExists(file);
    }
  }
}
