// Base families that are formulas, compiled to tapes.
#pragma once

#include <deque>
#include <functional>
#include <optional>
#include <vector>

#include "families/standard.hpp"
#include "formula/graph.hpp"

namespace censorfit::detail {

struct Formulas {
  /// The one of ln F and ln S that is given; the other follows, unless it is given as well.
  std::optional<Term> log_cdf{};
  std::optional<Term> log_sf{};
  std::optional<Term> log_pdf{};
};

struct Recipe {
  OpenRange support;
  std::vector<OpenRange> shapes;
  /// Of z and the graph's shapes.
  std::function<Formulas(Term z)> formulas;
  /// Of the cumulative hazard. May be empty.
  std::function<Term(Term e)> quantile{};
  bool quantile_is_exact = false;
};

/// A Base with the memory that it points into.
class TapedBase {
 public:
  explicit TapedBase(const Recipe& recipe);
  TapedBase(const TapedBase&) = delete;
  TapedBase& operator=(const TapedBase&) = delete;

  Base base;

 private:
  Program store(const std::vector<Term>& outputs);
  void compile_curve(Curve curve, Term term);
  void compile_guards(Term tail);

  Tape tape_{};
  std::deque<std::vector<Instruction>> code_;
};

/// Sets the scalar functions of a base that has a tape.
void attach_tape_functions(Base& base);

/// What the tape's own quantile function gives, unpolished.
double raw_quantile(const FamilyState& state, double hazard);

}  // namespace censorfit::detail
