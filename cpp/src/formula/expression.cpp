// The operations that users write, in terms of the few that a graph has.
#include "formula/expression.hpp"

#include <algorithm>
#include <array>
#include <cstddef>
#include <map>
#include <memory>
#include <numbers>
#include <optional>
#include <string_view>
#include <utility>
#include <vector>

#include "formula/functions.hpp"
#include "runtime/require.hpp"

namespace censorfit {
namespace {

using detail::LibraryFunction;
using detail::Term;

struct Operation {
  std::string_view name;
  std::size_t arguments;
  Term (*build)(Term, Term);
};

Term to_the(Term x, double exponent) { return power(x, x.graph->constant(exponent)); }
Term log_ndtr(Term x) { return x.graph->call(detail::Op::normal, x); }
Term erfc_of(Term x) { return 2.0 * exp(log_ndtr(-std::numbers::sqrt2 * x)); }
Term expit(Term x) { return whole_power(exp(-x) + 1.0, -1); }

template <LibraryFunction F>
Term from_library(Term x, Term /*unused*/) {
  return library(F, x);
}

constexpr auto operation_table = std::to_array<Operation>({
    {"add", 2, [](Term a, Term b) { return a + b; }},
    {"subtract", 2, [](Term a, Term b) { return a - b; }},
    {"multiply", 2, [](Term a, Term b) { return a * b; }},
    {"divide", 2, [](Term a, Term b) { return a / b; }},
    {"power", 2, [](Term a, Term b) { return power(a, b); }},
    {"logaddexp", 2, [](Term a, Term b) { return a + log(exp(b - a) + 1.0); }},
    {"negative", 1, [](Term a, Term) { return -a; }},
    {"reciprocal", 1, [](Term a, Term) { return to_the(a, -1); }},
    {"square", 1, [](Term a, Term) { return a * a; }},
    {"sqrt", 1, [](Term a, Term) { return to_the(a, 0.5); }},
    {"exp", 1, [](Term a, Term) { return exp(a); }},
    {"exp2", 1, [](Term a, Term) { return exp(std::numbers::ln2 * a); }},
    {"expm1", 1, [](Term a, Term) { return exp(a) - 1.0; }},
    {"log", 1, [](Term a, Term) { return log(a); }},
    {"log2", 1, [](Term a, Term) { return std::numbers::log2e * log(a); }},
    {"log10", 1, [](Term a, Term) { return std::numbers::log10e * log(a); }},
    {"log1p", 1, [](Term a, Term) { return log(a + 1.0); }},
    {"sin", 1, from_library<LibraryFunction::sin>},
    {"cos", 1, from_library<LibraryFunction::cos>},
    {"tan", 1,
     [](Term a, Term) {
       return library(LibraryFunction::sin, a) / library(LibraryFunction::cos, a);
     }},
    {"arcsin", 1, from_library<LibraryFunction::asin>},
    {"arccos", 1,
     [](Term a, Term) { return std::numbers::pi / 2 - library(LibraryFunction::asin, a); }},
    {"arctan", 1, from_library<LibraryFunction::atan>},
    {"sinh", 1, from_library<LibraryFunction::sinh>},
    {"cosh", 1, from_library<LibraryFunction::cosh>},
    {"tanh", 1, from_library<LibraryFunction::tanh>},
    {"arcsinh", 1, from_library<LibraryFunction::asinh>},
    {"arccosh", 1,
     [](Term a, Term) {
       return library(LibraryFunction::asinh, to_the((a - 1.0) * (a + 1.0), 0.5));
     }},
    {"arctanh", 1, [](Term a, Term) { return 0.5 * (log(a + 1.0) - log(1.0 - a)); }},
    {"expit", 1, [](Term a, Term) { return expit(a); }},
    {"log_expit", 1, [](Term a, Term) { return log(expit(a)); }},
    {"logit", 1, [](Term a, Term) { return log(a) - log(1.0 - a); }},
    {"ndtr", 1, [](Term a, Term) { return exp(log_ndtr(a)); }},
    {"log_ndtr", 1, [](Term a, Term) { return log_ndtr(a); }},
    {"erf", 1, [](Term a, Term) { return erfc_of(-a) - 1.0; }},
    {"erfc", 1, [](Term a, Term) { return erfc_of(a); }},
});

/// Terms are built by recursion, so the stack sets a limit.
constexpr std::size_t deepest_expression = 200;

}  // namespace

struct Expression::Tree {
  detail::Term (*build)(detail::Term, detail::Term) = nullptr;
  std::vector<Expression> arguments{};
  std::optional<std::size_t> input{};
  double constant = 0;
  std::size_t depth = 0;
};

Expression::Expression(Tree tree) : tree_(std::make_shared<const Tree>(std::move(tree))) {}

Expression::Expression(double constant) : Expression(Tree{.constant = constant}) {
  detail::require_finite("a constant in a formula", constant);
}

Expression Expression::z() { return Expression(Tree{.input = 0}); }

Expression Expression::shape(std::size_t index) {
  if (index >= detail::max_shapes) {
    detail::reject("a family may have at most ", detail::max_shapes, " shapes");
  }
  return Expression(Tree{.input = index + 1});
}

Expression Expression::apply(std::string_view operation, const std::vector<Expression>& arguments) {
  const Operation& found =
      detail::find_named("an operation in a formula", operation, operation_table);
  Tree tree{found.build, arguments};
  if (arguments.size() != found.arguments) {
    detail::reject(operation, " takes ", found.arguments, " arguments, got ", arguments.size());
  }
  tree.depth = 1 + std::max(arguments.front().tree().depth, arguments.back().tree().depth);
  if (tree.depth > deepest_expression) {
    detail::reject("the formula is too long: it may nest ", deepest_expression, " operations");
  }
  return Expression(std::move(tree));
}

std::vector<std::string_view> Expression::operations() { return detail::names_in(operation_table); }

Term detail::to_term(const Expression& expression, Term z) {
  Graph& graph = *z.graph;
  std::map<const Expression::Tree*, Term> done;
  const auto build = [&](const auto& self, const Expression::Tree& tree) -> Term {
    if (tree.input && *tree.input >= graph.inputs().size()) {
      reject("the formula uses shape number ", *tree.input, ", but the family has ",
             graph.inputs().size() - 1);
    }
    if (tree.input) return *tree.input == 0 ? z : graph.input(*tree.input);
    if (tree.build == nullptr) return graph.constant(tree.constant);
    if (const auto found = done.find(&tree); found != done.end()) return found->second;
    const Term first = self(self, tree.arguments.front().tree());
    const Term second = self(self, tree.arguments.back().tree());
    return done.emplace(&tree, tree.build(first, second)).first->second;
  };
  return build(build, expression.tree());
}

}  // namespace censorfit
