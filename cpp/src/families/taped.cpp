#include "families/taped.hpp"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

#include "formula/compile.hpp"
#include "formula/functions.hpp"

namespace censorfit::detail {

namespace {

/// A free shape starts away from 0 and 1, where formulas often have special cases.
ShapeRange search_range(const OpenRange& range, std::size_t shapes) {
  if (!range.has_floor() && !range.has_ceiling()) {
    return {.lowest = -25, .start = 0.1, .highest = 25, .step = 0.25};
  }
  // Next to an end other than 0, a shape's distance from it is soon lost to rounding.
  const double reach = shapes == 1 ? 23 : 60;
  const auto toward = [&](double end) { return end == 0 || std::isinf(end) ? reach : 23; };
  return {
      .lowest = -toward(range.floor), .start = 0.5, .highest = toward(range.ceiling), .step = 0.6};
}

/// The term and its derivatives in some inputs, in the order of a Jet.
std::vector<Term> jet_terms(Term term, const std::vector<std::size_t>& inputs) {
  Derivatives derivatives;
  std::vector<Term> parts{term};
  for (const std::size_t input : inputs) parts.push_back(derivatives.of(term, input));
  for (std::size_t i = 0; i != inputs.size(); ++i) {
    for (std::size_t j = 0; j <= i; ++j) parts.push_back(derivatives.of(parts[1 + j], inputs[i]));
  }
  return parts;
}

}  // namespace

Program TapedBase::store(const std::vector<Term>& outputs) {
  return compile(outputs, code_.emplace_back());
}

void TapedBase::compile_curve(Curve curve, Term term) {
  const auto c = static_cast<std::size_t>(curve);
  tape_.value[c] = store({term});
  tape_.in_z[c] = store(jet_terms(term, {0}));
  for (std::size_t i = 0; i != std::max<std::size_t>(base.shapes, 1); ++i) {
    tape_.in_one_shape[i][c] = store(jet_terms(term, {0, 1 + i}));
  }
  tape_.in_all_shapes[c] = store(jet_terms(term, {0, 1, 2, 3}));
}

/// The argument of a logarithm must be positive. If it is linear in z and moves with a shape, its
/// root is an end of the support.
void TapedBase::compile_guards(Term tail) {
  Graph& graph = *tail.graph;
  Derivatives derivatives;
  std::vector<Term> outputs;
  std::vector<bool> used(tail.id + 1);
  used.back() = true;
  for (std::size_t id = used.size(); id-- != 0;) {
    if (!used[id]) continue;
    const Node& node = graph[id];
    for (const Node::Part& part : node.parts) used[part.first] = true;
    if (node.op != Op::log && node.op != Op::log1p && node.op != Op::log1p_over) continue;
    Term guard{&graph, node.parts[0].first};
    if (node.op == Op::log1p_over) guard = guard * Term{&graph, node.parts[1].first};
    if (node.op != Op::log) guard = guard + 1.0;
    const Term slope = derivatives.of(guard, 0);
    const bool linear = graph.depends_on(guard.id, 0) && !graph.depends_on(slope.id, 0);
    const bool moves = graph.depends_on(guard.id, 1) || graph.depends_on(guard.id, 2) ||
                       graph.depends_on(guard.id, 3);
    if (linear && moves && graph.bounds(guard.id).floor < 0 &&
        outputs.size() + 2 <= Program::most_outputs) {
      outputs.insert(outputs.end(), {guard, slope});
    }
  }
  tape_.guard_count = outputs.size() / 2;
  base.moving_ends = !outputs.empty();
  if (base.moving_ends) tape_.guards = store(outputs);
}

TapedBase::TapedBase(const Recipe& recipe)
    : base{.tape = &tape_, .shapes = recipe.shapes.size(), .support = recipe.support} {
  std::vector<OpenRange> inputs{recipe.support};
  for (std::size_t i = 0; i != base.shapes; ++i) {
    inputs.push_back(base.range[i] = recipe.shapes[i]);
    base.search[i] = search_range(recipe.shapes[i], base.shapes);
  }
  attach_tape_functions(base);

  Graph graph(inputs);
  const Formulas given = recipe.formulas(graph.input(0));
  const Term tail = given.log_sf ? *given.log_sf : *given.log_cdf;
  tape_.cheap_upper_tail = given.log_sf && !given.log_cdf;
  compile_guards(tail);
  compile_curve(Curve::log_cdf, given.log_cdf ? *given.log_cdf : log1mexp(tail));
  compile_curve(Curve::log_sf, given.log_sf ? tail : log1mexp(tail));
  compile_curve(Curve::log_pdf,
                given.log_pdf ? *given.log_pdf : tail + log_abs(Derivatives().of(tail, 0)));
  if (!recipe.quantile) return;

  inputs[0] = {0, infinity};
  Graph of_hazard(inputs);
  tape_.quantile = store({recipe.quantile(of_hazard.input(0))});
  tape_.has_quantile = true;
  tape_.quantile_is_exact = recipe.quantile_is_exact;
}

}  // namespace censorfit::detail
