#include "formula/graph.hpp"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <vector>

#include "runtime/require.hpp"

namespace censorfit::detail {
namespace {

constexpr std::size_t most_nodes = 20'000;

OpenRange times(const OpenRange& a, const OpenRange& b) {
  const auto corner = [](double x, double y) { return x == 0 || y == 0 ? 0 : x * y; };
  const auto [low, high] = std::minmax({corner(a.floor, b.floor), corner(a.floor, b.ceiling),
                                        corner(a.ceiling, b.floor), corner(a.ceiling, b.ceiling)});
  return {low, high};
}

OpenRange raised(const OpenRange& a, double power) {
  const bool even = std::fmod(power, 2) == 0;
  if (a.floor < 0 && a.ceiling > 0) return {even ? 0 : -infinity, infinity};
  const double first = std::pow(abs(a.floor), power);
  const double second = std::pow(abs(a.ceiling), power);
  const double sign = a.floor < 0 && !even ? -1 : 1;
  return times({min(first, second), max(first, second)}, {sign, sign});
}

}  // namespace

OpenRange Graph::bounds_of(const Node& node) const {
  if (node.op == Op::input) return inputs_[static_cast<std::size_t>(node.k)];
  if (node.op == Op::sum || node.op == Op::product) {
    OpenRange all = node.op == Op::sum ? OpenRange{node.k, node.k} : OpenRange{1, 1};
    for (const auto& [id, number] : node.parts) {
      const OpenRange scaled = times(bounds(id), {number, number});
      all = node.op == Op::product
                ? times(all, raised(bounds(id), number))
                : OpenRange{all.floor + scaled.floor, all.ceiling + scaled.ceiling};
    }
    return all;
  }
  const auto [low, high] = bounds(node.parts[0].first);
  switch (node.op) {
    case Op::exp:
      return {exp(low), exp(high)};
    case Op::expm1:
      return {std::expm1(low), std::expm1(high)};
    case Op::log:
      return {log(max(low, 0)), log(max(high, 0))};
    case Op::log1p:
      return {log1p(max(low, -1)), log1p(max(high, -1))};
    case Op::log1p_over:
      return {low >= 0 ? 0 : -infinity, high <= 0 ? 0 : infinity};
    case Op::softplus:
      return {0, infinity};
    case Op::complement:
      return {-infinity, 0};
    case Op::normal:
      return node.k == 1 ? OpenRange{0, infinity} : OpenRange{-infinity, 0};
    default:
      return {};
  }
}

Term Graph::intern(const Node& node) {
  if (std::isnan(node.k) || (node.op == Op::sum && std::ranges::any_of(node.parts, [](auto part) {
                               return std::isnan(part.second);
                             }))) {
    reject("the formula has a constant part that is not a number");
  }
  const auto [place, is_new] = known_.try_emplace(node, nodes_.size());
  if (is_new) {
    if (nodes_.size() == most_nodes) {
      reject("the formula is too long: with its derivatives it may have ", most_nodes, " parts");
    }
    unsigned inputs = node.op == Op::input ? 1U << static_cast<unsigned>(node.k) : 0;
    for (const auto& [id, number] : node.parts) inputs |= nodes_[id].inputs;
    nodes_.push_back({node, bounds_of(node), inputs});
  }
  return {this, place->second};
}

std::optional<double> Graph::constant_value(std::size_t id) const {
  const Node& node = (*this)[id];
  return node.op == Op::sum && node.parts.empty() ? std::optional(node.k) : std::nullopt;
}

Node::Part Graph::split_coefficient(std::size_t id) const {
  const Node& node = (*this)[id];
  return node.op == Op::sum && node.k == 0 && node.parts.size() == 1 ? node.parts[0]
                                                                     : Node::Part{id, 1};
}

std::vector<Node::Part> Graph::factors_of(std::size_t id) const {
  return (*this)[id].op == Op::product ? (*this)[id].parts : std::vector<Node::Part>{{id, 1}};
}

/// e^t - 1 becomes expm1(t) and back, and softplus(t) - t becomes softplus(-t).
std::optional<Term> Graph::rewrite_sum(double constant, Parts& summands) {
  for (const auto& [id, coefficient] : summands) {
    const Node& node = (*this)[id];
    if (node.op != Op::exp && node.op != Op::expm1 && node.op != Op::softplus) continue;
    const Term t{this, node.parts[0].first};
    if (summands.size() == 1 && node.op == Op::exp && constant == -coefficient) {
      return coefficient * call(Op::expm1, t);
    }
    if (summands.size() == 1 && node.op == Op::expm1 && constant == coefficient) {
      return coefficient * call(Op::exp, t);
    }
    const Node& inner = (*this)[t.id];
    const auto cancels = [&, outer = coefficient](const Node::Part& part) {
      const auto found = summands.find(part.first);
      return found != summands.end() && found->second == -outer * part.second;
    };
    if (node.op == Op::softplus &&
        (inner.op == Op::sum ? !inner.parts.empty() && std::ranges::all_of(inner.parts, cancels)
                             : cancels({t.id, 1}))) {
      std::vector<Node::Part> parts(summands.begin(), summands.end());
      parts.insert(
          parts.end(),
          {{id, -coefficient}, {t.id, coefficient}, {call(Op::softplus, -t).id, coefficient}});
      return sum(constant, parts);
    }
  }
  return std::nullopt;
}

Term Graph::sum(double constant, const std::vector<Node::Part>& summands) {
  Parts merged;
  for (const auto& [id, coefficient] : summands) {
    const Node& node = (*this)[id];
    if (coefficient == 0) continue;
    if (node.op != Op::sum) {
      merged[id] += coefficient;
      continue;
    }
    constant += coefficient * node.k;
    for (const auto& [inner, factor] : node.parts) merged[inner] += coefficient * factor;
  }
  std::erase_if(merged, [](const auto& part) { return part.second == 0; });
  if (const std::optional<Term> better = rewrite_sum(constant, merged)) return *better;
  if (constant == 0 && merged.size() == 1 && merged.begin()->second == 1) {
    return {this, merged.begin()->first};
  }
  return intern({Op::sum, constant, {merged.begin(), merged.end()}});
}

/// ln(1 + c w)/c, as in the extreme-value families, gets a form that is smooth through c = 0.
std::optional<Term> Graph::rewrite_product(Parts& factors) {
  for (const auto& [id, power] : factors) {
    if ((*this)[id].op != Op::log1p || power != 1) continue;
    const Term argument{this, (*this)[id].parts[0].first};
    for (const auto& [shared, times] : factors_of(split_coefficient(argument.id).first)) {
      const auto divisor = factors.find(shared);
      if (times != 1 || divisor == factors.end() || divisor->second != -1 ||
          depends_on(shared, 0) || bounds(shared).floor >= 0 || bounds(shared).ceiling <= 0) {
        continue;
      }
      const Term c{this, shared};
      std::vector<Node::Part> parts(factors.begin(), factors.end());
      parts.insert(parts.end(),
                   {{id, -1}, {shared, 1}, {call(Op::log1p_over, argument / c, c).id, 1}});
      return product(parts);
    }
  }
  return std::nullopt;
}

Term Graph::product(const std::vector<Node::Part>& factors) {
  double coefficient = 1;
  Parts merged;
  for (const auto& [id, power] : factors) {
    const std::optional<double> value = constant_value(id);
    const auto [bare, own] = split_coefficient(id);
    coefficient *= std::pow(value.value_or(own), power);
    if (value) continue;
    for (const auto& [inner, times] : factors_of(bare)) merged[inner] += times * power;
  }
  std::erase_if(merged, [](const auto& part) { return part.second == 0; });
  if (merged.empty() || coefficient == 0) return constant(coefficient);
  if (const std::optional<Term> better = rewrite_product(merged)) return coefficient * *better;
  const bool single = merged.size() == 1 && merged.begin()->second == 1;
  return coefficient * (single ? Term{this, merged.begin()->first}
                               : intern({Op::product, 0, {merged.begin(), merged.end()}}));
}

}  // namespace censorfit::detail
