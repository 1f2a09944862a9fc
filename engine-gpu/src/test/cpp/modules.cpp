// The part of the stand-in for libcuda that loads and launches code.
#include <elf.h>

#include <algorithm>
#include <cstring>
#include <memory>

#include "api.h"
#include "ptx.h"

namespace {

constexpr u32 MOST_THREADS = 1024;
constexpr u64 MOST_PARAMETER_BYTES = 4096;
constexpr u64 MOST_SHARED_BYTES = 48 * 1024;

struct Kernel {
  std::shared_ptr<Program> program;
  Entry entry;
  std::string name;  // with a hash of its module, since all generated kernels have one name
};

struct Module {
  std::map<std::string, Kernel> kernels;
};

// The image itself if it is text; of a cubin, the PTX that it keeps for debuggers.
std::string ptxOf(const char* image) {
  if (std::strncmp(image, ELFMAG, SELFMAG) != 0) return image;
  dial("cubins")++;
  const auto* header = reinterpret_cast<const Elf64_Ehdr*>(image);
  const auto* sections = reinterpret_cast<const Elf64_Shdr*>(image + header->e_shoff);
  const char* names = image + sections[header->e_shstrndx].sh_offset;
  for (int k = 0; k < header->e_shnum; k++) {
    if (std::strcmp(names + sections[k].sh_name, ".nv_debug_ptx_txt") == 0) {
      std::string ptx(image + sections[k].sh_offset, sections[k].sh_size);
      std::replace(ptx.begin(), ptx.end(), '\0', '\n');
      return ptx;
    }
  }
  throw Unsupported("a cubin without its PTX");
}

void execute(const Kernel& kernel, const Launch& launch) {
  Traffic traffic;
  const bool profile = dial("profile");
  run(*kernel.program, kernel.entry, launch, machine.memory, profile ? &traffic : nullptr);
  if (!profile) return;
  machine.launches += kernel.name;
  for (const u64 count : {traffic.busyThreads, traffic.requestedSectors * Traffic::SECTOR, traffic.usedBytes,
                          traffic.movedSectors * Traffic::SECTOR}) {
    machine.launches += " " + std::to_string(count);
  }
  machine.launches += "\n";
}

}  // namespace

extern "C" {

Status cuModuleLoadData(Module** loaded, const char* image) {
  return inContext(__func__, [&] {
    try {
      const std::string ptx = ptxOf(image);
      const auto program = std::make_shared<Program>(parse(ptx));
      if (program->sharedBytes > MOST_SHARED_BYTES) throw Unsupported("so much shared memory");
      auto module = std::make_unique<Module>();
      for (const auto& [name, entry] : program->kernels) {
        if (entry.parameterBytes > MOST_PARAMETER_BYTES) throw Unsupported("so many parameters");
        module->kernels[name] = {program, entry, name + "#" + std::to_string(u32(std::hash<std::string>()(ptx)))};
      }
      dial("liveModules")++;
      return give(loaded, module.release());
    } catch (const std::exception& failure) {
      std::fprintf(stderr, "stand-in: cannot load %s\n", failure.what());
      return INVALID_PTX;
    }
  });
}

Status cuModuleUnload(Module* module) {
  return releasingInContext(__func__, "liveModules", [&] { delete module; });
}

Status cuModuleGetFunction(Kernel** kernel, Module* module, const char* name) {
  return inContext(__func__, [&] {
    return module->kernels.contains(name) ? give(kernel, &module->kernels[name]) : NOT_FOUND;
  });
}

// Registers are no limit here.
Status cuOccupancyMaxActiveBlocksPerMultiprocessor(int* blocks, Kernel*, int threads, u64) {
  return inContext(__func__, [&] { return give(blocks, dial("threadsPerMultiprocessor") / threads); });
}

Status cuLaunchKernel(Kernel* kernel, u32 gridX, u32 gridY, u32 gridZ, u32 blockX, u32 blockY,
                      u32 blockZ, u32 dynamicShared, Stream* stream, void** parameters, void** extra) {
  return inContext(__func__, [&] {
    if (gridX == 0 || blockX == 0 || blockX > MOST_THREADS) return INVALID_VALUE;
    if (gridY * gridZ * blockY * blockZ != 1 || blockX % LANES || dynamicShared || extra) {
      return NOT_SUPPORTED;
    }
    const u8* parameter = static_cast<const u8*>(parameters[0]);
    const Launch launch{gridX, blockX, Bytes(parameter, parameter + kernel->entry.parameterBytes),
                        dial("reversed") != 0};
    return enqueue(stream, [launch, code = *kernel] { execute(code, launch); });
  });
}

}  // extern "C"
