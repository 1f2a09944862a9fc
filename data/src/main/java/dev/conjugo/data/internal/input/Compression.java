package dev.conjugo.data.internal.input;

import java.io.BufferedInputStream;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.zip.GZIPInputStream;
import org.apache.commons.compress.compressors.bzip2.BZip2CompressorInputStream;
import org.tukaani.xz.XZInputStream;

/** Unpacks gzip, and bzip2 and xz, in which the public LIBSVM sets are served. */
public final class Compression {
  private static final int BUFFER = 1 << 16;

  /** In KiB. The strongest preset of xz takes a quarter of it, and a header may claim any. */
  private static final int MOST_XZ_MEMORY = 1 << 18;

  private Compression() {}

  /** The content of a stream, packed or not. Both support marks. */
  public static InputStream unpacked(InputStream in) throws IOException {
    if (Streams.startsWith(in, "\037\213")) {
      return buffered(new GZIPInputStream(unending(in), BUFFER));
    }
    if (Streams.startsWith(in, "BZh") && Streams.head(in).startsWith("1AY&SY", 4)) {
      return buffered(new BZip2CompressorInputStream(in, /* decompressConcatenated= */ true));
    }
    return Streams.startsWith(in, "\3757zXZ")
        ? buffered(new XZInputStream(in, MOST_XZ_MEMORY))
        : in;
  }

  private static InputStream buffered(InputStream in) {
    return new BufferedInputStream(in, BUFFER);
  }

  /** Gzip looks for a further member only if bytes are in hand, which a slow pipe's are not. */
  private static InputStream unending(InputStream in) {
    return new FilterInputStream(in) {
      @Override
      public int available() {
        return 1;
      }
    };
  }
}
