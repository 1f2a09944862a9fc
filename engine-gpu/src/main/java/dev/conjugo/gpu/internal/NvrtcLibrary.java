package dev.conjugo.gpu.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.jna.Function;
import com.sun.jna.Library;
import com.sun.jna.Memory;
import com.sun.jna.Native;
import com.sun.jna.NativeLibrary;
import com.sun.jna.Pointer;
import java.io.File;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;

/** NVRTC's functions, through JNA: JCuda's own binding loads with version 12 only. */
final class NvrtcLibrary {
  private static final List<String> FUNCTIONS =
      List.of(
          "GetNumSupportedArchs",
          "GetSupportedArchs",
          "CreateProgram",
          "CompileProgram",
          "GetCUBINSize",
          "GetCUBIN",
          "GetPTXSize",
          "GetPTX",
          "GetProgramLogSize",
          "GetProgramLog",
          "DestroyProgram");

  /** RTLD_LAZY and RTLD_NODELETE: its symbols stay its own, and its code outlasts the handle. */
  private static final int STAY_LOADED = 0x1 | 0x1000;

  private static final Map<NvrtcFile, NvrtcLibrary> LOADED = new ConcurrentHashMap<>();

  /** Windows would unload a library with its handle. */
  private static final Queue<NativeLibrary> HELD = new ConcurrentLinkedQueue<>();

  private final Map<String, Function> functions = new HashMap<>();

  private NvrtcLibrary(NvrtcFile nvrtc) {
    nvrtc.builtins().forEach(file -> load(file, List.of()));
    load(nvrtc.file(), FUNCTIONS);
  }

  /** Loads it on first use, for the life of the process. */
  static NvrtcLibrary of(NvrtcFile nvrtc) {
    return LOADED.computeIfAbsent(nvrtc, NvrtcLibrary::new);
  }

  /** Calls a function, named without its prefix. The purpose completes "NVRTC failed to". */
  void call(String purpose, String function, Object... arguments) {
    Api.NVRTC.call(
        purpose, () -> Objects.requireNonNull(functions.get(function)).invokeInt(arguments));
  }

  /** The same for a function whose last arguments are a count and that many strings. */
  void callWithStrings(String purpose, String function, long first, List<String> strings) {
    List<byte[]> texts = strings.stream().map(NvrtcLibrary::text).toList();
    long next = (long) Native.POINTER_SIZE * texts.size();
    try (var memory = new Memory(next + texts.stream().mapToLong(text -> text.length).sum())) {
      for (int k = 0; k < texts.size(); next += texts.get(k++).length) {
        memory.write(next, texts.get(k), 0, texts.get(k).length);
        memory.setLong((long) Native.POINTER_SIZE * k, Pointer.nativeValue(memory) + next);
      }
      call(purpose, function, first, texts.size(), memory);
    }
  }

  /** As C wants it. */
  static byte[] text(String string) {
    return (string + '\0').getBytes(UTF_8);
  }

  /**
   * JNA keeps a thread for as long as it holds a handle, so the functions go by their addresses.
   */
  private void load(File file, List<String> names) {
    Map<String, ?> options =
        Platform.isWindows() ? Map.of() : Map.of(Library.OPTION_OPEN_FLAGS, STAY_LOADED);
    NativeLibrary library = NativeLibrary.getInstance(file.getPath(), options);
    try {
      for (String name : names) {
        functions.put(name, Function.getFunction(library.getGlobalVariableAddress("nvrtc" + name)));
      }
    } finally {
      if (Platform.isWindows()) {
        HELD.add(library);
      } else {
        library.close();
      }
    }
  }
}
