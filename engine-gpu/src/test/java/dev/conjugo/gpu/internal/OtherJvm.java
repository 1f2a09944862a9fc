package dev.conjugo.gpu.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** A program in a JVM of its own, since a library loads once only. */
record OtherJvm(Process process) {
  /** The folder comes first on the library path, before the stand-in's. */
  static OtherJvm start(Class<?> main, Path libraries, String... options) throws IOException {
    return start(main, libraries + ":" + StandIn.FOLDER, options);
  }

  static OtherJvm start(Class<?> main, String libraryPath, String... options) throws IOException {
    var command = new ArrayList<String>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.add("--enable-native-access=ALL-UNNAMED");
    command.add("--add-modules=jdk.incubator.vector");
    command.add("-XX:-CreateCoredumpOnCrash");
    command.add("-Djava.util.logging.SimpleFormatter.format=%5$s%n");
    command.add("-D" + DiskCache.PROPERTY + "=" + System.getProperty(DiskCache.PROPERTY, "off"));
    command.addAll(List.of(options));
    command.addAll(List.of("-cp", System.getProperty("java.class.path"), main.getName()));
    var builder = new ProcessBuilder(command).redirectErrorStream(true);
    builder.environment().put("LD_LIBRARY_PATH", libraryPath);
    builder.environment().remove("JAVA_TOOL_OPTIONS");
    return new OtherJvm(builder.start());
  }

  /** All that it prints, on either stream, given that it succeeds. */
  List<String> lines() throws IOException, InterruptedException {
    String output = output();
    assertThat(process.waitFor()).as(output).isZero();
    return output.lines().filter(line -> !line.contains("Using incubator modules")).toList();
  }

  String output() throws IOException {
    return new String(process.getInputStream().readAllBytes(), UTF_8);
  }
}
