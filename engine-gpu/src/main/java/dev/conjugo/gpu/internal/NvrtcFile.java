package dev.conjugo.gpu.internal;

import java.io.File;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** An NVRTC on disk, and what is known of it without loading it. */
record NvrtcFile(File file, int major) {
  /** The one of this major version in a folder. */
  static Optional<NvrtcFile> in(File folder, int major) {
    var file = new File(folder, name(major));
    return file.isFile() ? Optional.of(new NvrtcFile(resolved(file), major)) : Optional.empty();
  }

  static String name(int major) {
    return Platform.isWindows() ? "nvrtc64_" + major + "0_0.dll" : "libnvrtc.so." + major;
  }

  /** The libraries beside it that it opens by name, and so finds only if they are loaded. */
  List<File> builtins() {
    String pattern =
        Platform.isWindows()
            ? "nvrtc-builtins64_" + major + "[0-9]+\\.dll"
            : "libnvrtc-builtins\\.so\\." + major + "\\.[0-9.]+";
    File[] files = new File(file.getParent()).listFiles((folder, name) -> name.matches(pattern));
    return Stream.of(files == null ? new File[0] : files).sorted().toList();
  }

  /**
   * Tells releases apart. A wheel's file has only the major version in its name, hence the size.
   */
  String version() {
    return file.getName() + ", " + file.length() + " bytes";
  }

  @Override
  public String toString() {
    return "NVRTC " + major + " (" + file + ")";
  }

  private static File resolved(File link) {
    try {
      return link.getCanonicalFile();
    } catch (IOException unresolved) {
      return link.getAbsoluteFile();
    }
  }
}
