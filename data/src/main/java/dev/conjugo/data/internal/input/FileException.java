package dev.conjugo.data.internal.input;

import java.io.EOFException;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;

/** A file that cannot be read as asked. The message names the file and the cause. */
public final class FileException extends IllegalArgumentException {
  private static final long serialVersionUID = 1L;

  public FileException(Path file, String cause) {
    this(file.toString(), cause);
  }

  /** The place is a file, or a part of one. */
  public FileException(String place, String cause) {
    super(place + ": " + cause);
  }

  public FileException(Path file, long line, String cause) {
    super(file + ", line " + line + ": " + cause);
  }

  public FileException(Path file, IOException cause) {
    super(file + ": cannot read it: " + reason(cause), cause);
  }

  /** The text as a message shows it: quoted, short, and without control characters. */
  public static String quote(String text) {
    String shown = text.length() > 40 ? text.substring(0, 40) + "..." : text;
    return "'" + shown.replaceAll("\\p{Cc}", " ") + "'";
  }

  private static String reason(IOException e) {
    if (e instanceof NoSuchFileException) {
      return "no such file or directory";
    }
    if (e instanceof AccessDeniedException) {
      return "permission denied";
    }
    if (e instanceof EOFException) {
      return "it is cut short";
    }
    String reason = e instanceof FileSystemException system ? system.getReason() : e.getMessage();
    return reason == null ? e.getClass().getSimpleName() : reason;
  }
}
