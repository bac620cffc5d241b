// Argument checks. A message names the argument, quotes the value and says what would do.
#pragma once

#include <array>
#include <charconv>
#include <cmath>
#include <cstddef>
#include <stdexcept>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

namespace censorfit::detail {

template <class Piece>
void append(std::string& text, const Piece& piece) {
  if constexpr (std::is_arithmetic_v<Piece>) {
    std::array<char, 32> digits{};
    text.append(digits.data(),
                std::to_chars(digits.data(), digits.data() + digits.size(), piece).ptr);
  } else {
    text += piece;
  }
}

template <class... Pieces>
[[noreturn]] void reject(const Pieces&... pieces) {
  std::string text;
  (append(text, pieces), ...);
  throw std::invalid_argument(text);
}

inline void require_finite(std::string_view name, double value) {
  if (!std::isfinite(value)) reject(name, " must be finite, got ", value);
}

inline void require_positive(std::string_view name, double value) {
  if (!(value > 0) || std::isinf(value)) reject(name, " must be positive and finite, got ", value);
}

inline void require_probability(std::string_view name, double value) {
  if (!(value > 0 && value < 1)) reject(name, " must lie strictly between 0 and 1, got ", value);
}

/// The number of rows of `size` values in an array of `length`.
inline std::size_t whole_rows(std::size_t length, std::size_t size) {
  if (length % size != 0)
    reject("rows has ", length, " values, not a multiple of the scheme's ", size);
  return length / size;
}

template <class Value>
struct Named {
  std::string_view name;
  Value value;
};

template <class Table>
std::vector<std::string_view> names_in(const Table& table) {
  std::vector<std::string_view> names;
  names.reserve(table.size());
  for (const auto& entry : table) names.push_back(entry.name);
  return names;
}

/// The entry of `table` whose `name` is `wanted`.
template <class Table>
const auto& find_named(std::string_view argument, std::string_view wanted, const Table& table) {
  std::string choices;
  for (const auto& entry : table) {
    if (entry.name == wanted) return entry;
  }
  for (const auto& entry : table) {
    choices.append(choices.empty() ? "'" : ", '").append(entry.name).append("'");
  }
  reject(argument, " must be one of ", choices, "; got '", wanted, "'");
}

}  // namespace censorfit::detail
