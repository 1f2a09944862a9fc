package dev.conjugo.cli.internal;

import static dev.conjugo.cli.internal.options.Choices.unknown;

import dev.conjugo.CheckpointException;
import dev.conjugo.kernels.BackendException;
import dev.conjugo.kernels.internal.engine.Engines;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ScopeType;
import picocli.CommandLine.UnmatchedArgumentException;

/** The top command: finds the subcommand, and turns what it throws into a message and a status. */
@Command(
    name = "conjugo",
    scope = ScopeType.INHERIT,
    mixinStandardHelpOptions = true,
    versionProvider = Conjugo.Version.class,
    sortOptions = false,
    abbreviateSynopsis = true,
    usageHelpWidth = 100,
    description = "Minimises smooth functions of millions of variables.")
public final class Conjugo {
  static final int SUCCESS = 0;
  static final int STOPPED_SHORT = 1;
  static final int BAD_INPUT = 2;
  static final int BUG = 70;

  private Conjugo() {}

  private static Map<String, Class<?>> subcommands() {
    Map<String, Class<?>> commands = new LinkedHashMap<>();
    commands.put("solve", SolveCommand.class);
    commands.put("evaluate", EvaluateCommand.class);
    commands.put("explain", ExplainCommand.class);
    commands.put("compare", CompareCommand.class);
    commands.put("list", ListCommand.class);
    commands.put("selftest", SelftestCommand.class);
    commands.put("bundle", BundleCommand.class);
    commands.put("bench", BenchCommand.class);
    commands.put("help", CommandLine.HelpCommand.class);
    return commands;
  }

  /** Runs a command line and gives its exit status. Only results go to {@code out}. */
  public static int run(String[] args, PrintWriter out, PrintWriter err) {
    try {
      CommandLine line = commandLine(args.length == 0 ? "" : args[0]).setOut(out).setErr(err);
      if (args.length == 0) {
        line.usage(err);
        return BAD_INPUT;
      }
      return Engines.keepingDevicesStarted(() -> line.execute(args));
    } catch (OutOfMemoryError e) {
      long megabytes = Runtime.getRuntime().maxMemory() >> 20;
      err.println(
          "conjugo: Out of memory with a Java heap of %s MB. Give it more, as in JAVA_OPTS=-Xmx%sm."
              .formatted(megabytes, 2 * megabytes));
      return BAD_INPUT;
    } finally {
      out.flush();
      err.flush();
    }
  }

  /** Reading a command's annotations is slow, so only the one that will run is read. */
  private static CommandLine commandLine(String first) {
    Map<String, Class<?>> commands = subcommands();
    if (commands.containsKey(first) && !first.equals("help")) {
      commands = Map.of(first, commands.get(first));
    }
    var line = new CommandLine(new Conjugo());
    commands.forEach(line::addSubcommand);
    return line.setExpandAtFiles(false)
        .setCaseInsensitiveEnumValuesAllowed(true)
        .setParameterExceptionHandler((e, args) -> misused(e))
        .setExecutionExceptionHandler((e, command, parsed) -> failed(e, command.getErr()));
  }

  private static int misused(ParameterException e) {
    CommandSpec command = e.getCommandLine().getCommandSpec();
    String message = e.getMessage();
    if (e instanceof UnmatchedArgumentException unmatched && !unmatched.getUnmatched().isEmpty()) {
      String word = unmatched.getUnmatched().get(0);
      if (unmatched.isUnknownOption()) {
        message = unknown("option", word.split("=", 2)[0], command.optionsMap().keySet());
      } else if (!command.subcommands().isEmpty()) {
        message = unknown("command", word, command.subcommands().keySet());
      } else {
        message = "Unexpected argument '" + word + "'. Put quotes around a value with spaces.";
      }
    }
    PrintWriter err = e.getCommandLine().getErr();
    err.println("conjugo: " + message);
    err.println("See '" + command.qualifiedName() + " --help'.");
    return BAD_INPUT;
  }

  private static int failed(Exception e, PrintWriter err) {
    if (e instanceof IllegalArgumentException
        || e instanceof BackendException
        || e instanceof CheckpointException
        || e instanceof IOException
        || e instanceof UncheckedIOException) {
      err.println("conjugo: " + e.getMessage());
      return BAD_INPUT;
    }
    err.println("conjugo: This is a bug in Conjugo; please report it with what follows.");
    e.printStackTrace(err);
    return BUG;
  }

  static final class Version implements CommandLine.IVersionProvider {
    @Override
    public String[] getVersion() {
      String version = Conjugo.class.getPackage().getImplementationVersion();
      return new String[] {
        "conjugo " + Objects.requireNonNullElse(version, "(not packaged)"),
        "Java " + Runtime.version() + ", " + System.getProperty("java.vendor")
      };
    }
  }
}
