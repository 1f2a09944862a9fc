// Runs blocks one after another, and each warp of a block as far ahead of the others as it may go.
#include <algorithm>
#include <utility>

#include "ptx.h"

std::span<u8> Warp::holding(u64 address, u64 size, int lane, u64& start) {
  const auto checked = [&](Bytes& bytes, u64 window, const char* space) {
    within(bytes, address % window, size, space);
    start = address - address % window;
    return std::span(bytes);
  };
  switch (address / WINDOW) {
    case SHARED: return checked(spaces->shared, WINDOW, "shared memory");
    case LOCAL: return checked(locals[lane], WINDOW, "local memory");
    case PARAMETERS: return checked(spaces->parameters, WINDOW, "the parameters");
    case TABLES: return checked(spaces->tables, WINDOW, "the module's tables");
    default: return checked(spaces->global.allocation(address), GlobalMemory::LOWEST, "global memory");
  }
}

void Warp::count(int addresses, s64 offset, Mask lanes, u64 size, bool writes) {
  u64 global[LANES];
  u64 count = 0;
  forEachLane(lanes, [&](int lane) {
    const u64 address = registers[addresses][lane] + offset;
    if (address < GlobalMemory::LOWEST) return;
    spaces->global.at(address, size);  // A wild address is a fault, and not a count.
    global[count++] = address;
    spaces->traffic->busyThreads += !(busy >> lane & 1);
    busy |= Mask(1) << lane;
  });
  spaces->traffic->request({global, count}, size, writes);
}

namespace {

// Lanes branch independently. Those furthest behind run first, which brings them together again.
class Runner {
 public:
  Runner(const Program& program, Spaces& spaces, std::array<u64, LANES>* registers)
      : code(program.code), warp{&spaces, registers, {}} {
    warp.locals.fill(Bytes(program.localBytes, POISON));
    for (auto [number, value] : program.presets) registers[number].fill(value);
    registers[ALWAYS].fill(1);
  }

  void start(const Entry& kernel, const Launch& launch, u32 block, u32 firstThread) {
    for (int lane = 0; lane < LANES; lane++) warp.registers[THREAD][lane] = firstThread + lane;
    warp.registers[BLOCK].fill(block);
    warp.registers[BLOCK_SIZE].fill(launch.threads);
    warp.registers[GRID_SIZE].fill(launch.blocks);
    groups.assign(1, {kernel.start, ALL_LANES});
    warp.busy = 0;
  }

  // Runs until every lane has ended or reached a barrier. Tells whether any is left.
  bool advance() {
    for (const Group& group : std::exchange(atBarrier, {})) join(group);
    Mask atCollective = 0;
    while (true) {
      const auto ready = [&](const Group& group) { return group.lanes & ~atCollective; };
      const auto first = std::find_if(groups.begin(), groups.end(), ready);
      if (first == groups.end()) break;
      const Group group = *first;
      const auto next = groups.erase(first);
      atCollective &= ~group.lanes;
      atCollective |= runGroup(group, next == groups.end() ? code.size() : next->position);
    }
    if (atCollective) throw Fault("a shuffle or vote that some of its lanes never reach");
    return !atBarrier.empty();
  }

 private:
  struct Group {
    u64 position;
    Mask lanes;
  };

  // Runs lanes that are in step, until they branch, wait, or catch up with the next group. Gives
  // those that wait at a collective.
  Mask runGroup(Group group, u64 nextGroup) {
    for (; group.position < nextGroup; group.position++) {
      const Instruction& instruction = code[group.position];
      const Mask active = guarded(instruction, group.lanes);
      if (!active) continue;
      if (instruction.flow == Flow::COLLECTIVE && !isComplete(instruction, active)) {
        join(group);
        return group.lanes;
      }
      if (!instruction.execute) {
        join({group.position + 1, group.lanes & ~active});
        divert(instruction, {group.position + 1, active});
        return 0;
      }
      instruction.execute(instruction, warp, active);
    }
    if (group.position < code.size()) join(group);
    return 0;
  }

  void divert(const Instruction& instruction, Group group) {
    if (instruction.flow == Flow::BARRIER) atBarrier.push_back(group);
    if (instruction.flow != Flow::JUMP) return;
    const auto& targets = warp.registers[instruction.operands[0]];
    for (Mask left = group.lanes; left;) {
      const u64 target = targets[std::countr_zero(left)];
      const Mask together = left & lanesWhere(targets, [=](u64 own) { return own == target; });
      join({target, together});
      left &= ~together;
    }
  }

  void join(Group group) {
    if (!group.lanes) return;
    const auto place = std::find_if(groups.begin(), groups.end(), [&](const Group& other) { return other.position >= group.position; });
    if (place != groups.end() && place->position == group.position) place->lanes |= group.lanes;
    else groups.insert(place, group);
  }

  template <class Test>
  static Mask lanesWhere(const std::array<u64, LANES>& values, Test test) {
    u64 lanes = 0;
    for (u64 lane = 0; lane < LANES; lane++) lanes |= u64(test(values[lane])) << lane;
    return lanes;
  }

  Mask guarded(const Instruction& instruction, Mask group) const {
    if (instruction.guard == ALWAYS) return group;
    const Mask set = lanesWhere(warp.registers[instruction.guard], [](u64 value) { return value != 0; });
    return group & (instruction.guardValue ? set : ~set);
  }

  bool isComplete(const Instruction& collective, Mask active) const {
    return Mask(warp.registers[collective.operands.back()][std::countr_zero(active)]) == active;
  }

  const std::vector<Instruction>& code;
  Warp warp;
  std::vector<Group> groups;  // by position
  std::vector<Group> atBarrier;
};

}  // namespace

void run(Program& program, const Entry& kernel, const Launch& launch, GlobalMemory& memory, Traffic* traffic) {
  // Kept between launches, for speed; the driver's lock guards it.
  static std::vector<std::array<u64, LANES>> registerFile;
  const u32 warps = launch.threads / LANES;
  registerFile.resize(std::max<u64>(registerFile.size(), u64(warps) * program.registers));

  Spaces spaces{memory, program.tables, launch.parameters, {}, traffic};
  std::vector<Runner> runners;
  for (u32 w = 0; w < warps; w++) {
    runners.emplace_back(program, spaces, &registerFile[u64(w) * program.registers]);
  }
  const auto inOrder = [&](u32 k, u32 count) { return launch.reversed ? count - 1 - k : k; };
  for (u32 b = 0; b < launch.blocks; b++) {
    spaces.shared.assign(program.sharedBytes, POISON);
    for (u32 w = 0; w < warps; w++) {
      runners[w].start(kernel, launch, inOrder(b, launch.blocks), inOrder(w, warps) * LANES);
    }
    for (bool anyLeft = true; anyLeft;) {
      anyLeft = false;
      for (Runner& runner : runners) anyLeft |= runner.advance();
    }
  }
}
