// A user's formula: compiling it, and checking that it is a distribution.
#include "censorfit/definition.hpp"

#include <algorithm>
#include <array>
#include <atomic>
#include <cmath>
#include <cstddef>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "families/catalog.hpp"
#include "families/taped.hpp"
#include "formula/expression.hpp"
#include "formula/functions.hpp"
#include "runtime/require.hpp"

namespace censorfit {

namespace {

using namespace detail;

struct Defined {
  explicit Defined(const Recipe& recipe) : compiled(recipe) {}
  TapedBase compiled;
  CatalogEntry entry;
  const Defined* earlier = nullptr;
};

/// Families are plain pointers, so definitions are kept for good.
std::atomic<const Defined*> latest_definition{nullptr};

Recipe recipe_for(const FamilyDefinition& definition) {
  using Form = FamilyDefinition::Form;
  const auto range = [](std::string_view name, double low, double high) {
    if (!(low < high)) reject(name, " needs a range with low < high, got ", low, " and ", high);
    return OpenRange{low, high};
  };
  if (definition.shapes.size() > max_shapes) {
    reject("a family may have at most ", max_shapes, " shapes, got ", definition.shapes.size());
  }
  Recipe recipe{
      range("the support", definition.low, definition.high), {}, [&](Term z) {
        Term tail = to_term(definition.formula, z);
        if (!z.graph->depends_on(tail.id, 0)) reject("the formula does not depend on z");
        if (definition.form == Form::cdf || definition.form == Form::sf) tail = log(tail);
        const bool lower = definition.form == Form::cdf || definition.form == Form::logcdf;
        // A formula 1 - G is G's own, which has the better density.
        if ((*z.graph)[tail.id].op == Op::complement) {
          return lower ? Formulas{.log_sf = log1mexp(tail)} : Formulas{.log_cdf = log1mexp(tail)};
        }
        return lower ? Formulas{.log_cdf = tail} : Formulas{.log_sf = tail};
      }};
  for (const ShapeDefinition& shape : definition.shapes) {
    recipe.shapes.push_back(range(shape.name, shape.low, shape.high));
  }
  if (definition.ppf)
    recipe.quantile = [&](Term e) { return to_term(*definition.ppf, 1.0 - exp(-e)); };
  return recipe;
}

/// Checks the formula at one set of shapes.
class Audit {
 public:
  Audit(const FamilyDefinition& definition, const Standard& standard)
      : definition_(definition), standard_(standard) {}

  void check_distribution() const {
    const OpenRange support = standard_.ends();
    if (!(support.floor < support.ceiling)) refuse("has no z at which its logarithms exist");
    double lowest = not_a_number;
    double previous = not_a_number;
    std::optional<double> undefined;
    for (int step = -120; step <= 120; ++step) {
      const double t = std::sinh(step * 0.06);
      const double z =
          support.has_floor() || support.has_ceiling() ? support.value_at(t) : std::sinh(t);
      if (!standard_.contains(z)) continue;
      const double p = probability(z);
      if (std::isnan(p)) {
        // Where a tail has all but ended, overflow does no harm.
        if (!(previous > 1 - 1e-9)) undefined = z;
        continue;
      }
      if (undefined && !(std::isnan(previous) && p < 1e-9 && abs(*undefined) > 30)) break;
      undefined.reset();
      if (p < -1e-9 || p > 1 + 1e-9) refuse("gives F = ", p, " at z = ", z, ", outside [0, 1]");
      if (p < previous - 1e-9)
        refuse("gives an F that falls, from ", previous, " to ", p, " at z = ", z);
      if (std::isnan(lowest)) lowest = p;
      previous = p;
    }
    if (undefined) {
      refuse("is not a probability at z = ", *undefined, "; check it, and the support");
    }
    if (!(lowest < 1e-3))
      refuse("gives an F that starts at ", lowest, ", not at 0; check the support");
    if (!(previous > 1 - 1e-3)) refuse("gives an F that ends at ", previous, ", not at 1");
  }

  void check_quantiles() const {
    for (const double p : {0.01, 0.3, 0.7, 0.99}) {
      const double z = raw_quantile(standard_.state(), -log1p(-p));
      if (!(abs(probability(z) - p) < 1e-6)) {
        refuse("and its ppf disagree: ppf(", p, ") = ", z, ", where F is ", probability(z));
      }
    }
  }

  [[nodiscard]] SmallMatrix overlap() const {
    SmallMatrix gram{};
    for (int logit = -7; logit <= 7; ++logit) {
      const double z = standard_.quantile(tails_at_logit(logit));
      const auto slope = standard_.wide_jet(logit < 0 ? Curve::log_cdf : Curve::log_sf, z).first;
      const SmallVector row{slope[0], z * slope[0], slope[1], slope[2], slope[3]};
      if (!std::isfinite(dot(row, row))) refuse("has no derivative at z = ", z);
      // Equal weights keep a steep tail from hiding the other points.
      const double weight = 1 / dot(row, row);
      for (std::size_t i = 0; i != row.size(); ++i) {
        for (std::size_t j = 0; j != row.size(); ++j) gram[i][j] += weight * row[i] * row[j];
      }
    }
    return gram;
  }

 private:
  /// From whichever tail exists, so that a value outside [0, 1] shows as one.
  [[nodiscard]] double probability(double z) const {
    const double log_cdf = standard_.value(Curve::log_cdf, z);
    const double log_sf = standard_.value(Curve::log_sf, z);
    return std::isnan(log_cdf) || log_sf > 0 ? -std::expm1(log_sf) : exp(log_cdf);
  }

  template <class... Pieces>
  [[noreturn]] void refuse(const Pieces&... pieces) const {
    std::string where;
    for (std::size_t i = 0; i != definition_.shapes.size(); ++i) {
      where += (i == 0 ? "at " : "") + definition_.shapes[i].name + " = ";
      append(where, std::round(1e3 * standard_.shapes()[i]) / 1e3);
      where += ", ";
    }
    reject(definition_.name, " is not a distribution function: ", where, "its formula ", pieces...);
  }

  const FamilyDefinition& definition_;
  const Standard& standard_;
};

}  // namespace

Family define_family(const FamilyDefinition& definition) {
  auto defined = std::make_unique<Defined>(recipe_for(definition));
  const Base& base = defined->compiled.base;
  CatalogEntry& entry = defined->entry;
  entry = {definition.name, [&base]() -> const Base& { return base; }, {}, definition.low == 0};
  std::array<bool, max_parameters> shapes{};
  for (const ShapeDefinition& shape : definition.shapes) {
    if (shape.name.empty() || shape.name == "loc" || shape.name == "scale" ||
        std::ranges::count(entry.shape_names, shape.name) != 0) {
      reject("a shape needs a name of its own, other than loc and scale; got '", shape.name, "'");
    }
    shapes[2 + entry.shape_names.size()] = true;
    entry.shape_names.push_back(shape.name);
  }
  // Two sets of shapes with no special relation among them.
  for (const Shapes& offsets : {Shapes{0.13, 0.47, -0.21}, Shapes{-1.37, -0.29, 0.71}}) {
    Shapes values{};
    for (std::size_t i = 0; i != base.shapes; ++i) {
      values[i] = base.range[i].value_at(base.search[i].start + offsets[i] * base.search[i].step);
    }
    const Standard standard(base, values);
    const Audit audit(definition, standard);
    audit.check_distribution();
    if (definition.ppf) audit.check_quantiles();
    entry.overlaps.push_back(audit.overlap());
  }
  require_distinct(entry, shapes);
  defined->earlier = latest_definition.exchange(defined.get());
  return Family(defined.release()->entry);
}

}  // namespace censorfit
