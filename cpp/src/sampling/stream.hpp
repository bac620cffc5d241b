#pragma once

#include <bit>
#include <cstdint>

#include "kernels/xoshiro.hpp"

namespace censorfit::detail {

/// Random numbers one at a time, for what cannot be drawn across lanes.
class Stream {
 public:
  Stream(std::uint64_t key, std::uint64_t index) {
    for (std::uint64_t word = 0; word != 4; ++word)
      source_.state[word] = splitmix(key, 4 * index + word);
  }

  double uniform() { return std::bit_cast<double>(unit_interval_bits(source_.next())) - below_one; }
  double exponential() { return -log(uniform()); }
  /// The failures among n units that each meet this cumulative hazard.
  double failures(double n, double hazard);

 private:
  double gamma(double shape);

  Xoshiro<std::uint64_t> source_{};
};

}  // namespace censorfit::detail
