#pragma once

#include <cstdint>

namespace machstem {

/// Scrambles bits as SplitMix64 does (Steele, Lea and Flood 2014), alike on every platform.
constexpr std::uint64_t mixed_bits(std::uint64_t bits) {
  bits += 0x9e3779b97f4a7c15U;
  bits = (bits ^ (bits >> 30U)) * 0xbf58476d1ce4e5b9U;
  bits = (bits ^ (bits >> 27U)) * 0x94d049bb133111ebU;
  return bits ^ (bits >> 31U);
}

}  // namespace machstem
