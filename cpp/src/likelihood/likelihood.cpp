#include "likelihood/likelihood.hpp"

#include <algorithm>
#include <vector>

#include "runtime/parallel.hpp"

namespace censorfit::detail {

namespace {

enum class TermKind : std::uint8_t { exact, left, right, interval };

void extend(Likelihood::Anchor& anchor, bool beyond, double at, double count, bool is_exact) {
  if (beyond) anchor = {at};
  if (at != anchor.at) return;
  anchor.units += count;
  if (is_exact) anchor.exact += count;
}

}  // namespace

void Likelihood::clear() {
  for (List& list : lists_) {
    list.at.clear();
    list.weight.clear();
  }
  interval_upper_.clear();
  terms_ = {};
  low_ = {infinity};
  high_ = {-infinity};
  units_ = 0;
  exact_sum_ = 0;
}

void Likelihood::add(double lower, double upper, double count) {
  using enum TermKind;
  if (count == 0 || (lower == -infinity && upper == infinity)) return;
  TermKind kind = interval;
  if (lower == upper) {
    kind = exact;
    terms_.exact_count += count;
    exact_sum_ += count * lower;
  } else if (lower == -infinity) {
    kind = left;
  } else if (upper == infinity) {
    kind = right;
  } else {
    interval_upper_.push_back(upper);
  }
  List& list = lists_[static_cast<std::size_t>(kind)];
  list.at.push_back(kind == left ? upper : lower);
  list.weight.push_back(count);
  units_ += count;
  extend(low_, upper < low_.at, upper, count, kind == exact);
  extend(high_, lower > high_.at, lower, count, kind == exact);
}

void Likelihood::finish() {
  using enum TermKind;
  const std::size_t width = kernels_->vector_width;
  nanoseconds_ = 100;
  // Padding repeats the last point with no weight, so that its term is as finite as that one's.
  const auto pad = [&](AlignedDoubles& values, bool repeat) {
    while (values.size() % width != 0) values.push_back(repeat ? values.back() : 0);
    return values.data();
  };
  const auto view = [&](TermKind kind) -> TermList {
    List& list = lists_[static_cast<std::size_t>(kind)];
    nanoseconds_ += 10.0 * static_cast<double>(list.at.size());
    return {pad(list.at, true), pad(list.weight, false), list.at.size() / width};
  };
  terms_ = {view(exact),       view(left), view(right), view(interval), pad(interval_upper_, true),
            terms_.exact_count};
}

bool Likelihood::has_distinct_bounds(std::size_t count) const {
  std::vector<double> seen;
  const auto enough = [&](double bound) {
    if (std::ranges::find(seen, bound) == seen.end()) seen.push_back(bound);
    return seen.size() >= count;
  };
  return std::ranges::any_of(interval_upper_, enough) ||
         std::ranges::any_of(lists_,
                             [&](const List& list) { return std::ranges::any_of(list.at, enough); });
}

template <std::size_t P>
Jet<double, P> Likelihood::at(const Standard& standard, double a, double b) const {
  checkpoint(nanoseconds_);
  if constexpr (P == 2) {
    return kernels_->likelihood(terms_, standard.state(), a, b);
  } else {
    return kernels_->shape_likelihood(terms_, standard.state(), a, b);
  }
}

template Jet<double, 2> Likelihood::at<2>(const Standard&, double, double) const;
template Jet<double, 3> Likelihood::at<3>(const Standard&, double, double) const;

}  // namespace censorfit::detail
