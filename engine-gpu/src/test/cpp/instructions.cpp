// What each PTX opcode does, after NVIDIA's "Parallel Thread Execution ISA".
#include <cmath>
#include <cstring>
#include <limits>
#include <type_traits>
#include <utility>

#include "ptx.h"

namespace {

using Table = std::map<std::string, Execute>;
using std::string;

template <class T>
T fromBits(u64 bits) {
  if constexpr (std::is_same_v<T, double>) return std::bit_cast<double>(bits);
  else if constexpr (std::is_same_v<T, float>) return std::bit_cast<float>(u32(bits));
  else return T(bits);
}

template <class T>
u64 toBits(T value) {
  if constexpr (std::is_same_v<T, double>) return std::bit_cast<u64>(value);
  else if constexpr (std::is_same_v<T, float>) return std::bit_cast<u32>(value);
  else return u64(value);
}

template <class Function, class... In, std::size_t... I>
void applyToLanes(const Instruction& instruction, Warp& warp, Mask lanes, std::index_sequence<I...>) {
  u64* out = warp.registers[instruction.operands[0]].data();
  const u64* in[] = {warp.registers[instruction.operands[I + 1]].data()...};
  const auto apply = [&](int lane) { out[lane] = toBits(Function()(fromBits<In>(in[I][lane])...)); };
  if (lanes != ALL_LANES) return forEachLane(lanes, apply);
#pragma GCC ivdep
  for (int lane = 0; lane < LANES; lane++) apply(lane);
}

template <class Function, class Out, class... In>
Execute lanewise(Out (Function::*)(In...) const) {
  return [](const Instruction& instruction, Warp& warp, Mask lanes) {
    applyToLanes<Function, In...>(instruction, warp, lanes, std::index_sequence_for<In...>());
  };
}

// The instruction that sets its first operand to this function of the others, in each lane.
template <class Function>
Execute pure(Function) {
  return lanewise(&Function::operator());
}

template <class T>
void addMoves(Table& table, const string& type) {
  table["mov" + type] = pure([](T a) { return a; });
  table["selp" + type] = pure([](T a, T b, bool condition) { return condition ? a : b; });
  table["ld" + type] = [](const Instruction& load, Warp& warp, Mask lanes) {
    u64* out = warp.registers[load.operands[0]].data();
    warp.access<sizeof(T)>(load.operands[1], load.offset, lanes, false, [&](int lane, const u8* place) {
      T value;
      std::memcpy(&value, place, sizeof(T));
      out[lane] = toBits(value);
    });
  };
  table["st" + type] = [](const Instruction& store, Warp& warp, Mask lanes) {
    const u64* in = warp.registers[store.operands[1]].data();
    warp.access<sizeof(T)>(store.operands[0], store.offset, lanes, true, [&](int lane, u8* place) {
      const T value = fromBits<T>(in[lane]);
      std::memcpy(place, &value, sizeof(T));
    });
  };
}

template <class T>
void addNumbers(Table& table, const string& type) {
  addMoves<T>(table, type);
  table["add" + type] = pure([](T a, T b) { return T(a + b); });
  table["sub" + type] = pure([](T a, T b) { return T(a - b); });
  table["neg" + type] = pure([](T a) { return T(-a); });
  table["setp.eq" + type] = pure([](T a, T b) { return a == b; });
  table["setp.ne" + type] = pure([](T a, T b) { return a < b || a > b; });
  table["setp.lt" + type] = pure([](T a, T b) { return a < b; });
  table["setp.le" + type] = pure([](T a, T b) { return a <= b; });
  table["setp.gt" + type] = pure([](T a, T b) { return a > b; });
  table["setp.ge" + type] = pure([](T a, T b) { return a >= b; });
}

// Conversion to an integer saturates.
template <class T>
T saturated(double value) {
  using Limits = std::numeric_limits<T>;
  if (std::isnan(value)) return T(u64(1) << (8 * sizeof(T) - 1));
  return value >= double(Limits::max()) ? Limits::max()
         : value <= double(Limits::min()) ? Limits::min() : T(value);
}

template <class T>
void addFloats(Table& table, const string& type) {
  addNumbers<T>(table, type);
  table["mul" + type] = pure([](T a, T b) { return a * b; });
  table["div" + type] = pure([](T a, T b) { return a / b; });
  table["fma" + type] = pure([](T a, T b, T c) { return std::fma(a, b, c); });
  // Without .rn, the driver would be free to contract these: only the rounded forms are known.
  for (const string name : {"add", "sub", "mul", "div", "fma"}) {
    table[name + ".rn" + type] = table.extract(name + type).mapped();
  }
  table["sqrt.rn" + type] = pure([](T a) { return std::sqrt(a); });
  table["rcp.rn" + type] = pure([](T a) { return 1 / a; });
  table["abs" + type] = pure([](T a) { return std::abs(a); });
  table["min" + type] = pure([](T a, T b) { return std::fmin(a, b); });
  table["max" + type] = pure([](T a, T b) { return std::fmax(a, b); });
  table["copysign" + type] = pure([](T sign, T size) { return std::copysign(size, sign); });
  table["setp.equ" + type] = pure([](T a, T b) { return !(a < b || a > b); });
  table["setp.neu" + type] = pure([](T a, T b) { return a != b; });
  table["setp.ltu" + type] = pure([](T a, T b) { return !(a >= b); });
  table["setp.leu" + type] = pure([](T a, T b) { return !(a > b); });
  table["setp.gtu" + type] = pure([](T a, T b) { return !(a <= b); });
  table["setp.geu" + type] = pure([](T a, T b) { return !(a < b); });
  table["setp.nan" + type] = pure([](T a, T b) { return std::isunordered(a, b); });
  table["setp.num" + type] = pure([](T a, T b) { return !std::isunordered(a, b); });
  table["cvt.rni" + type + type] = pure([](T a) { return std::rint(a); });
  table["cvt.rzi" + type + type] = pure([](T a) { return std::trunc(a); });
  table["cvt.rmi" + type + type] = pure([](T a) { return std::floor(a); });
}

template <class T>
T divisor(T value) {
  if (value == 0) throw Fault("an integer division by zero");
  return value;
}

template <class T, class Wide>
void addIntegers(Table& table, const string& type) {
  constexpr u32 BITS = 8 * sizeof(T);
  addNumbers<T>(table, type);
  table["mul.lo" + type] = pure([](T a, T b) { return T(a * b); });
  table["mul.hi" + type] = pure([](T a, T b) { return T(Wide(a) * b >> BITS); });
  table["mad.lo" + type] = pure([](T a, T b, T c) { return T(a * b + c); });
  if constexpr (BITS <= 32) {
    table["mul.wide" + type] = pure([](T a, T b) { return Wide(a) * b; });
    table["mad.wide" + type] = pure([](T a, T b, Wide c) { return Wide(a) * b + c; });
  }
  table["div" + type] = pure([](T a, T b) { return T(a / divisor(b)); });
  table["rem" + type] = pure([](T a, T b) { return T(a % divisor(b)); });
  table["abs" + type] = pure([](T a) { return a > 0 ? a : T(-a); });
  table["min" + type] = pure([](T a, T b) { return a < b ? a : b; });
  table["max" + type] = pure([](T a, T b) { return a > b ? a : b; });
  table["shr" + type] = pure([](T a, u32 n) { return T(Wide(a) >> std::min(n, u32(BITS))); });
  table["cvt.rn.f64" + type] = pure([](T a) { return double(a); });
  table["cvt.rni" + type + ".f64"] = pure([](double a) { return saturated<T>(std::rint(a)); });
  table["cvt.rzi" + type + ".f64"] = pure([](double a) { return saturated<T>(a); });
  table["cvt.u16" + type] = pure([](T a) { return std::uint16_t(a); });
  table["cvt.u32" + type] = pure([](T a) { return u32(a); });
  table["cvt.s32" + type] = pure([](T a) { return s32(a); });
  table["cvt.u64" + type] = table["cvt.s64" + type] = pure([](T a) { return u64(a); });
}

template <class T>
void addBits(Table& table, const string& type) {
  addMoves<T>(table, type);
  table["setp.eq" + type] = pure([](T a, T b) { return a == b; });
  table["setp.ne" + type] = pure([](T a, T b) { return a != b; });
  table["and" + type] = pure([](T a, T b) { return T(a & b); });
  table["or" + type] = pure([](T a, T b) { return T(a | b); });
  table["xor" + type] = pure([](T a, T b) { return T(a ^ b); });
  table["not" + type] = pure([](T a) { return T(~a); });
  table["shl" + type] = pure([](T a, u32 n) { return n < 8 * sizeof(T) ? T(a << n) : T(0); });
  table["shr" + type] = pure([](T a, u32 n) { return n < 8 * sizeof(T) ? T(a >> n) : T(0); });
  table["clz" + type] = pure([](T a) { return std::countl_zero(a); });
  table["popc" + type] = pure([](T a) { return std::popcount(a); });
}

void addPredicates(Table& table) {
  table["mov.pred"] = pure([](bool a) { return a; });
  table["not.pred"] = pure([](bool a) { return !a; });
  table["and.pred"] = pure([](bool a, bool b) { return a && b; });
  table["or.pred"] = pure([](bool a, bool b) { return a || b; });
  table["xor.pred"] = pure([](bool a, bool b) { return a != b; });
}

// 32-bit steps of long arithmetic, with which sin and cos reduce a huge argument.
enum class Step { ADD, SUBTRACT, ADD_TO_LOW_PRODUCT, ADD_TO_HIGH_PRODUCT };

template <Step STEP, bool CARRY_IN, bool CARRY_OUT>
void withCarry(const Instruction& instruction, Warp& warp, Mask lanes) {
  forEachLane(lanes, [&](int lane) {
    const auto in = [&](int k) { return u64(u32(warp.registers[instruction.operands[k]][lane])); };
    u64& carry = warp.registers[CARRY][lane];
    const u64 extra = CARRY_IN ? carry : 0;
    const u64 result = STEP == Step::ADD                  ? in(1) + in(2) + extra
                       : STEP == Step::SUBTRACT           ? in(1) - in(2) - extra
                       : STEP == Step::ADD_TO_LOW_PRODUCT ? u32(in(1) * in(2)) + in(3) + extra
                                                          : (in(1) * in(2) >> 32) + in(3) + extra;
    if (CARRY_OUT) carry = result >> 32 & 1;
    warp.registers[instruction.operands[0]][lane] = u32(result);
  });
}

template <Step STEP>
void addCarries(Table& table, const string& name, const string& half) {
  table[name + half + ".cc.u32"] = withCarry<STEP, false, true>;
  table[name + "c" + half + ".cc.u32"] = withCarry<STEP, true, true>;
  table[name + "c" + half + ".u32"] = withCarry<STEP, true, false>;
}

enum class Source { EARLIER, BUTTERFLY, NAMED };

// Operands: result, whether in range, value, distance, clamp, members. Only whole warps are known.
template <Source SOURCE>
void shuffle(const Instruction& instruction, Warp& warp, Mask lanes) {
  const auto operand = [&](int k) { return warp.registers[instruction.operands.at(k)].data(); };
  u64 *out = operand(0), *inRange = operand(1), *distances = operand(3), *clamps = operand(4);
  const std::array<u64, LANES> values = warp.registers[instruction.operands[2]];
  forEachLane(lanes, [&](int lane) {
    if (lanes != ALL_LANES || u32(clamps[lane]) != (SOURCE == Source::EARLIER ? 0 : LANES - 1)) {
      throw Fault("a shuffle within part of a warp");
    }
    const int distance = distances[lane] % LANES;
    const int source = SOURCE == Source::EARLIER     ? lane - distance
                       : SOURCE == Source::BUTTERFLY ? lane ^ distance
                                                     : distance;
    inRange[lane] = source >= 0;
    out[lane] = u32(values[source >= 0 ? source : lane]);
  });
}

void ballot(const Instruction& instruction, Warp& warp, Mask lanes) {
  Mask votes = 0;
  forEachLane(lanes, [&](int lane) {
    votes |= Mask(warp.registers[instruction.operands[1]][lane] != 0) << lane;
  });
  forEachLane(lanes, [&](int lane) { warp.registers[instruction.operands[0]][lane] = votes; });
}

u32 reversed(u32 bits) {
  u32 result = 0;
  forEachLane(bits, [&](int bit) { result |= u32(1) << (31 - bit); });
  return result;
}

// The hardware's first guess at 1/a sees and gives only the upper words, and no subnormals.
double roughReciprocal(double a) {
  const auto rough = [](double value) {
    if (std::fpclassify(value) == FP_SUBNORMAL) return std::copysign(0.0, value);
    return fromBits<double>(toBits(value) >> 32 << 32);
  };
  return std::isnan(a) ? a : rough(1 / rough(a));
}

Table allOpcodes() {
  Table table;
  addFloats<float>(table, ".f32");
  addFloats<double>(table, ".f64");
  addIntegers<std::int16_t, s32>(table, ".s16");
  addIntegers<std::uint16_t, u32>(table, ".u16");
  addIntegers<s32, s64>(table, ".s32");
  addIntegers<u32, u64>(table, ".u32");
  addIntegers<s64, __int128>(table, ".s64");
  addIntegers<u64, unsigned __int128>(table, ".u64");
  addBits<std::uint16_t>(table, ".b16");
  addBits<u32>(table, ".b32");
  addBits<u64>(table, ".b64");
  addPredicates(table);
  addCarries<Step::ADD>(table, "add", "");
  addCarries<Step::SUBTRACT>(table, "sub", "");
  addCarries<Step::ADD_TO_LOW_PRODUCT>(table, "mad", ".lo");
  addCarries<Step::ADD_TO_HIGH_PRODUCT>(table, "mad", ".hi");
  table["shfl.sync.up.b32"] = shuffle<Source::EARLIER>;
  table["shfl.sync.bfly.b32"] = shuffle<Source::BUTTERFLY>;
  table["shfl.sync.idx.b32"] = shuffle<Source::NAMED>;
  table["bar.warp.sync"] = [](const Instruction&, Warp&, Mask) {};
  table["vote.sync.ballot.b32"] = ballot;
  table["brev.b32"] = pure([](u32 a) { return reversed(a); });
  table["bfind.shiftamt.u32"] = pure([](u32 a) { return a ? u32(std::countl_zero(a)) : ~u32(0); });
  table["cvt.f64.f32"] = pure([](float a) { return double(a); });
  table["cvt.rn.f32.f64"] = pure([](double a) { return float(a); });
  table["ex2.approx.ftz.f32"] = pure([](float a) { return std::exp2(a); });
  table["rcp.approx.ftz.f64"] = pure([](double a) { return roughReciprocal(a); });
  // Not PTX's own: the parser spells a mov to or from a pair of registers with these.
  table["pack"] = pure([](u32 low, u32 high) { return u64(high) << 32 | low; });
  table["low"] = pure([](u64 a) { return u32(a); });
  table["high"] = pure([](u64 a) { return u32(a >> 32); });
  return table;
}

}  // namespace

Execute meaning(const std::string& opcode) {
  static const Table table = allOpcodes();
  const auto found = table.find(opcode);
  if (found == table.end()) throw Unsupported("the opcode " + opcode);
  return found->second;
}
