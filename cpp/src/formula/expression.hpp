#pragma once

#include "censorfit/expression.hpp"
#include "formula/graph.hpp"

namespace censorfit::detail {

/// The expression in the graph of `z`, which stands for its first argument.
Term to_term(const Expression& expression, Term z);

}  // namespace censorfit::detail
