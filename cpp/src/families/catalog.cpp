#include "families/catalog.hpp"

#include <array>
#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "families/list.hpp"
#include "families/recipes.hpp"
#include "runtime/require.hpp"

namespace censorfit::detail {

namespace {

// Nothing here is ever destroyed: other threads may still be at work when the program ends.

template <class F>
const Base& written() {
  return base_family(index_of<F>(BaseFamilies{}));
}

template <Recipe (*Make)()>
const Base& taped() {
  static const auto* const compiled = new TapedBase(Make());
  return compiled->base;
}

template <class F, Recipe (*Plain)()>
CatalogEntry logarithmic(const std::string& name, int log_power) {
  static const auto* const plain = new CatalogEntry{name, taped<Plain>, {"shape"}, true};
  return {name, written<F>, {"shape"}, true, log_power, plain};
}

}  // namespace

std::span<const CatalogEntry> catalog() {
  static const auto* const entries = new std::vector<CatalogEntry>{
      {"exponentiated-extreme-value", written<Exponentiated<SmallestExtremeValue>>, {"shape"}},
      {"exponentiated-logistic", written<Exponentiated<Logistic>>, {"shape"}},
      {"exponentiated-exponential", written<Exponentiated<Exponential>>, {"shape"}},
      {.name = "skewed-exponential", .base = written<Exponentiated<Exponential>>, .base_shape = 2},
      {"gev", written<GeneralizedExtremeValue>, {"shape"}},
      {"gumbel", written<Gumbel>},
      {"smallest-extreme-value", written<SmallestExtremeValue>},
      {"normal", written<Normal>},
      {"logistic", written<Logistic>},
      logarithmic<SmallestExtremeValue, recipes::weibull>("weibull", -1),
      logarithmic<Normal, recipes::log_normal>("lognormal", 1),
      logarithmic<Logistic, recipes::log_logistic>("loglogistic", -1),
      logarithmic<Gumbel, recipes::frechet>("frechet", -1),
      {"exponential", taped<recipes::exponential>, {}, true},
      {"rayleigh", taped<recipes::rayleigh>, {}, true},
      {"half-logistic", taped<recipes::half_logistic>, {}, true},
      {"gamma", taped<recipes::gamma>, {"shape"}, true},
      {"generalized-pareto", taped<recipes::generalized_pareto>, {"shape"}, true},
  };
  return *entries;
}

std::optional<double> base_shape(const Family& family, std::size_t index) {
  return family.entry().base_shape ? family.entry().base_shape : family.shape_at(index);
}

Standard standard_of(const Family& family) {
  const Base& base = family.entry().base();
  Shapes shapes{};
  for (std::size_t i = 0; i != base.shapes; ++i) {
    const std::optional<double> shape = base_shape(family, i);
    if (!shape) {
      reject("the ", family.name(), " family has no ", family.shape_names()[i],
             " here; give it one");
    }
    shapes[i] = *shape;
  }
  return {base, shapes};
}

Family plain_form(const Family& family) {
  const CatalogEntry* plain = family.entry().plain;
  return plain == nullptr ? family : Family(*plain).with_shape(0, family.shape());
}

void require_distinct(const CatalogEntry& entry, const std::array<bool, max_parameters>& chosen) {
  if (entry.overlaps.empty()) return;
  std::vector<std::size_t> axes;
  for (std::size_t i = 0; i != chosen.size(); ++i) {
    if (chosen[i]) axes.push_back(i);
  }
  std::vector<std::size_t> culprits;
  for (const SmallMatrix& overlap : entry.overlaps) {
    SmallMatrix part{};
    for (std::size_t i = 0; i != axes.size(); ++i) {
      for (std::size_t j = 0; j != axes.size(); ++j) part[i][j] = overlap[axes[i]][axes[j]];
    }
    const Factored factored(part, axes.size(), 1e-12);
    if (factored.is_positive()) return;
    // The first dependent parameter, and those that it is a combination of.
    const std::size_t last = factored.rank();
    const SmallVector weights = factored.solve(part[last]);
    culprits.clear();
    for (std::size_t i = 0; i <= last; ++i) {
      if (i == last || square(weights[i]) * part[i][i] > 1e-8 * part[last][last]) {
        culprits.push_back(axes[i]);
      }
    }
  }
  std::string names;
  for (const std::size_t axis : culprits) {
    if (!names.empty()) names += axis == culprits.back() ? " and " : ", ";
    names += axis == 0 ? "loc" : axis == 1 ? "scale" : entry.shape_names[axis - 2];
  }
  if (culprits.size() == 1) reject("the formula of ", entry.name, " does not depend on ", names);
  reject(
      names, " cannot be told apart in the ", entry.name,
      " family: a change in one can be undone by the rest; give one as known, or leave it out of "
      "the formula, where z is already (x - loc)/scale");
}

}  // namespace censorfit::detail
