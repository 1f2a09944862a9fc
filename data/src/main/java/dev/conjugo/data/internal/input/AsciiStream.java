package dev.conjugo.data.internal.input;

import java.io.IOException;
import java.io.InputStream;
import java.io.Reader;

/** Wide text as a byte a character, with '?' for all beyond ASCII. */
final class AsciiStream extends InputStream {
  private final Reader text;
  private final char[] characters = new char[1 << 13];

  AsciiStream(Reader text) {
    this.text = text;
  }

  @Override
  public int read() throws IOException {
    return narrow(text.read());
  }

  @Override
  public int read(byte[] bytes, int from, int length) throws IOException {
    int count = text.read(characters, 0, Math.min(length, characters.length));
    for (int k = 0; k < count; k++) {
      bytes[from + k] = (byte) narrow(characters[k]);
    }
    return count;
  }

  private static int narrow(int character) {
    return character < 0x80 ? character : '?';
  }
}
