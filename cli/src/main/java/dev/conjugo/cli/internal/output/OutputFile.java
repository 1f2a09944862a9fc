package dev.conjugo.cli.internal.output;

import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;
import static java.nio.file.StandardOpenOption.CREATE_NEW;
import static java.nio.file.StandardOpenOption.WRITE;

import dev.conjugo.Unknown;
import dev.conjugo.data.DataFile;
import dev.conjugo.data.Mesh;
import java.io.BufferedOutputStream;
import java.io.BufferedWriter;
import java.io.IOException;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFileAttributeView;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.Stream;

/** A file that was found writable before the work, and that appears whole or not at all. */
public final class OutputFile {
  /** Fills a file that exists and is empty. */
  public interface Content {
    void writeTo(Path file) throws IOException;
  }

  private static final int MOST_LINKS = 40;

  private final Path name;
  private final Path target;

  private OutputFile(Path name, Path target) {
    this.name = name;
    this.target = target;
  }

  /** Refuses a path that cannot be written. Leaves what is there untouched. */
  public static OutputFile claim(Path file) {
    try {
      var output = new OutputFile(file, followLinks(file));
      if (Files.isDirectory(file)) {
        throw refusal(file, "it is a directory, not a file");
      }
      if (Files.exists(file) && !(Files.isRegularFile(file) && Files.isWritable(file))) {
        throw refusal(file, "cannot write it: it is read-only or not a plain file");
      }
      Files.delete(Files.createFile(output.draft()));
      return output;
    } catch (IOException e) {
      throw unwritable(file, e);
    }
  }

  /** As {@link #claim}, for {@link #write(Solution, boolean)}: the name must tell the format. */
  public static OutputFile claimForVector(Path file) {
    if (Stream.of(".npy", ".npz", ".csv", ".txt", ".png", ".vti", ".vtu")
        .noneMatch(ending -> hasEnding(file, ending))) {
      throw refusal(
          file,
          "the name must end in .npy, .csv or .txt, or in .npz for the unknowns by name, or in .png for an image, or in .vti or .vtu for ParaView");
    }
    return claim(file);
  }

  public Path path() {
    return name;
  }

  /** Whether the path leads to this file, under any spelling. */
  public boolean replaces(Path other) {
    try {
      return target.equals(followLinks(other));
    } catch (IOException unreachable) {
      return false;
    }
  }

  /** Refuses an image or a format for ParaView that these unknowns do not suit. */
  public void requireSuits(List<Unknown> unknowns, Optional<Mesh> mesh) throws IOException {
    if (isPicture()) {
      picture(
          unknowns,
          new double[unknowns.stream().mapToInt(Unknown::size).sum()],
          mesh,
          OutputStream.nullOutputStream());
    }
  }

  public boolean isPicture() {
    return Stream.of(".png", ".vti", ".vtu").anyMatch(ending -> hasEnding(name, ending));
  }

  private void picture(List<Unknown> unknowns, double[] x, Optional<Mesh> mesh, OutputStream out)
      throws IOException {
    if (hasEnding(name, ".png")) {
      DataFile.writePng(unknowns, x, out);
    } else if (hasEnding(name, ".vti")) {
      DataFile.writeVti(unknowns, x, out);
    } else {
      mesh.orElseThrow(
              () ->
                  refusal(
                      name, "a .vtu file needs a mesh among the --data. For a grid, write .vti"))
          .writeVtu(unknowns, x, out);
    }
  }

  /**
   * Writes each unknown by name where the format has names, and else all of x.
   *
   * @param shaped whether that keeps the shape of the one array that it is
   */
  public void write(Solution solution, boolean shaped) {
    double[] x = solution.x();
    List<Integer> shape = shaped ? solution.unknowns().get(0).shape() : List.of(x.length);
    stream(
        out -> {
          if (isPicture()) {
            picture(solution.unknowns(), x, solution.mesh(), out);
          } else if (hasEnding(name, ".npz")) {
            DataFile.writeNpz(solution.unknowns(), x, solution.labels().byArray(), out);
          } else if (hasEnding(name, ".npy")) {
            DataFile.writeNpy(x, shape, out);
          } else {
            Csv.write(
                solution,
                shape,
                new BufferedWriter(new OutputStreamWriter(out, StandardCharsets.UTF_8)));
          }
        });
  }

  private interface Bytes {
    void writeTo(OutputStream out) throws IOException;
  }

  private void stream(Bytes bytes) {
    write(
        file -> {
          try (var out = new BufferedOutputStream(Files.newOutputStream(file), 1 << 16)) {
            bytes.writeTo(out);
          }
        });
  }

  /** Writes a draft beside the file, then renames it. */
  public void write(Content content) {
    Path draft = draft();
    try {
      try (FileChannel channel = FileChannel.open(draft, CREATE_NEW, WRITE)) {
        keepPermissions(draft);
        content.writeTo(draft);
        channel.force(false);
        Files.move(draft, target, ATOMIC_MOVE);
      } finally {
        Files.deleteIfExists(draft);
      }
    } catch (IOException e) {
      throw unwritable(name, e);
    }
  }

  @Override
  public String toString() {
    return name.toString();
  }

  private void keepPermissions(Path draft) throws IOException {
    var old = Files.getFileAttributeView(target, PosixFileAttributeView.class);
    if (old != null && Files.exists(target)) {
      Files.setPosixFilePermissions(draft, old.readAttributes().permissions());
    }
  }

  /** As long as the file's name and more, so that a name too long is found by {@link #claim}. */
  private Path draft() {
    String tag = Integer.toHexString(ThreadLocalRandom.current().nextInt() | Integer.MIN_VALUE);
    return target.resolveSibling("." + target.getFileName() + "." + tag);
  }

  /** A link stays a link, even to a file that does not exist yet. */
  private static Path followLinks(Path file) throws IOException {
    Path path = file.toAbsolutePath();
    for (int links = 0; Files.isSymbolicLink(path); links++) {
      if (links == MOST_LINKS) {
        throw refusal(file, "its links form a loop");
      }
      path = path.resolveSibling(Files.readSymbolicLink(path));
    }
    Path folder = path.getParent();
    return folder == null ? path : folder.toRealPath().resolve(path.getFileName());
  }

  private static IllegalArgumentException refusal(Path file, String cause) {
    return new IllegalArgumentException(file + ": " + cause);
  }

  private static IllegalArgumentException unwritable(Path file, IOException e) {
    return new IllegalArgumentException(file + ": cannot write it: " + reason(e), e);
  }

  private static String reason(IOException e) {
    if (e instanceof NoSuchFileException) {
      return "no such file or directory";
    }
    if (e instanceof AccessDeniedException) {
      return "permission denied";
    }
    String reason = e instanceof FileSystemException system ? system.getReason() : e.getMessage();
    return reason == null ? e.getClass().getSimpleName() : reason;
  }

  private static boolean hasEnding(Path file, String ending) {
    return file.toString().toLowerCase(Locale.ROOT).endsWith(ending);
  }
}
