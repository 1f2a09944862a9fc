package dev.conjugo.data.internal.numpy;

import static dev.conjugo.data.internal.input.FileException.quote;
import static java.nio.file.StandardOpenOption.WRITE;

import dev.conjugo.data.internal.array.Values;
import dev.conjugo.data.internal.input.FileException;
import dev.conjugo.data.internal.input.Selection;
import dev.conjugo.data.internal.input.Streams;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipException;
import java.util.zip.ZipFile;
import org.jspecify.annotations.Nullable;

/** NumPy's zip archive of named .npy arrays. Only those that are asked for are unpacked. */
public final class Npz {
  public static final String MAGIC = "PK\3\4";
  private static final String ENDING = ".npy";

  /** No deflated byte stands for more than this many. */
  private static final int MOST_INFLATION = 1032;

  interface Decoder<T> {
    T decode(Npy array) throws IOException;
  }

  private final ZipFile zip;
  private final long bytes;
  private final Path file;
  private final List<String> names;

  private Npz(ZipFile zip, long bytes, Path file) {
    this.zip = zip;
    this.bytes = bytes;
    this.file = file;
    names =
        zip.stream()
            .map(ZipEntry::getName)
            .filter(name -> name.endsWith(ENDING))
            .map(name -> name.substring(0, name.length() - ENDING.length()))
            .toList();
    if (names.isEmpty()) {
      throw new FileException(
          file, "it is a zip archive, such as .xlsx, with no .npy in it; save the values as CSV");
    }
  }

  /** An archive's directory is at its end, so a pipe or a gzipped one goes to a file first. */
  public static Map<Selection, Values> read(InputStream in, Path file, List<Selection> selections)
      throws IOException {
    if (isArchive(file)) {
      return read(file, file, selections);
    }
    Path copy = Files.createTempFile("conjugo", ".npz");
    try {
      try (OutputStream out = Files.newOutputStream(copy, WRITE)) {
        in.transferTo(out);
      }
      return read(copy, file, selections);
    } finally {
      Files.delete(copy);
    }
  }

  private static Map<Selection, Values> read(Path archive, Path file, List<Selection> selections)
      throws IOException {
    try (var zip = new ZipFile(archive.toFile())) {
      var npz = new Npz(zip, Files.size(archive), file);
      Map<Selection, Values> values = new HashMap<>();
      for (Selection selection : selections) {
        values.put(selection, npz.values(selection));
      }
      return values;
    } catch (ZipException e) {
      throw new FileException(
          file, "it is a zip archive that is cut short or damaged: " + e.getMessage());
    }
  }

  private static boolean isArchive(Path file) throws IOException {
    if (!Files.isRegularFile(file)) {
      return false;
    }
    try (InputStream in = new BufferedInputStream(Streams.open(file))) {
      return Streams.startsWith(in, MAGIC);
    }
  }

  Path file() {
    return file;
  }

  boolean has(String name) {
    return names.contains(name);
  }

  /** Decodes an array to its end, and checks its sum, which ZipFile does not. */
  <T> T array(String name, Decoder<T> decoder) throws IOException {
    if (!has(name)) {
      throw new FileException(file, "there is no array " + quote(name) + "; " + listing());
    }
    ZipEntry entry = zip.getEntry(name + ENDING);
    if (entry.getSize() / MOST_INFLATION > Math.min(entry.getCompressedSize(), bytes)) {
      throw new ZipException("'" + name + "' claims more bytes than it can hold");
    }
    try (var in = new CheckedInputStream(zip.getInputStream(entry), new CRC32())) {
      T decoded = decoder.decode(new Npy(in, file + ", array " + quote(name)));
      if (in.getChecksum().getValue() != entry.getCrc()) {
        throw new ZipException("the checksum of '" + name + "' is wrong");
      }
      return decoded;
    }
  }

  private Values values(Selection selection) throws IOException {
    String part = selection.part();
    Decoder<Values> dense = array -> array.values(selection);
    if (part != null && !selection.isWhole()) {
      return array(named(part).orElse(part), dense);
    }
    if (SparseNpz.isHeldBy(this)) {
      return SparseNpz.read(this);
    }
    Optional<String> obvious =
        names.size() == 1 ? Optional.of(names.get(0)) : named(selection.name());
    if (obvious.isEmpty()) {
      throw new FileException(
          file, listing() + ". Choose one with " + file.getFileName() + ":NAME");
    }
    return array(obvious.get(), dense);
  }

  /** The array of this name, or else the only one that differs from it in letter case alone. */
  private Optional<String> named(@Nullable String name) {
    List<String> alike = names.stream().filter(own -> own.equalsIgnoreCase(name)).toList();
    return alike.stream().filter(own -> alike.size() == 1 || own.equals(name)).findFirst();
  }

  private String listing() {
    return "it holds " + String.join(", ", names.stream().map(FileException::quote).toList());
  }
}
