package dev.conjugo.cli.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.conjugo.cli.internal.output.OutputFile;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import java.util.spi.ToolProvider;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;
import java.util.zip.ZipOutputStream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code conjugo bundle}. */
@Command(
    name = "bundle",
    description =
        "Pack this command and a Java runtime into one folder, for a machine like this one that has neither.")
final class BundleCommand implements Callable<Integer> {
  /** What the command and its libraries use of the JDK. */
  private static final String MODULES =
      "java.base,java.desktop,java.logging,jdk.incubator.vector,jdk.unsupported";

  private static final String FOLDER = "conjugo";
  private static final List<String> PARTS = List.of("bin", "lib", "LICENSE", "README.md", "docs");

  @Spec private CommandSpec spec = CommandSpec.create();

  @Parameters(paramLabel = "FILE.tar.gz", description = "It unpacks to the folder " + FOLDER + ".")
  private Path file = Path.of("");

  @Override
  public Integer call() throws IOException {
    if (Stream.of(".tar.gz", ".tgz")
        .noneMatch(file.toString().toLowerCase(Locale.ROOT)::endsWith)) {
      throw new IllegalArgumentException(file + ": the name must end in .tar.gz or .tgz");
    }
    OutputFile archive = OutputFile.claim(file);
    Path home = home();
    Path stage = Files.createTempDirectory("conjugo-bundle");
    try {
      Path folder = Files.createDirectory(stage.resolve(FOLDER));
      link(folder.resolve("runtime"));
      for (String part : PARTS) {
        copy(home.resolve(part), folder.resolve(part));
      }
      Path packed = pack(stage);
      archive.write(draft -> Files.copy(packed, draft, StandardCopyOption.REPLACE_EXISTING));
    } finally {
      try (Stream<Path> all = Files.walk(stage)) {
        all.sorted(Comparator.reverseOrder()).forEach(path -> path.toFile().delete());
      }
    }
    spec.commandLine()
        .getOut()
        .printf(
            Locale.ROOT,
            "%s: %.1f MiB, with Java %d for %s on %s%n",
            file,
            (double) Files.size(file) / (1 << 20),
            Runtime.version().feature(),
            System.getProperty("os.name"),
            System.getProperty("os.arch"));
    return Conjugo.SUCCESS;
  }

  /** The folder that holds the launcher in bin, and this jar in lib. */
  private static Path home() throws IOException {
    try {
      Path jar =
          Path.of(BundleCommand.class.getProtectionDomain().getCodeSource().getLocation().toURI());
      Path home = jar.resolveSibling("..").normalize();
      if (!Files.exists(home.resolve("bin/conjugo"))) {
        throw new IOException(
            "There is no launcher to bundle: start this with ./conjugo or bin/conjugo.");
      }
      return home;
    } catch (URISyntaxException e) {
      throw new IOException("The command cannot find its own files: " + e.getMessage(), e);
    }
  }

  /** Uncompressed, since that packs smaller and starts sooner. */
  private static void link(Path runtime) throws IOException {
    ToolProvider jlink =
        ToolProvider.findFirst("jlink")
            .orElseThrow(
                () ->
                    new IOException(
                        "This Java has no jlink: make the bundle with a whole JDK, 17 or newer."));
    var said = new StringWriter();
    var log = new PrintWriter(said, true);
    String[] options = {
      "--add-modules",
      MODULES,
      "--strip-java-debug-attributes",
      "--no-header-files",
      "--no-man-pages",
      "--output",
      runtime.toString()
    };
    if (jlink.run(log, log, options) != 0) {
      throw new IOException(
          "jlink cannot make a runtime from "
              + System.getProperty("java.home")
              + ": "
              + said.toString().strip());
    }
  }

  private static void copy(Path from, Path to) throws IOException {
    if (!Files.exists(from)) {
      return;
    }
    String foreign = System.getProperty("os.name").startsWith("Windows") ? "-linux-" : "-windows-";
    try (Stream<Path> all = Files.walk(from)) {
      for (Path path : all.toList()) {
        Path target = to.resolve(from.relativize(path));
        String name = String.valueOf(path.getFileName());
        if (!name.contains("-natives-")) {
          Files.copy(path, target);
          var unused = target.toFile().setReadable(true, /* ownerOnly= */ false);
        } else if (!name.contains(foreign)) {
          copyWithoutCompilers(path, target);
        }
      }
    }
  }

  /** JCuda's bindings of NVIDIA's compilers are most of its size, and none is used. */
  private static void copyWithoutCompilers(Path jar, Path target) throws IOException {
    try (var in = new ZipInputStream(Files.newInputStream(jar));
        var out = new ZipOutputStream(Files.newOutputStream(target))) {
      for (ZipEntry entry = in.getNextEntry(); entry != null; entry = in.getNextEntry()) {
        if (!entry.getName().contains("JNv")) {
          out.putNextEntry(new ZipEntry(entry.getName()));
          in.transferTo(out);
        }
      }
    }
  }

  /** By names within the stage, since tar takes a drive's letter for the name of a host. */
  private static Path pack(Path stage) throws IOException {
    String name = FOLDER + ".tar.gz";
    Process tar =
        new ProcessBuilder("tar", "-czf", name, FOLDER)
            .directory(stage.toFile())
            .redirectErrorStream(true)
            .start();
    String said = new String(tar.getInputStream().readAllBytes(), UTF_8);
    if (tar.onExit().join().exitValue() != 0) {
      throw new IOException("tar cannot pack the bundle: " + said.strip());
    }
    return stage.resolve(name);
  }
}
