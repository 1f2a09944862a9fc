package dev.conjugo.internal.checkpoint;

import dev.conjugo.internal.checkpoint.CheckpointFile.Field;
import dev.conjugo.kernels.internal.engine.Vector;
import dev.conjugo.kernels.internal.numerics.workspace.Workspace;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;

/** Reads a checkpoint of any format by the names of its fields. */
public final class CheckpointReader implements AutoCloseable {
  private final CheckpointFile file;
  private final Map<String, Field> fields = new HashMap<>();
  private final boolean isFormat1;
  private final Header header;

  private CheckpointReader(CheckpointFile file) {
    this.file = file;
    isFormat1 = file.verify() == 1;
    header = isFormat1 ? new Format1(file, fields).index() : index();
    file.requireBytes(field(Format.X), (long) Double.BYTES * Math.max(1, header.n()));
  }

  public static CheckpointReader open(Path path) {
    var file = new CheckpointFile(path);
    try {
      return new CheckpointReader(file);
    } catch (RuntimeException e) {
      file.close();
      throw e;
    }
  }

  public Header header() {
    return header;
  }

  public double[] x() {
    double[] x = new double[header.n()];
    file.fill(field(Format.X), x);
    return x;
  }

  /** A field that needs no workspace to be read. */
  public long count(String name) {
    return file.count(field(name));
  }

  /** The state, which is read into the workspace by way of an array of n. */
  public Archive archive(Workspace workspace, double[] values) {
    return new Archive() {
      @Override
      public long count(String name, long value) {
        return CheckpointReader.this.count(name);
      }

      @Override
      public boolean has(String name) {
        return fields.containsKey(name);
      }

      @Override
      public void vector(String name, Vector vector) {
        file.fill(field(name), values);
        workspace.write(values, vector);
      }

      @Override
      public void matrix(String name, Vector entries) {
        int n = values.length;
        Field all = field(name);
        long rowBytes = (long) Double.BYTES * n;
        file.requireBytes(all, rowBytes * n);
        // The variables are in the user's order, but for a formula in format 1.
        boolean asInWorkspace = isFormat1 && "formula".equals(header.objective().get("kind"));
        int[] at = asInWorkspace ? IntStream.range(0, n).toArray() : Format.positions(workspace);
        double[] matrix = workspace.engine().stage(entries);
        for (int i = 0; i < n; i++) {
          file.fill(new Field(all.offset() + i * rowBytes, rowBytes), values);
          for (int j = 0; j < n; j++) {
            matrix[at[i] * n + at[j]] = values[j];
          }
        }
        workspace.engine().publish(entries);
      }

      @Override
      public void requireVersion(String name, int version) {
        long saved = isFormat1 ? 1 : count(name, version);
        if (saved != version) {
          throw refusal(
              "is of another release: its section '%s' has version %s".formatted(name, saved));
        }
      }
    };
  }

  public CheckpointFailure refusal(String reason) {
    return file.refusal(reason);
  }

  @Override
  public void close() {
    file.close();
  }

  private Header index() {
    while (file.hasNext()) {
      fields.put(file.text(file.nextWithLength()), file.nextWithLength());
    }
    return new Header(
        (int) file.count(field(Format.N)),
        identity(Format.OBJECTIVE),
        identity(Format.DIRECTIONS),
        file.count(field(Format.BY_AUTO)) != 0);
  }

  private Map<String, String> identity(String prefix) {
    var ids = new TreeMap<String, String>();
    fields.forEach(
        (name, field) -> {
          if (name.startsWith(prefix)) {
            ids.put(name.substring(prefix.length()), file.text(field));
          }
        });
    return ids;
  }

  private Field field(String name) {
    Field field = fields.get(name);
    if (field == null) {
      throw refusal("is corrupt: it has no field '" + name + "'");
    }
    return field;
  }
}
