package dev.conjugo.bench.internal.peer;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.conjugo.bench.internal.Unmeasured;
import java.io.DataInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/** A C program among the resources, compiled for this machine and run behind a pair of pipes. */
final class CProgram implements AutoCloseable {

  private final Process process;
  private final ByteBuffer oneDouble =
      ByteBuffer.allocate(Double.BYTES).order(ByteOrder.nativeOrder());

  private CProgram(Process process) {
    this.process = process;
  }

  static CProgram start(CBuild build, Object... arguments) {
    try {
      Path folder = Files.createTempDirectory("conjugo-bench");
      folder.toFile().deleteOnExit();
      for (String source : build.sources()) {
        try (InputStream in = Objects.requireNonNull(CProgram.class.getResourceAsStream(source))) {
          Files.copy(in, temporary(folder, source));
        }
      }
      Path program = temporary(folder, "program");
      compile(build, folder.resolve(build.sources().get(0)), program);
      var command = new ArrayList<>(List.of(program.toString()));
      for (Object argument : arguments) {
        command.add(argument.toString());
      }
      var builder = new ProcessBuilder(command).redirectError(ProcessBuilder.Redirect.INHERIT);
      // The launcher gives the JVM huge pages, so the peers get them too.
      builder.environment().putIfAbsent("GLIBC_TUNABLES", "glibc.malloc.hugetlb=1");
      return new CProgram(builder.start());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Sends a command and waits for the line that answers it. */
  String ask(String command, Number number) {
    try {
      tell(command, number);
      var line = new StringBuilder();
      for (int c; (c = process.getInputStream().read()) != '\n'; line.append((char) c)) {
        if (c < 0) {
          throw new EOFException();
        }
      }
      return line.toString();
    } catch (IOException e) {
      throw ended(e);
    }
  }

  /** Sends a command that is answered by this many doubles. */
  double[] askValues(String command, int count) {
    double[] values = new double[count];
    var in = new DataInputStream(process.getInputStream());
    try {
      tell(command, 0);
      for (int i = 0; i < count; i++) {
        in.readFully(oneDouble.array());
        values[i] = oneDouble.getDouble(0);
      }
      return values;
    } catch (IOException e) {
      throw ended(e);
    }
  }

  /** Sends the length, and then the values. */
  void sendArray(int length, IntToDoubleFunction entry) {
    send(new double[] {length});
    send(IntStream.range(0, length).mapToDouble(entry).toArray());
  }

  void send(double[] values) {
    try {
      for (double value : values) {
        process.getOutputStream().write(oneDouble.putDouble(0, value).array());
      }
      process.getOutputStream().flush();
    } catch (IOException e) {
      throw ended(e);
    }
  }

  @Override
  public void close() {
    process.destroy();
    process.onExit().join();
  }

  private void tell(String command, Number number) throws IOException {
    process.getOutputStream().write((command + " " + number + "\n").getBytes(US_ASCII));
    process.getOutputStream().flush();
  }

  private static void compile(CBuild build, Path source, Path program) {
    String compiler = build.compiler();
    var command =
        new ArrayList<>(
            List.of(compiler, "-O3", "-march=native", source.toString(), "-o", program.toString()));
    command.addAll(build.flags());
    String complaint;
    try {
      Process cc = new ProcessBuilder(command).redirectErrorStream(true).start();
      String output = new String(cc.getInputStream().readAllBytes(), UTF_8);
      if (cc.onExit().join().exitValue() == 0) {
        return;
      }
      complaint = output.lines().findFirst().orElse("").replace(source.getParent() + "/", "");
    } catch (IOException e) {
      complaint = "cannot run " + compiler;
    }
    throw Unmeasured.unavailable("It needs " + build.needs() + " (" + complaint + ").");
  }

  private static Path temporary(Path folder, String name) {
    Path file = folder.resolve(name);
    file.toFile().deleteOnExit();
    return file;
  }

  private static UncheckedIOException ended(IOException cause) {
    return new UncheckedIOException("The C program ended early, perhaps for want of memory", cause);
  }
}
