package dev.conjugo.gpu.internal;

import static dev.conjugo.gpu.internal.Api.DRIVER;
import static jcuda.driver.JCudaDriver.cuModuleGetFunction;
import static jcuda.driver.JCudaDriver.cuModuleLoadData;
import static jcuda.driver.JCudaDriver.cuModuleUnload;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.IntConsumer;
import jcuda.driver.CUfunction;
import jcuda.driver.CUmodule;

/** The code that one engine has loaded. Needs the context to be current. */
final class Modules {
  private final Gpu gpu;
  private final BiConsumer<Integer, IntConsumer> parallel;
  private final DiskCache disk = DiskCache.standard();
  private final Map<String, CUmodule> loaded = new HashMap<>();
  private final Set<String> requested = new LinkedHashSet<>();

  Modules(Gpu gpu, BiConsumer<Integer, IntConsumer> parallel) {
    this.gpu = gpu;
    this.parallel = parallel;
  }

  /** Notes code that will be needed, so that it can be compiled beside other code. */
  void request(String source) {
    if (!loaded.containsKey(source)) {
      requested.add(source);
    }
  }

  CUfunction function(String source, String name) {
    if (!loaded.containsKey(source)) {
      requested.add(source);
      loadRequested();
    }
    var function = new CUfunction();
    DRIVER.call(
        "find the kernel " + name, () -> cuModuleGetFunction(function, loaded.get(source), name));
    return function;
  }

  void close() {
    var actions = new ArrayList<Runnable>();
    for (CUmodule module : loaded.values()) {
      actions.add(() -> DRIVER.call("unload a module", () -> cuModuleUnload(module)));
    }
    Cleanup.all(actions);
  }

  private void loadRequested() {
    var missing = new ArrayList<String>();
    for (String source : List.copyOf(requested)) {
      MemoryCache.SHARED
          .find(source, gpu.target())
          .or(() -> disk.find(key(source)))
          .ifPresentOrElse(image -> load(source, image), () -> missing.add(source));
    }
    if (missing.isEmpty()) {
      return;
    }
    var nvrtc = new Nvrtc(gpu.nvrtc());
    Architecture architecture = nvrtc.architectureFor(gpu);
    byte[][] images = new byte[missing.size()][];
    parallel.accept(
        images.length, k -> images[k] = nvrtc.compile(missing.get(k), architecture).bytes());
    for (int k = 0; k < images.length; k++) {
      // Only code that this driver has accepted is kept.
      load(missing.get(k), images[k]);
      disk.keep(key(missing.get(k)), images[k]);
    }
  }

  private void load(String source, byte[] image) {
    var module = new CUmodule();
    DRIVER.call("load a module", () -> cuModuleLoadData(module, image));
    loaded.put(source, module);
    requested.remove(source);
    MemoryCache.SHARED.keep(source, gpu.target(), image);
  }

  private String key(String source) {
    return gpu.target() + "\n" + Nvrtc.OPTIONS + source;
  }
}
