// xoshiro256++ (Blackman and Vigna), on one word or a vector of them, and the seeding of its
// streams.
#pragma once

#include <cstdint>

#include "kernels/sampling_plan.hpp"

namespace censorfit::detail {

template <class Word>
struct Xoshiro {
  Word state[4];

  Word next() {
    const Word out = rotate<23>(state[0] + state[3]) + state[0];
    const Word carry = state[1] << 17;
    state[2] = state[2] ^ state[0];
    state[3] = state[3] ^ state[1];
    state[1] = state[1] ^ state[2];
    state[0] = state[0] ^ state[3];
    state[2] = state[2] ^ carry;
    state[3] = rotate<45>(state[3]);
    return out;
  }

 private:
  template <int By>
  static Word rotate(const Word& x) {
    return (x << By) | (x >> (64 - By));
  }
};

/// The bits of a double in [1, 2). Subtracting `below_one` centres it strictly inside (0, 1).
template <class Word>
Word unit_interval_bits(const Word& random) {
  return (random >> 12) | Word(0x3ff0000000000000);
}
inline constexpr double below_one = 1 - 0x1p-53;

/// Output number `index` (from 0) of SplitMix64 (Steele, Lea and Flood) started at `seed`.
constexpr std::uint64_t splitmix(std::uint64_t seed, std::uint64_t index) {
  std::uint64_t z = seed + (index + 1) * 0x9e3779b97f4a7c15;
  z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9;
  z = (z ^ (z >> 27)) * 0x94d049bb133111eb;
  return z ^ (z >> 31);
}

/// What a seed's random numbers are for. Different uses of one seed are independent.
enum class Purpose : std::uint8_t { samples, calibration, unobserved_units };

constexpr std::uint64_t key_for(std::uint64_t seed, Purpose purpose) {
  return splitmix(seed, static_cast<std::uint64_t>(purpose));
}

/// Each tile has streams of its own, so tiles can be drawn in any order on any thread.
inline StreamSeeds seeds_for(std::uint64_t key, std::uint64_t tile) {
  StreamSeeds seeds{};
  std::uint64_t index = tile * 4 * StreamSeeds::streams;
  for (auto& word : seeds.word) {
    for (std::uint64_t& value : word) value = splitmix(key, index++);
  }
  return seeds;
}

}  // namespace censorfit::detail
