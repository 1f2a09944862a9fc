// Device memory in which every access is checked.
#pragma once

#include <cstdint>
#include <stdexcept>
#include <string>
#include <vector>

using u8 = std::uint8_t;
using u32 = std::uint32_t;
using u64 = std::uint64_t;
using s32 = std::int32_t;
using s64 = std::int64_t;
using Bytes = std::vector<u8>;

// Fresh memory is filled with this, so a double that is read before it is written is a NaN.
constexpr u8 POISON = 0xFF;

// What a real device would answer with an illegal address or a hang.
struct Fault : std::runtime_error {
  using std::runtime_error::runtime_error;
};

inline u8* within(Bytes& bytes, u64 offset, u64 size, const char* space) {
  if (offset > bytes.size() || size > bytes.size() - offset) {
    throw Fault(std::to_string(size) + " bytes at offset " + std::to_string(offset) + " of " +
                std::to_string(bytes.size()) + " in " + space);
  }
  return bytes.data() + offset;
}

// An address is an allocation's number above a 40-bit offset. Numbers are never reused, so running
// off an array or using a freed one cannot land in another.
class GlobalMemory {
 public:
  static constexpr u64 LOWEST = u64(1) << 40;

  u64 allocate(u64 size) {
    allocations.emplace_back(size, POISON);
    return allocations.size() * LOWEST;
  }

  // Gives the size that was freed.
  u64 free(u64 address) {
    Bytes& bytes = allocation(address);
    if (address % LOWEST != 0 || bytes.empty()) throw Fault("freeing what is not allocated");
    return Bytes(std::move(bytes)).size();
  }

  u8* at(u64 address, u64 size) {
    return within(allocation(address), address % LOWEST, size, "global memory");
  }

  Bytes& allocation(u64 address) {
    const u64 index = address / LOWEST - 1;
    if (index >= allocations.size()) throw Fault("an address that is not on the device");
    return allocations[index];
  }

 private:
  std::vector<Bytes> allocations;
};
