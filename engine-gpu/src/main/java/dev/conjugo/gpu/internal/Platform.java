package dev.conjugo.gpu.internal;

import java.io.File;
import java.util.Optional;

/**
 * What can be known without native code. Loading JCuda unpacks a library to disk, and on recent
 * JDKs prints a warning, which a machine with no GPU should be spared.
 */
final class Platform {
  private Platform() {}

  /** Why there is surely no device; empty if there may be one. */
  static Optional<String> obstacle() {
    String system = System.getProperty("os.name");
    String processor = System.getProperty("os.arch");
    if (!(system.equals("Linux") || isWindows())
        || !(processor.equals("amd64") || processor.equals("x86_64"))) {
      return Optional.of(
          "JCuda runs on x86-64 Linux and Windows only, and this platform is "
              + system
              + " on "
              + processor
              + ".");
    }
    String driver = driverFile();
    return hasDeviceFile() || isOnLibraryPath(driver)
        ? Optional.empty()
        : Optional.of("No NVIDIA driver (" + driver + ") was found: install version 525 or newer.");
  }

  static String driverFile() {
    return isWindows() ? "nvcuda.dll" : "libcuda.so.1";
  }

  static boolean isWindows() {
    return System.getProperty("os.name").startsWith("Windows");
  }

  /** The driver's control file on Linux, or under WSL. */
  private static boolean hasDeviceFile() {
    return new File("/dev/nvidiactl").exists() || new File("/dev/dxg").exists();
  }

  static boolean isOnLibraryPath(String library) {
    String path =
        String.join(
            File.pathSeparator,
            System.getProperty("java.library.path", ""),
            System.getenv().getOrDefault(isWindows() ? "PATH" : "LD_LIBRARY_PATH", ""),
            "/usr/lib/x86_64-linux-gnu",
            "/usr/lib64");
    for (String folder : path.split(File.pathSeparator, -1)) {
      if (!folder.isEmpty() && new File(folder, library).exists()) {
        return true;
      }
    }
    return false;
  }
}
