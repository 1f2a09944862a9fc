package dev.conjugo.cli.internal;

import java.io.PrintWriter;
import java.io.Writer;
import java.util.List;

/**
 * Small solves of each kind, from which the launcher records the classes that later commands share.
 */
public final class TrainingRun {
  private static final List<String> COMMANDS =
      List.of(
          "solve ext-wood -n 100",
          "solve edensch -n 1e5 --perturb 0.1 --json",
          "solve nondia -n 1000 --lower -2",
          "solve hager -n 1000 --method lbfgs",
          "solve bearing -n 4e4",
          "solve mesh -n 1e4",
          "solve sparse-logistic -n 1000");

  private TrainingRun() {}

  public static void main(String[] args) {
    var nowhere = new PrintWriter(Writer.nullWriter());
    for (String command : COMMANDS) {
      if (Conjugo.run(command.split(" ", 0), nowhere, nowhere) > Conjugo.STOPPED_SHORT) {
        throw new IllegalStateException("Refused: " + command);
      }
    }
  }
}
