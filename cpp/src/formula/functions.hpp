// Functions of terms. Each picks the form that keeps its accuracy in the tails.
#pragma once

#include <cstddef>
#include <map>
#include <utility>

#include "formula/graph.hpp"

namespace censorfit::detail {

Term exp(Term x);
/// NaN where x is negative.
Term log(Term x);
/// ln |x|, taken apart as far as x is a product.
Term log_abs(Term x);
/// ln(1 - e^x).
Term log1mexp(Term x);
Term power(Term base, Term exponent);
Term library(LibraryFunction function, Term x);

/// The derivative in z (input 0) or in the coordinate of a shape.
class Derivatives {
 public:
  Term of(Term x, std::size_t input);

 private:
  Term of_function(Term x, std::size_t input);

  std::map<std::pair<std::size_t, std::size_t>, Term> known_;
};

/// ln of the density of the gamma distribution.
Term log_gamma_density(Term z, Term shape);

}  // namespace censorfit::detail
