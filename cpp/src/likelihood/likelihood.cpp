#include "likelihood/likelihood.hpp"

#include <algorithm>
#include <array>
#include <cstddef>
#include <optional>
#include <vector>

#include "runtime/parallel.hpp"

namespace censorfit::detail {

FullJet widened(const Jet<double, 3>& jet, std::size_t active) {
  const std::array<std::size_t, 3> place{0, 1, 2 + active};
  auto wide = FullJet::constant(jet.value);
  for (std::size_t i = 0; i != place.size(); ++i) {
    wide.first[place[i]] = jet.first[i];
    for (std::size_t j = 0; j <= i; ++j) wide(place[i], place[j]) = jet(i, j);
  }
  return wide;
}

Likelihood::Likelihood(const Likelihood& other, std::optional<double> edge)
    : kernels_(other.kernels_),
      lists_(other.lists_),
      interval_upper_(other.interval_upper_),
      outline_(other.outline_) {
  if (edge) {
    const double origin = *edge;
    const auto move = [origin](double& u) { u = u == origin ? just_inside : u - origin; };
    for (List& list : lists_) std::ranges::for_each(list.at, move);
    std::ranges::for_each(interval_upper_, move);
    move(outline_.low.at);
    move(outline_.high.at);
    outline_.exact_sum -= origin * outline_.exact_count;
  }
  finish();
}

void Likelihood::assign(const Sample& sample, const Ruler& ruler, Objective objective) {
  for (List& list : lists_) {
    list.at.clear();
    list.weight.clear();
  }
  interval_upper_.clear();
  // Growing by steps would copy a large sample several times.
  for (std::size_t kind = 0; kind != term_kinds; ++kind) {
    const bool commonest =
        static_cast<TermKind>(kind) ==
        (objective == Objective::spacings ? TermKind::interval : TermKind::exact);
    if (!commonest && static_cast<TermKind>(kind) != TermKind::right) continue;
    lists_[kind].at.reserve(24 + (commonest ? sample.course.failures : 0));
    lists_[kind].weight.reserve(lists_[kind].at.capacity());
  }
  outline_ = for_each_term(sample, ruler, objective,
                           [&](TermKind kind, double at, double upper, double weight) {
                             List& list = lists_[static_cast<std::size_t>(kind)];
                             list.at.push_back(at);
                             list.weight.push_back(weight);
                             if (kind == TermKind::interval) interval_upper_.push_back(upper);
                           });
  finish();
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
  exact_share_.fill(outline_.exact_count / static_cast<double>(width));
  terms_ = {
      view(exact),         view(left), view(right), view(interval), pad(interval_upper_, true),
      exact_share_.data(), false};
}

void Likelihood::report_work() const { checkpoint(nanoseconds_); }

FullJet Likelihood::full(const Standard& standard, const Point<double>& point,
                         std::size_t free_shapes) const {
  if (free_shapes == 0) return padded<max_parameters>(at<2>(standard, point.a, point.b));
  if (free_shapes == 1) return widened(at<3>(standard, point.a, point.b), standard.state().active);
  return at<max_parameters>(standard, point.a, point.b);
}

bool Likelihood::has_distinct_bounds(std::size_t count) const {
  std::vector<double> seen;
  const auto enough = [&](double bound) {
    if (std::ranges::find(seen, bound) == seen.end()) seen.push_back(bound);
    return seen.size() >= count;
  };
  return std::ranges::any_of(interval_upper_, enough) ||
         std::ranges::any_of(
             lists_, [&](const List& list) { return std::ranges::any_of(list.at, enough); });
}

}  // namespace censorfit::detail
