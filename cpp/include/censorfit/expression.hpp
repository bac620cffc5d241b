#pragma once

#include <cstddef>
#include <memory>
#include <span>
#include <string_view>
#include <vector>

#include "censorfit/export.h"

namespace censorfit {

/// A formula in z and in shapes, built with the operators and functions below.
class CENSORFIT_API Expression {
 public:
  /// Implicit, so that numbers can stand in a formula.
  Expression(double constant);
  /// The standard variate, (x - loc)/scale. In a quantile function it is the probability.
  static Expression z();
  static Expression shape(std::size_t index);
  /// An operation by its NumPy name, such as "log1p", "arctan" or "power".
  static Expression apply(std::string_view operation, const std::vector<Expression>& arguments);
  static std::vector<std::string_view> operations();

  /// For the library's own use.
  struct Tree;
  [[nodiscard]] const Tree& tree() const noexcept { return *tree_; }

  friend Expression operator+(const Expression& a, const Expression& b) {
    return apply("add", {a, b});
  }
  friend Expression operator-(const Expression& a, const Expression& b) {
    return apply("subtract", {a, b});
  }
  friend Expression operator*(const Expression& a, const Expression& b) {
    return apply("multiply", {a, b});
  }
  friend Expression operator/(const Expression& a, const Expression& b) {
    return apply("divide", {a, b});
  }
  friend Expression operator-(const Expression& a) { return apply("negative", {a}); }
  friend Expression pow(const Expression& a, const Expression& b) { return apply("power", {a, b}); }
  friend Expression exp(const Expression& a) { return apply("exp", {a}); }
  friend Expression expm1(const Expression& a) { return apply("expm1", {a}); }
  friend Expression log(const Expression& a) { return apply("log", {a}); }
  friend Expression log1p(const Expression& a) { return apply("log1p", {a}); }
  friend Expression sqrt(const Expression& a) { return apply("sqrt", {a}); }

 private:
  explicit Expression(Tree tree);
  std::shared_ptr<const Tree> tree_;
};

}  // namespace censorfit
