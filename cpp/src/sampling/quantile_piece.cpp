#include "sampling/quantile_piece.hpp"

#include <array>
#include <cmath>
#include <cstddef>
#include <numbers>
#include <optional>

namespace censorfit::detail {

namespace {

constexpr std::size_t order = QuantilePiece::most_terms;
/// The error curve of a truncated series swings like the first term left out, so a grid three
/// times as fine as the interpolation's sees its peaks to well within this margin.
constexpr std::size_t checks = 3 * order;
constexpr double tolerance = 0.5e-12;

using Series = std::array<double, order>;

/// cos(pi k/(2 checks)), for any k.
double cosine(std::size_t k) {
  static const auto table = [] {
    std::array<double, 4 * checks> values{};
    for (std::size_t i = 0; i != values.size(); ++i) {
      values[i] = std::cos(std::numbers::pi * static_cast<double>(i) / (2 * checks));
    }
    return values;
  }();
  return table[k % table.size()];
}

/// Sets the piece to the first `piece.terms` terms of a Chebyshev series.
void to_powers(const Series& chebyshev, QuantilePiece& piece) {
  Series before{0, 1};  // T_-1 = T_1 starts the recurrence.
  Series current{1};
  for (std::size_t k = 0; k != piece.terms; ++k) {
    Series next{};
    for (std::size_t i = 0; i != order; ++i) {
      piece.coefficient[i] += chebyshev[k] * current[i];
      next[i] = (i == 0 ? 0 : 2 * current[i - 1]) - before[i];
    }
    before = current;
    current = next;
  }
}

/// Finds the polynomial for a piece whose range is set.
std::optional<QuantilePiece> with_polynomial(const Standard& standard, QuantilePiece piece) {
  const OpenRange ends = standard.ends();
  std::array<double, checks> exact{};
  std::array<double, checks> allowed{};
  double strictest = infinity;
  for (std::size_t i = 0; i != checks; ++i) {
    const double z = standard.quantile(tails_at_hazard(piece.hazard_at(cosine(2 * i + 1))));
    exact[i] = z;
    allowed[i] = tolerance * min(max(1, abs(z)), min(z - ends.floor, ends.ceiling - z));
    strictest = min(strictest, allowed[i]);
  }

  // Every third check point is a Chebyshev node. Centring keeps rounding out of the high terms.
  const double center = exact[checks / 2];
  Series chebyshev{};
  for (std::size_t k = 0; k != order; ++k) {
    for (std::size_t i = 1; i < checks; i += 3) {
      chebyshev[k] += (exact[i] - center) * cosine(k * (2 * i + 1)) * (2.0 / order);
    }
  }
  chebyshev[0] = chebyshev[0] / 2 + center;

  piece.terms = order;
  for (double dropped = 0; piece.terms > 2; piece.terms -= 2) {
    dropped += abs(chebyshev[piece.terms - 1]) + abs(chebyshev[piece.terms - 2]);
    if (!(dropped < 0.8 * strictest)) break;
  }
  to_powers(chebyshev, piece);
  for (std::size_t i = 0; i != checks; ++i) {
    if (!(abs(piece.at(cosine(2 * i + 1)) - exact[i]) < allowed[i])) return std::nullopt;
  }
  return piece;
}

}  // namespace

QuantilePiece approximate_quantiles(const Standard& standard, double from, double to) {
  const auto spanning = [&](double pole, double low, double high) {
    const double slope = 2 / (high - low);
    return with_polynomial(standard, {.pole = pole, .slope = slope, .offset = -1 - slope * low});
  };
  const double pole = exp((from + to) / 2);
  const auto logarithmic = spanning(0, from, to);
  if (logarithmic && logarithmic->terms == 2) return *logarithmic;  // A straight line is exact.
  const auto rational = spanning(pole, 1 / (exp(from) + pole), 1 / (exp(to) + pole));
  constexpr std::size_t terms_per_logarithm = 14;
  if (!logarithmic) return rational.value_or(QuantilePiece{});
  return rational && rational->terms < logarithmic->terms + terms_per_logarithm ? *rational
                                                                                : *logarithmic;
}

}  // namespace censorfit::detail
