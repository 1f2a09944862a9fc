package dev.conjugo.gpu.internal;

import static java.util.stream.Collectors.joining;

import dev.conjugo.kernels.BackendException;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * Looks for NVRTC where the loader, toolkits, conda and Python's wheels keep it. It loads nothing.
 *
 * @param root of the file system
 * @param chosen the one folder to look in, or empty
 */
record NvrtcSearch(Map<String, String> environment, File root, File home, String chosen) {
  static final String PROPERTY = "conjugo.cuda.nvrtc";

  /** The major versions that compile our kernels, the newest first. */
  private static final List<Integer> MAJORS = List.of(13, 12);

  /** NVRTC 13 has dropped the compute capabilities below this. */
  private static final int OLDEST_FOR_13 = 75;

  /** Below the prefix of a toolkit or a conda environment. */
  private static final List<String> IN_TOOLKIT =
      List.of("lib64", "lib", "bin/x64", "bin", "Library/bin/x64", "Library/bin");

  /** Below the prefix of a Python. */
  private static final List<String> PACKAGES =
      List.of("lib*/python3*/*-packages", "Lib/site-packages");

  private static final List<String> IN_WHEEL =
      List.of(
          "nvidia/cu13/lib",
          "nvidia/cu13/bin/x86_64",
          "nvidia/cuda_nvrtc/lib",
          "nvidia/cuda_nvrtc/bin");

  static NvrtcSearch standard() {
    return new NvrtcSearch(
        System.getenv(),
        new File("/"),
        new File(System.getProperty("user.home")),
        System.getProperty(PROPERTY, ""));
  }

  /** The first that suits a device and a driver, which runs no code of a later major version. */
  NvrtcFile find(int driverMajor, int capability) {
    List<Integer> suitable =
        MAJORS.stream()
            .filter(major -> major <= driverMajor && (major < 13 || capability >= OLDEST_FOR_13))
            .toList();
    return first(suitable)
        .orElseThrow(() -> new BackendException(absence(suitable, driverMajor, capability)));
  }

  private Optional<NvrtcFile> first(List<Integer> majors) {
    return folders()
        .flatMap(folder -> majors.stream().flatMap(major -> NvrtcFile.in(folder, major).stream()))
        .findFirst();
  }

  private String absence(List<Integer> suitable, int driverMajor, int capability) {
    Optional<NvrtcFile> other = first(MAJORS);
    if (other.isPresent()) {
      return driverMajor < other.get().major()
          ? "%s is too new for a driver of CUDA %d: update the driver, or install NVRTC 12."
              .formatted(other.get(), driverMajor)
          : "%s cannot compile for compute capability %d.%d: install NVRTC 12."
              .formatted(other.get(), capability / 10, capability % 10);
    }
    String names = suitable.stream().map(NvrtcFile::name).collect(joining(" or "));
    return chosen.isEmpty()
        ? "NVRTC (%s) was not found: install a CUDA toolkit or NVIDIA's wheel of NVRTC, or name its folder with -D%s."
            .formatted(names, PROPERTY)
        : "%s is '%s', which has no %s.".formatted(PROPERTY, chosen, names);
  }

  /** In the order of preference: what the user has set up comes before what is merely installed. */
  private Stream<File> folders() {
    if (!chosen.isEmpty()) {
      return below(
          Stream.of(new File(chosen)), Stream.concat(Stream.of(""), IN_TOOLKIT.stream()).toList());
    }
    return Stream.<Supplier<Stream<File>>>of(
            () -> named(Platform.isWindows() ? "PATH" : "LD_LIBRARY_PATH"),
            () -> below(named("CUDA_HOME", "CUDA_PATH", "CONDA_PREFIX"), IN_TOOLKIT),
            () -> wheels(named("VIRTUAL_ENV", "CONDA_PREFIX")),
            this::loaderFolders,
            () ->
                below(
                    below(
                        Stream.of(root), List.of("usr/local/cuda", "usr/local/cuda-*", "opt/cuda")),
                    IN_TOOLKIT),
            () -> below(prefixesOnPath(), IN_TOOLKIT),
            () -> below(named("PYTHONPATH"), IN_WHEEL),
            () -> wheels(prefixesOnPath()),
            () -> wheels(below(Stream.of(home), List.of(".local", ".pyenv/versions/*"))),
            () -> wheels(below(Stream.of(root), List.of("usr/local", "usr"))))
        .flatMap(Supplier::get);
  }

  /** Those that Linux searches without being told. */
  private Stream<File> loaderFolders() {
    Stream<String> configured =
        matches(root, "etc/ld.so.conf.d/*.conf")
            .flatMap(NvrtcSearch::lines)
            .map(String::strip)
            .filter(line -> line.startsWith("/"));
    return Stream.concat(configured, Stream.of("usr/lib/x86_64-linux-gnu", "usr/lib64", "usr/lib"))
        .map(path -> new File(root, path));
  }

  /** A program lies in its prefix, or in the bin folder of that. */
  private Stream<File> prefixesOnPath() {
    return below(named("PATH"), List.of("..", ""));
  }

  private Stream<File> named(String... variables) {
    return Stream.of(variables)
        .flatMap(name -> Stream.of(variable(name).split(File.pathSeparator, -1)))
        .filter(path -> !path.isEmpty())
        .map(File::new);
  }

  /** Windows spells it Path, among others. */
  private String variable(String name) {
    return environment.entrySet().stream()
        .filter(
            entry ->
                Platform.isWindows()
                    ? name.equalsIgnoreCase(entry.getKey())
                    : name.equals(entry.getKey()))
        .map(Map.Entry::getValue)
        .findFirst()
        .orElse("");
  }

  private static Stream<File> wheels(Stream<File> prefixes) {
    return below(below(prefixes, PACKAGES), IN_WHEEL);
  }

  private static Stream<File> below(Stream<File> parents, List<String> patterns) {
    return parents.flatMap(parent -> patterns.stream().flatMap(path -> matches(parent, path)));
  }

  /** A star stands for any text within a name. Later names, as of later versions, come first. */
  private static Stream<File> matches(File parent, String pattern) {
    Stream<File> files = Stream.of(parent);
    for (String name : pattern.split("/", -1)) {
      files = files.flatMap(folder -> children(folder, name));
    }
    return files;
  }

  private static Stream<File> children(File folder, String pattern) {
    if (!pattern.contains("*")) {
      return Stream.of(new File(folder, pattern));
    }
    String expression = pattern.replace(".", "\\.").replace("*", ".*");
    File[] files = folder.listFiles((parent, name) -> name.matches(expression));
    return Stream.of(files == null ? new File[0] : files).sorted(Comparator.reverseOrder());
  }

  private static Stream<String> lines(File file) {
    try {
      return Files.readAllLines(file.toPath()).stream();
    } catch (IOException unreadable) {
      return Stream.empty();
    }
  }
}
