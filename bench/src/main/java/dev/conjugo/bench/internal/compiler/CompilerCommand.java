package dev.conjugo.bench.internal.compiler;

import dev.conjugo.bench.internal.report.MarkdownTable;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import joptsimple.OptionParser;
import joptsimple.OptionSet;

/** {@code conjugo bench compiler}: planning, equal spellings, and prepared solvers. */
public final class CompilerCommand {
  private CompilerCommand() {}

  public static void run(List<String> arguments, Path folder, PrintStream out) throws IOException {
    var parser = new OptionParser(false);
    var rows = parser.nonOptions("planning, spellings or stepping (default: all)");
    var effort =
        parser
            .accepts("effort", "a factor on the rounds and steps")
            .withRequiredArg()
            .ofType(Double.class)
            .defaultsTo(1.0);
    var help = parser.accepts("help", "show this").forHelp();
    OptionSet options = parser.parse(arguments.toArray(String[]::new));
    if (options.has(help)) {
      parser.printHelpOn(out);
      return;
    }
    double factor = options.valueOf(effort);
    if (!(factor > 0 && factor <= 100)) {
      throw new IllegalArgumentException("--effort must be above 0 and at most 100, not " + factor);
    }
    var text = new StringBuilder();
    for (String row :
        options.valuesOf(rows).isEmpty()
            ? List.of("planning", "spellings", "stepping")
            : options.valuesOf(rows)) {
      MarkdownTable table =
          switch (row) {
            case "planning" -> Planning.measure((int) Math.ceil(5 * factor));
            case "spellings" -> Spellings.measure(12 * factor);
            case "stepping" -> Stepping.measure(Math.max(2, (int) (200 * factor)));
            default -> throw new IllegalArgumentException("There is no row '" + row + "'");
          };
      out.println(table.table().text());
      text.append(table.markdown()).append('\n');
    }
    Files.writeString(Files.createDirectories(folder).resolve("compiler.md"), text);
  }

  static String brief(double number) {
    return String.format(Locale.ROOT, "%.3g", number);
  }
}
