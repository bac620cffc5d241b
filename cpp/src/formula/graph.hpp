// Formulas in a canonical form. Equal parts are one node, and sums and products are flat, so that
// terms which cancel do so before any rounding.
#pragma once

#include <compare>
#include <cstddef>
#include <deque>
#include <map>
#include <optional>
#include <utility>
#include <vector>

#include "formula/program.hpp"
#include "math/range.hpp"

namespace censorfit::detail {

class Graph;

/// A node of a graph, with the arithmetic of a number.
struct Term {
  Graph* graph;
  std::size_t id;
};

struct Node {
  /// A summand and its coefficient, a factor and its whole power, or an argument.
  using Part = std::pair<std::size_t, double>;

  Op op;
  double k = 0;  ///< The constant of a sum, the number of an input, or as in an Instruction.
  std::vector<Part> parts{};

  auto operator<=>(const Node&) const = default;
};

class Graph {
 public:
  /// Input 0 is z, and the others are the shapes.
  explicit Graph(std::vector<OpenRange> inputs) : inputs_(std::move(inputs)) {}

  Term input(std::size_t number) { return intern({Op::input, static_cast<double>(number)}); }
  Term constant(double value) { return intern({Op::sum, value}); }
  Term sum(double constant, const std::vector<Node::Part>& summands);
  Term product(const std::vector<Node::Part>& factors);
  /// A function as it stands, with no rewriting.
  Term call(Op op, Term a, double k = 0) { return intern({op, k, {{a.id, 1}}}); }
  Term call(Op op, Term a, Term b, double k = 0) { return intern({op, k, {{a.id, 1}, {b.id, 1}}}); }

  [[nodiscard]] const Node& operator[](std::size_t id) const { return nodes_[id].node; }
  [[nodiscard]] const std::vector<OpenRange>& inputs() const { return inputs_; }
  /// Bounds on a node's values, by interval arithmetic.
  [[nodiscard]] const OpenRange& bounds(std::size_t id) const { return nodes_[id].bounds; }
  [[nodiscard]] bool depends_on(std::size_t id, std::size_t input) const {
    return (nodes_[id].inputs >> input & 1U) != 0;
  }
  [[nodiscard]] std::optional<double> constant_value(std::size_t id) const;

  /// The node as a coefficient times a node that has none.
  [[nodiscard]] Node::Part split_coefficient(std::size_t id) const;
  /// The factors of a node that has no coefficient.
  [[nodiscard]] std::vector<Node::Part> factors_of(std::size_t id) const;

 private:
  using Parts = std::map<std::size_t, double>;
  struct Entry {
    Node node;
    OpenRange bounds;
    unsigned inputs;
  };

  Term intern(const Node& node);
  [[nodiscard]] OpenRange bounds_of(const Node& node) const;
  std::optional<Term> rewrite_sum(double constant, Parts& summands);
  std::optional<Term> rewrite_product(Parts& factors);

  std::vector<OpenRange> inputs_;
  std::deque<Entry> nodes_;
  std::map<Node, std::size_t> known_;
};

inline Term operator+(Term a, Term b) { return a.graph->sum(0, {{a.id, 1}, {b.id, 1}}); }
inline Term operator-(Term a, Term b) { return a.graph->sum(0, {{a.id, 1}, {b.id, -1}}); }
inline Term operator*(Term a, Term b) { return a.graph->product({{a.id, 1}, {b.id, 1}}); }
inline Term operator/(Term a, Term b) { return a.graph->product({{a.id, 1}, {b.id, -1}}); }
inline Term operator*(double k, Term a) { return a.graph->sum(0, {{a.id, k}}); }
inline Term operator*(Term a, double k) { return k * a; }
inline Term operator+(Term a, double k) { return a.graph->sum(k, {{a.id, 1}}); }
inline Term operator-(Term a, double k) { return a + -k; }
inline Term operator-(Term a) { return -1.0 * a; }
inline Term operator-(double k, Term a) { return -a + k; }
inline Term whole_power(Term a, double power) { return a.graph->product({{a.id, power}}); }

}  // namespace censorfit::detail
