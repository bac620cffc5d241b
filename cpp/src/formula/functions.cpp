#include "formula/functions.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <optional>
#include <utility>

#include "runtime/require.hpp"

namespace censorfit::detail {
namespace {

const Node& node_of(Term x) { return (*x.graph)[x.id]; }
Term argument(Term x, std::size_t i = 0) { return {x.graph, node_of(x).parts[i].first}; }
bool is_positive(Term x) { return x.graph->bounds(x.id).floor >= 0; }
bool is_negative(Term x) { return x.graph->bounds(x.id).ceiling <= 0; }

/// Whether x can span so many orders of magnitude that its logarithm is the safer form.
bool is_exponential(Term x) {
  const Graph& graph = *x.graph;
  return std::ranges::any_of(graph.factors_of(graph.split_coefficient(x.id).first), [&](auto part) {
    return graph[part.first].op == Op::exp ||
           (graph.depends_on(part.first, 0) && (part.second < 0 || part.second > 1));
  });
}

/// ln(k + y) for a positive constant k.
Term log_of_offset(Term x, double k) {
  Graph& graph = *x.graph;
  const Term y = (x - k) * (1 / k);
  if (is_exponential(y) && is_positive(y)) {
    return graph.call(Op::softplus, log_abs(y)) + std::log(k);
  }
  if (is_exponential(y) && is_negative(y)) return log1mexp(log_abs(y)) + std::log(k);
  return graph.call(Op::log1p, y) + std::log(k);
}

Term log_abs_of_factor(Term x) {
  const Node& node = node_of(x);
  if (node.op == Op::exp) return argument(x);
  if (node.op == Op::expm1 && is_negative(x)) return log1mexp(argument(x));
  if (node.op == Op::expm1 && is_positive(x)) return argument(x) + log1mexp(-argument(x));
  if (node.op == Op::normal && node.k == 1) {
    const Term z = argument(x);
    return -0.5 * (z * z) - x.graph->call(Op::normal, z) - log_root_two_pi;
  }
  if (is_positive(x) || is_negative(x)) {
    const Term size = is_positive(x) ? x : -x;
    const bool offset = node.op == Op::sum && node_of(size).k > 0;
    return offset ? log_of_offset(size, node_of(size).k) : x.graph->call(Op::log, size);
  }
  return x.graph->call(Op::log_abs, x);
}

Term library_slope(LibraryFunction function, Term x) {
  using enum LibraryFunction;
  const Term minus_half = x.graph->constant(-0.5);
  switch (function) {
    case sin:
      return library(cos, x);
    case cos:
      return -library(sin, x);
    case atan:
      return whole_power(x * x + 1.0, -1);
    case asin:
      return power((1.0 - x) * (x + 1.0), minus_half);
    case sinh:
      return library(cosh, x);
    case cosh:
      return library(sinh, x);
    case tanh:
      return whole_power(library(cosh, x), -2);
    default:
      return power(x * x + 1.0, minus_half);
  }
}

}  // namespace

double call_library(LibraryFunction function, double x) {
  using Function = double (*)(double);
  static constexpr std::array<Function, 8> functions{
      [](double v) { return std::sin(v); },  [](double v) { return std::cos(v); },
      [](double v) { return std::atan(v); }, [](double v) { return std::asin(v); },
      [](double v) { return std::sinh(v); }, [](double v) { return std::cosh(v); },
      [](double v) { return std::tanh(v); }, [](double v) { return std::asinh(v); }};
  return functions[static_cast<std::size_t>(function)](x);
}

Term library(LibraryFunction function, Term x) {
  if (const auto value = x.graph->constant_value(x.id)) {
    return x.graph->constant(call_library(function, *value));
  }
  return x.graph->call(Op::library, x, static_cast<double>(function));
}

Term exp(Term x) {
  if (const auto value = x.graph->constant_value(x.id)) return x.graph->constant(std::exp(*value));
  return x.graph->call(Op::exp, x);
}

Term log_abs(Term x) {
  Graph& graph = *x.graph;
  if (const auto value = graph.constant_value(x.id)) return graph.constant(std::log(abs(*value)));
  const auto [bare, coefficient] = graph.split_coefficient(x.id);
  Term total = graph.constant(std::log(abs(coefficient)));
  for (const auto& [id, times] : graph.factors_of(bare)) {
    total = total + times * log_abs_of_factor({&graph, id});
  }
  return total;
}

Term log(Term x) {
  Graph& graph = *x.graph;
  if (const auto value = graph.constant_value(x.id)) return graph.constant(std::log(*value));
  if (is_positive(x)) return log_abs(x);
  const auto [bare, coefficient] = graph.split_coefficient(x.id);
  const Node& node = graph[bare];
  if (node.op == Op::expm1 && coefficient < 0) {
    return log1mexp(argument({&graph, bare})) + std::log(-coefficient);
  }
  if (node.op == Op::sum && node.k > 0) return log_of_offset(x, node.k);
  // Positive factors come out, and leave the sign to the rest.
  for (const auto& [id, times] : graph.factors_of(bare)) {
    const Term factor = whole_power({&graph, id}, times);
    if (id != bare && is_positive(factor)) return log_abs(factor) + log(x / factor);
  }
  return graph.call(Op::log, x);
}

Term log1mexp(Term x) {
  Graph& graph = *x.graph;
  if (const auto value = graph.constant_value(x.id)) return graph.constant(log1mexp(*value));
  if (node_of(x).op == Op::complement) return argument(x);
  if (node_of(x).op == Op::normal && node_of(x).k == 0) return graph.call(Op::normal, -argument(x));
  if (node_of(-x).op == Op::softplus) return -graph.call(Op::softplus, -argument(-x));
  return graph.call(Op::complement, x, log_abs(x));
}

Term power(Term base, Term exponent) {
  const std::optional<double> value = base.graph->constant_value(exponent.id);
  if (value && abs(*value) <= 16 && *value == std::floor(*value)) return whole_power(base, *value);
  return exp(exponent * log(base));
}

Term log_gamma_density(Term z, Term shape) {
  return (shape - 1.0) * log(z) - z - z.graph->call(Op::log_gamma, shape);
}

Term Derivatives::of_function(Term x, std::size_t input) {
  Graph& graph = *x.graph;
  const Node& node = node_of(x);
  const Term a = argument(x);
  const Term b = argument(x, node.parts.size() - 1);
  const Term da = of(a, input);
  const auto next_order = [&] {
    if (node.k == 2) reject("the formula needs a derivative that is not available");
    return node.parts.size() == 1 ? graph.call(node.op, a, node.k + 1)
                                  : graph.call(node.op, a, b, node.k + 1);
  };
  switch (node.op) {
    case Op::exp:
    case Op::expm1:
      return exp(a) * da;
    case Op::log:
    case Op::log_abs:
      return da / a;
    case Op::log1p:
      return da / (a + 1.0);
    case Op::softplus:
      return exp(a - x) * da;
    case Op::complement:
      // Both are -da e^(a - x). The second survives an a that underflows.
      if (!is_exponential(a)) return -da * exp(a - x);
      return of(b, input) * exp(b + a - x);
    case Op::log1p_over:
      return da / (a * b + 1.0) + of(b, input) * a * a * graph.call(Op::log1p_ratio, a * b, 1);
    case Op::library:
      return library_slope(static_cast<LibraryFunction>(node.k), a) * da;
    case Op::gamma_lower:
    case Op::gamma_upper:
      if (input != 0) return next_order() * of(b, input);
      return (node.op == Op::gamma_lower ? da : -da) * exp(log_gamma_density(a, b) - x);
    case Op::normal:
      if (node.k == 2)
        return -(x * (a + 2.0 * graph.call(Op::normal, a, 1)) + graph.call(Op::normal, a, 1)) * da;
      return next_order() * da;
    default:
      return next_order() * da;
  }
}

Term Derivatives::of(Term x, std::size_t input) {
  Graph& graph = *x.graph;
  if (!graph.depends_on(x.id, input)) return graph.constant(0);
  if (const auto found = known_.find({x.id, input}); found != known_.end()) return found->second;
  const Node& node = node_of(x);
  Term slope = graph.constant(0);
  if (node.op == Op::input) {
    slope = input == 0 ? graph.constant(1) : graph.inputs()[input].stretch(x);
  } else if (node.op == Op::sum || node.op == Op::product) {
    for (const auto& [id, number] : node.parts) {
      const Term part{&graph, id};
      const Term change = number * of(part, input);
      slope = slope + (node.op == Op::sum ? change : change * (x / part));
    }
  } else {
    slope = of_function(x, input);
  }
  return known_.emplace(std::pair{x.id, input}, slope).first->second;
}

}  // namespace censorfit::detail
