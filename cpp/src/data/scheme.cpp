#include "censorfit/scheme.hpp"

#include <utility>
#include <vector>

#include "runtime/require.hpp"

namespace censorfit {

using detail::reject;

struct Scheme::Counts {
  std::int64_t n = 0;
  bool progressive = false;
  std::vector<std::int64_t> skipped;
  std::vector<std::int64_t> removed;

  Counts(std::int64_t units, std::int64_t observed) : n(units) {
    if (units < 1 || units > max_units) reject("n must be from 1 to ", max_units, ", got ", units);
    if (observed < 1 || observed > max_observed) {
      reject("a scheme must observe from 1 to ", max_observed, " values, got ", observed);
    }
    skipped.resize(static_cast<std::size_t>(observed));
    removed.resize(static_cast<std::size_t>(observed));
  }
};

Scheme::Scheme(Counts counts) : counts_(std::make_shared<const Counts>(std::move(counts))) {}

Scheme Scheme::complete(std::int64_t n) { return Scheme(Counts(n, n)); }

Scheme Scheme::multiply(std::span<const std::int64_t> ranks, std::int64_t n) {
  Counts counts(n, std::ssize(ranks));
  std::int64_t previous = 0;
  for (std::size_t j = 0; j != ranks.size(); ++j) {
    const std::int64_t rank = ranks[j];
    if (rank < 1 || rank > n) reject("ranks must be from 1 to n = ", n, ", got ", rank);
    if (rank == previous) reject("ranks must not repeat, got ", rank, " twice");
    if (rank < previous) reject("ranks must rise, got ", rank, " after ", previous);
    counts.skipped[j] = rank - previous - 1;
    previous = rank;
  }
  counts.removed.back() = n - previous;
  return Scheme(std::move(counts));
}

Scheme Scheme::progressive(std::span<const std::int64_t> removed) {
  Counts counts(1, std::ssize(removed));
  counts.n = std::ssize(removed);
  counts.progressive = true;
  for (std::size_t j = 0; j != removed.size(); ++j) {
    if (removed[j] < 0) reject("removals must not be negative, got ", removed[j]);
    if (removed[j] > max_units - counts.n) {
      reject("removals must add up to at most ", max_units, " units, got ", removed[j], " more");
    }
    counts.removed[j] = removed[j];
    counts.n += removed[j];
  }
  return Scheme(std::move(counts));
}

std::int64_t Scheme::n() const noexcept { return counts_->n; }
std::size_t Scheme::size() const noexcept { return counts_->skipped.size(); }
bool Scheme::is_progressive() const noexcept { return counts_->progressive; }
std::span<const std::int64_t> Scheme::skipped() const noexcept { return counts_->skipped; }
std::span<const std::int64_t> Scheme::removed() const noexcept { return counts_->removed; }

}  // namespace censorfit
