package dev.conjugo.bench.internal.scorecard;

import dev.conjugo.bench.internal.Numbers;
import dev.conjugo.bench.internal.report.MarkdownTable;
import dev.conjugo.bench.internal.run.Case;
import dev.conjugo.bench.internal.run.CaseResult;
import dev.conjugo.bench.internal.run.CaseResult.Timed;
import dev.conjugo.bench.internal.run.Estimate;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.Supplier;

/** Figures beside their targets, and the tables behind them. It measures what a figure asks for. */
public final class Scorecard {
  private final Function<Case, CaseResult> measure;
  private final MarkdownTable lines =
      new MarkdownTable("Targets, with 95% intervals.", "What", "Target", "Measured", "Verdict");
  private final List<MarkdownTable> details = new ArrayList<>();

  /** The function is asked for a case many times, and must run it only once. */
  public Scorecard(Function<Case, CaseResult> measure) {
    this.measure = measure;
  }

  /** The table of targets and those behind it, without any that are empty. */
  public List<MarkdownTable> tables() {
    var tables = new ArrayList<>(details);
    tables.add(0, lines);
    return tables.stream().filter(table -> !table.rows().isEmpty()).toList();
  }

  void line(String what, Threshold threshold, Supplier<Estimate> figure) {
    try {
      Estimate measured = figure.get();
      lines.row(what, threshold.toString(), measured.toString(), threshold.verdict(measured));
    } catch (MissingTime missing) {
      lines.row(
          what, threshold.toString(), Objects.requireNonNull(missing.getMessage()), "not measured");
    }
  }

  MarkdownTable detail(String caption, String... header) {
    var table = new MarkdownTable(caption, header);
    details.add(table);
    return table;
  }

  /** One figure of a case, or in its place why there is none. */
  String cell(Case one, Function<Timed, ?> figure) {
    if (measure.apply(one) instanceof CaseResult.Missing missing) {
      return missing.label();
    }
    Object value = figure.apply(timed(one));
    return value instanceof Double number ? Numbers.rounded(number) : value.toString();
  }

  String ratioCell(Case first, Case second) {
    return cell(first, a -> cell(second, b -> a.nanosPerVariable().over(b.nanosPerVariable())));
  }

  boolean has(Case one) {
    return measure.apply(one) instanceof Timed;
  }

  /** If the case has no time, this ends the figure of the {@link #line} that asked. */
  Timed timed(Case one) {
    CaseResult result = measure.apply(one);
    if (result instanceof CaseResult.Missing missing) {
      String who = (one.benchmark() + " " + one.get("problem")).strip();
      throw new MissingTime(who + ": " + missing.label());
    }
    return (Timed) result;
  }

  /** How many times as long the first takes as the second, for each variable and step. */
  Estimate ratio(Case first, Case second) {
    return timed(first).nanosPerVariable().over(timed(second).nanosPerVariable());
  }

  private static final class MissingTime extends RuntimeException {
    private static final long serialVersionUID = 1;

    MissingTime(String message) {
      super(message);
    }
  }
}
