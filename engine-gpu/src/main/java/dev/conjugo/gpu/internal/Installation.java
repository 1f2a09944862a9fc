package dev.conjugo.gpu.internal;

import static dev.conjugo.gpu.internal.Api.DRIVER;
import static jcuda.driver.CUdevice_attribute.CU_DEVICE_ATTRIBUTE_CLOCK_RATE;
import static jcuda.driver.CUdevice_attribute.CU_DEVICE_ATTRIBUTE_COMPUTE_CAPABILITY_MAJOR;
import static jcuda.driver.CUdevice_attribute.CU_DEVICE_ATTRIBUTE_COMPUTE_CAPABILITY_MINOR;
import static jcuda.driver.CUdevice_attribute.CU_DEVICE_ATTRIBUTE_GLOBAL_MEMORY_BUS_WIDTH;
import static jcuda.driver.CUdevice_attribute.CU_DEVICE_ATTRIBUTE_MEMORY_CLOCK_RATE;
import static jcuda.driver.CUdevice_attribute.CU_DEVICE_ATTRIBUTE_MULTIPROCESSOR_COUNT;
import static jcuda.driver.CUdevice_attribute.CU_DEVICE_ATTRIBUTE_SINGLE_TO_DOUBLE_PRECISION_PERF_RATIO;
import static jcuda.driver.JCudaDriver.cuDeviceGet;
import static jcuda.driver.JCudaDriver.cuDeviceGetAttribute;
import static jcuda.driver.JCudaDriver.cuDeviceGetCount;
import static jcuda.driver.JCudaDriver.cuDeviceGetName;
import static jcuda.driver.JCudaDriver.cuDriverGetVersion;
import static jcuda.driver.JCudaDriver.cuInit;

import dev.conjugo.kernels.BackendException;
import java.nio.charset.StandardCharsets;
import jcuda.driver.CUdevice;

/** Finds the device to use, or says what this machine lacks. It creates no context. */
final class Installation {
  static final String DEVICE_PROPERTY = "conjugo.cuda.device";

  private static final int CUDA_12 = 12_000;

  /** The least compute capability that CUDA 12 compiles for. */
  private static final int OLDEST = 50;

  private Installation() {}

  static Gpu chosenGpu() {
    JCudaLibrary.DRIVER.require();
    int[] version = new int[1];
    DRIVER.call("read the driver's version", () -> cuDriverGetVersion(version));
    if (version[0] < CUDA_12) {
      throw new BackendException(
          "The NVIDIA driver supports CUDA %d.%d only: install version 525 or newer."
              .formatted(version[0] / 1000, version[0] % 1000 / 10));
    }
    int[] count = new int[1];
    DRIVER.call("start", () -> cuInit(0));
    DRIVER.call("count the devices", () -> cuDeviceGetCount(count));
    if (count[0] == 0) {
      throw new BackendException(Api.NO_DEVICE);
    }
    return describe(chosenNumber(count[0]), version[0]);
  }

  private static int chosenNumber(int count) {
    String choice = System.getProperty(DEVICE_PROPERTY, "0").strip();
    if (!choice.matches("[0-9]{1,9}") || Integer.parseInt(choice) >= count) {
      throw new BackendException(
          "%s is '%s', but %s."
              .formatted(
                  DEVICE_PROPERTY,
                  choice,
                  count == 1 ? "the only device is 0" : "the devices are 0 to " + (count - 1)));
    }
    return Integer.parseInt(choice);
  }

  private static Gpu describe(int number, int driverVersion) {
    var device = new CUdevice();
    byte[] text = new byte[256];
    DRIVER.call("find device " + number, () -> cuDeviceGet(device, number));
    DRIVER.call("read the device's name", () -> cuDeviceGetName(text, text.length, device));
    String name = new String(text, StandardCharsets.UTF_8).split("\0", 2)[0];
    int major = attribute(device, CU_DEVICE_ATTRIBUTE_COMPUTE_CAPABILITY_MAJOR);
    int minor = attribute(device, CU_DEVICE_ATTRIBUTE_COMPUTE_CAPABILITY_MINOR);
    int capability = 10 * major + minor;
    if (capability < OLDEST) {
      throw new BackendException(
          "Device %d (%s) has compute capability %d.%d, which is too old for CUDA 12."
              .formatted(number, name, major, minor));
    }
    int multiprocessors = attribute(device, CU_DEVICE_ATTRIBUTE_MULTIPROCESSOR_COUNT);
    NvrtcFile nvrtc = NvrtcSearch.standard().find(driverVersion / 1000, capability);
    return new Gpu(device, number, name, capability, multiprocessors, driverVersion, nvrtc);
  }

  /** Clocks are in kHz, and memory moves data twice in a cycle. */
  static DeviceSpeed speedOf(Gpu gpu) {
    CUdevice device = gpu.device();
    double memoryClock = 1e3 * attribute(device, CU_DEVICE_ATTRIBUTE_MEMORY_CLOCK_RATE);
    double busBytes = attribute(device, CU_DEVICE_ATTRIBUTE_GLOBAL_MEMORY_BUS_WIDTH) / 8.0;
    double clock = 1e3 * attribute(device, CU_DEVICE_ATTRIBUTE_CLOCK_RATE);
    int singleUnits =
        gpu.capability() == 60 || (gpu.capability() >= 70 && gpu.capability() <= 80) ? 64 : 128;
    double ratio =
        Math.max(1, attribute(device, CU_DEVICE_ATTRIBUTE_SINGLE_TO_DOUBLE_PRECISION_PERF_RATIO));
    return new DeviceSpeed(
        2 * memoryClock * busBytes, clock * gpu.multiprocessors() * singleUnits / ratio);
  }

  private static int attribute(CUdevice device, int attribute) {
    int[] value = new int[1];
    DRIVER.call("query the device", () -> cuDeviceGetAttribute(value, attribute, device));
    return value[0];
  }
}
