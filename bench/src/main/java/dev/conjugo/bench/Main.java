package dev.conjugo.bench;

import dev.conjugo.bench.internal.compiler.CompilerCommand;
import dev.conjugo.bench.internal.scalable.ScalableCommand;
import dev.conjugo.bench.internal.scorecard.SolutionTargets;
import dev.conjugo.bench.internal.scorecard.Target;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Collectors;
import joptsimple.OptionException;
import org.openjdk.jmh.runner.options.CommandLineOptionException;
import org.openjdk.jmh.runner.options.CommandLineOptions;

/** The {@code conjugo bench} command. */
public final class Main {
  private static final String USAGE =
      """
      Usage: conjugo bench [JMH options]                   a quick set, in a few minutes
             conjugo bench REGEX... [JMH options]          these suites, over all their parameters
             conjugo bench targets [ROW...] [JMH options]  the measurements behind the targets
             conjugo bench applications [JMH options]      that row: grids and matrices against C
             conjugo bench solutions [LINE...] [JMH options]
                                                           that row: whole solves, hypre, LIBLINEAR
             conjugo bench scalable [--help]               auto against pkt and lbfgs
             conjugo bench compiler [--help]               planning, spellings, prepared solvers

      Rows: %s
      Lines: %s

        --out DIR   where the tables, the page and the chart go (default: target/bench)
        -lp         list the suites and their parameters; set one with -p n=1e5,1e6
        -h          list JMH's options

      Exit status: 0 measured, 1 a benchmark broke, 2 bad input.
      """;

  private Main() {}

  /** Runs the command and exits with its status. */
  public static void main(String[] args) {
    int status;
    try {
      status = run(new ArrayList<>(List.of(args))) ? 0 : 1;
    } catch (IllegalArgumentException | CommandLineOptionException | OptionException e) {
      System.err.println("conjugo bench: " + e.getMessage());
      status = 2;
    } catch (IOException e) {
      System.err.println("conjugo bench: " + e);
      status = 2;
    }
    System.exit(status);
  }

  private static boolean run(List<String> arguments)
      throws IOException, CommandLineOptionException {
    Path folder = takeFolder(arguments);
    if (take("scalable", arguments)) {
      ScalableCommand.run(arguments, folder, System.out);
      return true;
    }
    if (take("compiler", arguments)) {
      CompilerCommand.run(arguments, folder, System.out);
      return true;
    }
    Function<CommandLineOptions, SuitesCommand> command = takeCommand(arguments);
    if (arguments.contains("--help")) {
      String rows = Arrays.stream(Target.values()).map(Target::id).collect(Collectors.joining(" "));
      System.out.print(USAGE.formatted(rows, String.join(" ", SolutionTargets.ids())));
      return true;
    }
    String[] words = arguments.toArray(String[]::new);
    var options = new CommandLineOptions(words);
    if (options.shouldHelp()
        || options.shouldList()
        || options.shouldListWithParams()
        || options.shouldListProfilers()
        || options.shouldListResultFormats()) {
      org.openjdk.jmh.Main.main(words);
      return true;
    }
    SuitesCommand.checkParameters(arguments);
    return command.apply(options).run(folder, System.out, System.err);
  }

  private static Function<CommandLineOptions, SuitesCommand> takeCommand(List<String> arguments) {
    if (take(Target.SOLUTIONS.id(), arguments)) {
      return SuitesCommand::solutions;
    }
    boolean targets =
        take("targets", arguments) || arguments.indexOf(Target.APPLICATIONS.id()) == 0;
    return targets ? SuitesCommand::targets : SuitesCommand::suites;
  }

  private static boolean take(String first, List<String> arguments) {
    return arguments.indexOf(first) == 0 && arguments.remove(first);
  }

  private static Path takeFolder(List<String> arguments) {
    int at = arguments.indexOf("--out");
    if (at < 0) {
      return Path.of("target", "bench");
    }
    if (at == arguments.size() - 1) {
      throw new IllegalArgumentException("--out needs a folder");
    }
    arguments.remove(at);
    return Path.of(arguments.remove(at));
  }
}
