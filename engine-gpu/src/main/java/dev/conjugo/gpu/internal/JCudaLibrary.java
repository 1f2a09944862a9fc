package dev.conjugo.gpu.internal;

import dev.conjugo.kernels.BackendException;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import jcuda.JCudaVersion;
import jcuda.LibUtils;

/** JCuda's libraries, each of which needs one of NVIDIA's. */
enum JCudaLibrary {
  DRIVER("jcuda.driver.JCudaDriver"),
  BLAS("jcuda.jcublas.JCublas2");

  private static final String TEMPORARY_FOLDER = "java.io.tmpdir";

  /** Kept, because only the first attempt to load a library tells why it fails. */
  private static final Map<JCudaLibrary, Optional<String>> OBSTACLES = new ConcurrentHashMap<>();

  private final String className;

  JCudaLibrary(String className) {
    this.className = className;
  }

  /** Loads it, or says why that fails. */
  Optional<String> obstacle() {
    return OBSTACLES.computeIfAbsent(this, library -> library.unpack().or(library::load));
  }

  void require() {
    obstacle()
        .ifPresent(
            reason -> {
              throw new BackendException(reason);
            });
  }

  /**
   * JCuda unpacks to a fixed name, and loads whatever it finds there. A file that a kill or a full
   * disk cut short would crash the JVM, so the right one is put there first.
   */
  private Optional<String> unpack() {
    String stem = className.substring(className.lastIndexOf('.') + 1) + "-" + JCudaVersion.get();
    String name = LibUtils.createLibraryFileName(LibUtils.createPlatformLibraryName(stem));
    String folder = System.getProperty(TEMPORARY_FOLDER);
    try (InputStream packed = LibUtils.class.getResourceAsStream("/lib/" + name)) {
      if (packed != null && !Platform.isOnLibraryPath(name)) {
        byte[] bytes = packed.readAllBytes();
        Path unpacked = Path.of(folder, name);
        if (unpacked.toFile().length() != bytes.length
            || !Arrays.equals(Files.readAllBytes(unpacked), bytes)) {
          Files.createDirectories(Path.of(folder));
          WholeFiles.replace(unpacked, bytes);
        }
      }
      return Optional.empty();
    } catch (IOException | InvalidPathException failure) {
      return Optional.of(
          "JCuda's library %s cannot be written to %s: set -Djava.io.tmpdir to a folder of your own. %s"
              .formatted(name, folder, failure));
    }
  }

  /** Initialises the class, which loads its library, though only from a folder named in full. */
  private Optional<String> load() {
    String folder = System.getProperty(TEMPORARY_FOLDER);
    System.setProperty(TEMPORARY_FOLDER, new File(folder).getAbsolutePath());
    try {
      Class.forName(className);
      return Optional.empty();
    } catch (ClassNotFoundException missing) {
      return Optional.of("The class path lacks " + className + ".");
    } catch (LinkageError failure) {
      // JCuda's message is two stack traces, and the last exception in it holds the cause.
      String cause =
          String.valueOf(failure.getMessage())
              .lines()
              .filter(line -> line.startsWith("java."))
              .reduce((earlier, later) -> later)
              .orElse(failure.toString());
      return Optional.of(advice() + cause.replaceFirst("^java\\S+: (\\S*libJ\\S+: )?", ""));
    } finally {
      System.setProperty(TEMPORARY_FOLDER, folder);
    }
  }

  /** Nothing needs cuBLAS, so nobody is told to install it. */
  private String advice() {
    return this == DRIVER
        ? "The NVIDIA driver (%s) does not load: install version 525 or newer. The loader said: "
            .formatted(Platform.driverFile())
        : "";
  }
}
