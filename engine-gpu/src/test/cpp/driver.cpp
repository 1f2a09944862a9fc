// Stands in for libcuda.so.1. It is stricter than the real one wherever that would hide a mistake.
#include <algorithm>
#include <cstdio>
#include <cstring>
#include <utility>

#include "api.h"

// Its speeds are an A100's. It has few multiprocessors, so that small tests take several trips of a
// grid-stride loop.
Machine machine{.dials = {{"devices", 5}, {"driverVersion", 13000}, {"capacity", s64(4) << 30},
                          {"multiprocessors", 2}, {"threadsPerMultiprocessor", 2048},
                          {"singleToDoubleRatio", 2}}};

namespace {

// The devices, by compute capability. NVRTC knows neither 9.1 nor 13.0, so those get PTX, one from
// each of its two back ends; 9.0 and 12.0 get a cubin; and 3.5 is too old.
Context contexts[] = {{91}, {90}, {120}, {130}, {35}};

thread_local std::vector<Context*> contextStack;
bool initialized = false;
std::map<const u8*, Bytes> pageLocked;

void requirePageLocked(const void* host, u64 size) {
  const u8* start = static_cast<const u8*>(host);
  auto after = pageLocked.upper_bound(start);
  if (after == pageLocked.begin()) throw Fault("host memory that is not page-locked");
  --after;
  within(after->second, start - after->first, size, "page-locked memory");
}

void countCopy(const char* direction, u64 size) {
  dial(direction) += size;
  dial("largestCopy") = std::max<s64>(dial("largestCopy"), size);
}

Status checkDevice(int device) {
  if (!initialized) return NOT_INITIALIZED;
  return device >= 0 && device < dial("devices") ? SUCCESS : INVALID_DEVICE;
}

template <class Body>
Status onDevice(const char* function, int device, Body body) {
  return api(function, [&] {
    const Status status = checkDevice(device);
    return status != SUCCESS ? status : body(contexts[device]);
  });
}

}  // namespace

Status Machine::checkContext() {
  if (contextStack.empty() || contextStack.back()->references == 0) return INVALID_CONTEXT;
  return contextStack.back()->stickyError;
}

Status Machine::checkStream(Stream* stream) {
  const Status status = checkContext();
  if (status != SUCCESS) return status;
  return streams.contains(stream) && stream->context == contextStack.back() ? SUCCESS : INVALID_HANDLE;
}

Status Machine::synchronize(Stream* stream) {
  const Status status = checkStream(stream);
  if (status != SUCCESS) return status;
  dials["synchronizations"]++;
  try {
    for (const auto& work : std::exchange(stream->queue, {})) work();
  } catch (const Fault& fault) {
    std::fprintf(stderr, "stand-in: the device met %s\n", fault.what());
    stream->context->stickyError = ILLEGAL_ADDRESS;
  }
  return stream->context->stickyError;
}

extern "C" {

// Devices and contexts

Status cuInit(unsigned) {
  return api(__func__, [] { return (initialized = dial("devices") > 0) ? SUCCESS : NO_DEVICE; });
}

Status cuDriverGetVersion(int* version) {
  return api(__func__, [&] { return give(version, dial("driverVersion")); });
}

// NVRTC looks for this private table, and copes with being refused.
Status cuGetExportTable(const void** table, const void*) {
  *table = nullptr;
  return NOT_SUPPORTED;
}

Status cuDeviceGetCount(int* count) {
  return api(__func__, [&] { return initialized ? give(count, dial("devices")) : NOT_INITIALIZED; });
}

Status cuDeviceGet(int* device, int number) {
  return onDevice(__func__, number, [&](Context&) { return give(device, number); });
}

Status cuDeviceGetName(char* name, int length, int device) {
  return onDevice(__func__, device, [&](Context&) {
    std::snprintf(name, length, "test stand-in (not a GPU)");
    return SUCCESS;
  });
}

Status cuDeviceGetAttribute(int* value, int attribute, int device) {
  enum {
    CLOCK_KHZ = 13,
    MULTIPROCESSOR_COUNT = 16,
    MEMORY_CLOCK_KHZ = 36,
    MEMORY_BUS_BITS = 37,
    CAPABILITY_MAJOR = 75,
    CAPABILITY_MINOR = 76,
    SINGLE_TO_DOUBLE_RATIO = 87
  };
  return onDevice(__func__, device, [&](Context& context) {
    switch (attribute) {
      case MULTIPROCESSOR_COUNT: return give(value, dial("multiprocessors"));
      case CLOCK_KHZ: return give(value, 1'410'000);
      case MEMORY_CLOCK_KHZ: return give(value, 1'215'000);
      case MEMORY_BUS_BITS: return give(value, 5120);
      case SINGLE_TO_DOUBLE_RATIO: return give(value, dial("singleToDoubleRatio"));
      case CAPABILITY_MAJOR: return give(value, context.capability / 10);
      case CAPABILITY_MINOR: return give(value, context.capability % 10);
      default: return NOT_SUPPORTED;
    }
  });
}

Status cuDevicePrimaryCtxRetain(Context** retained, int device) {
  return onDevice(__func__, device, [&](Context& context) {
    dial("createdContexts") += context.references++ == 0;
    dial("liveContexts")++;
    return give(retained, &context);
  });
}

Status cuDevicePrimaryCtxRelease_v2(int device) {
  return releasing(__func__, [&] {
    if (checkDevice(device) != SUCCESS || contexts[device].references == 0) return INVALID_CONTEXT;
    if (--contexts[device].references == 0) contexts[device].stickyError = SUCCESS;
    dial("liveContexts")--;
    return SUCCESS;
  });
}

Status cuCtxPushCurrent_v2(Context* context) {
  return api(__func__, [&] {
    if (!context || context->references == 0) return INVALID_CONTEXT;
    contextStack.push_back(context);
    dial("livePushes")++;
    return SUCCESS;
  });
}

Status cuCtxPopCurrent_v2(Context** popped) {
  return releasing(__func__, [&] {
    if (contextStack.empty()) return INVALID_CONTEXT;
    *popped = contextStack.back();
    contextStack.pop_back();
    dial("livePushes")--;
    return SUCCESS;
  });
}

Status cuCtxGetCurrent(Context** current) {
  return give(current, contextStack.empty() ? nullptr : contextStack.back());
}

// Streams

Status cuStreamCreate(Stream** stream, unsigned) {
  return inContext(__func__, [&] {
    dial("liveStreams")++;
    return give(stream, *machine.streams.insert(new Stream{contextStack.back(), {}}).first);
  });
}

Status cuStreamSynchronize(Stream* stream) {
  return releasing(__func__, [&] { return machine.synchronize(stream); });
}

Status cuStreamDestroy_v2(Stream* stream) {
  return releasingInContext(__func__, "liveStreams", [&] {
    if (!machine.streams.contains(stream)) throw Fault("an unknown stream");
    machine.synchronize(stream);  // Queued work still runs, and faults if its memory has gone.
    machine.streams.erase(stream);
    delete stream;
  });
}

// Memory

Status cuMemGetInfo_v2(u64* free, u64* total) {
  return inContext(__func__, [&] {
    *total = dial("capacity");
    return give(free, dial("capacity") - dial("liveBytes"));
  });
}

Status cuMemAlloc_v2(u64* address, u64 size) {
  const auto allocate = [&] {
    if (size == 0) return INVALID_VALUE;
    if (s64(size) > dial("capacity") - dial("liveBytes")) return OUT_OF_MEMORY;
    dial("liveBytes") += size;
    dial("liveAllocations")++;
    return give(address, machine.memory.allocate(size));
  };
  return inContext(__func__, allocate, OUT_OF_MEMORY);
}

Status cuMemFree_v2(u64 address) {
  return releasingInContext(__func__, "liveAllocations", [&] { dial("liveBytes") -= machine.memory.free(address); });
}

Status cuMemAllocHost_v2(void** host, u64 size) {
  const auto allocate = [&] {
    Bytes bytes(size, POISON);
    u8* start = bytes.data();
    pageLocked[start] = std::move(bytes);
    dial("liveHostAllocations")++;
    return give(host, start);
  };
  return inContext(__func__, allocate, OUT_OF_MEMORY);
}

Status cuMemFreeHost(void* host) {
  return releasingInContext(__func__, "liveHostAllocations", [&] {
    if (!pageLocked.erase(static_cast<u8*>(host))) throw Fault("host memory that is not its own");
  });
}

Status cuMemsetD8Async(u64 address, u8 value, u64 size, Stream* stream) {
  return inContext(__func__, [&] {
    return enqueue(stream, [=] { std::memset(machine.memory.at(address, size), value, size); });
  });
}

Status cuMemcpyDtoDAsync_v2(u64 to, u64 from, u64 size, Stream* stream) {
  return inContext(__func__, [&] {
    return enqueue(stream, [=] { std::memmove(machine.memory.at(to, size), machine.memory.at(from, size), size); });
  });
}

Status cuMemcpyHtoDAsync_v2(u64 address, const void* host, u64 size, Stream* stream) {
  return inContext(__func__, [&] {
    countCopy("bytesUp", size);
    return enqueue(stream, [=] {
      requirePageLocked(host, size);
      std::memcpy(machine.memory.at(address, size), host, size);
    });
  });
}

Status cuMemcpyDtoHAsync_v2(void* host, u64 address, u64 size, Stream* stream) {
  return inContext(__func__, [&] {
    countCopy("bytesDown", size);
    return enqueue(stream, [=] {
      requirePageLocked(host, size);
      std::memcpy(host, machine.memory.at(address, size), size);
    });
  });
}

}  // extern "C"
