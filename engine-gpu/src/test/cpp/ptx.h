// An interpreter for the PTX that NVRTC makes of our kernels. What it does not know, it refuses.
#pragma once

#include <array>
#include <bit>
#include <map>

#include "memory.h"
#include "traffic.h"

constexpr int LANES = 32;
using Mask = u32;  // one bit for each lane of a warp
constexpr Mask ALL_LANES = ~Mask(0);

template <class Action>
inline void forEachLane(Mask lanes, Action action) {
  for (; lanes; lanes &= lanes - 1) action(std::countr_zero(lanes));
}

// The small state spaces are windows below global memory, so any address tells its own space.
constexpr u64 WINDOW = u64(1) << 28;
enum Space : u64 { SHARED = 1, LOCAL, PARAMETERS, TABLES };

// Every operand is a register. These come first; literals and symbols get preset ones.
enum FixedRegister { ALWAYS, CARRY, THREAD, BLOCK, BLOCK_SIZE, GRID_SIZE, FIXED_REGISTERS };

struct Instruction;
struct Warp;
using Execute = void (*)(const Instruction&, Warp&, Mask);

enum class Flow {
  NEXT,
  COLLECTIVE,  // waits for the lanes named by its last operand
  JUMP,        // to the position in its first operand
  BARRIER,
  EXIT
};

struct Instruction {
  Flow flow = Flow::NEXT;
  Execute execute = nullptr;
  std::vector<int> operands;
  s64 offset = 0;  // added to the address of a load or store
  int guard = ALWAYS;
  bool guardValue = true;
};

struct Entry {
  u64 start = 0;
  u64 parameterBytes = 0;
};

// A module. Nothing recurses, so every function's registers and locals have fixed places.
struct Program {
  std::vector<Instruction> code;
  std::map<std::string, Entry> kernels;
  std::map<int, u64> presets;
  int registers = FIXED_REGISTERS;
  u64 sharedBytes = 0;
  u64 localBytes = 0;
  Bytes tables;
};

// What the threads of a block can address.
struct Spaces {
  GlobalMemory& global;
  Bytes& tables;
  Bytes parameters;
  Bytes shared;
  Traffic* traffic;  // null unless a test is counting
};

struct Warp {
  Spaces* spaces;
  std::array<u64, LANES>* registers;
  std::array<Bytes, LANES> locals;

  Mask busy = 0;  // the lanes that have touched global memory

  // Checks and counts a load or store, whose addresses are in this register, and has each lane do it.
  template <u64 SIZE, class Action>
  void access(int addresses, s64 offset, Mask lanes, bool writes, Action action) {
    if (spaces->traffic) count(addresses, offset, lanes, SIZE, writes);
    // Lanes mostly share an array, which is then looked up once.
    u64 start = 0;
    std::span<u8> array;
    forEachLane(lanes, [&](int lane) {
      const u64 address = registers[addresses][lane] + offset;
      if (address % SIZE != 0) throw Fault("a misaligned address");
      if (address - start >= array.size() / SIZE * SIZE || start == LOCAL * WINDOW) {
        array = holding(address, SIZE, lane, start);
      }
      action(lane, &array[address - start]);
    });
  }

  // The array that holds these bytes, and the address at which it starts.
  std::span<u8> holding(u64 address, u64 size, int lane, u64& start);

  void count(int addresses, s64 offset, Mask lanes, u64 size, bool writes);
};

struct Unsupported : std::runtime_error {
  using std::runtime_error::runtime_error;
};

// parser.cpp
Program parse(const std::string& ptx);

// instructions.cpp: the meaning of an opcode such as "add.rn.f64".
Execute meaning(const std::string& opcode);

// grid.cpp: runs a kernel to its end, or throws a Fault.
struct Launch {
  u32 blocks, threads;
  Bytes parameters;
  bool reversed;  // the order of blocks and of warps: a race shows in only one of the two
};
void run(Program& program, const Entry& kernel, const Launch& launch, GlobalMemory& memory, Traffic* traffic);
