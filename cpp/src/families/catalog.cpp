#include "families/catalog.hpp"

#include <array>

#include "families/list.hpp"
#include "runtime/require.hpp"

namespace censorfit::detail {

namespace {

template <class F>
constexpr std::size_t base = index_of<F>(BaseFamilies{});

constexpr auto entries = std::to_array<CatalogEntry>({
    {.name = "exponentiated-extreme-value", .base = base<Exponentiated<SmallestExtremeValue>>},
    {.name = "exponentiated-logistic", .base = base<Exponentiated<Logistic>>},
    {.name = "exponentiated-exponential", .base = base<Exponentiated<Exponential>>},
    {.name = "skewed-exponential", .base = base<Exponentiated<Exponential>>, .base_shape = 2},
    {.name = "gev", .base = base<GeneralizedExtremeValue>},
    {.name = "gumbel", .base = base<Gumbel>},
    {.name = "smallest-extreme-value", .base = base<SmallestExtremeValue>},
    {.name = "normal", .base = base<Normal>},
    {.name = "logistic", .base = base<Logistic>},
    {.name = "weibull", .base = base<SmallestExtremeValue>, .log_power = -1},
    {.name = "lognormal", .base = base<Normal>, .log_power = 1},
    {.name = "loglogistic", .base = base<Logistic>, .log_power = -1},
});

}  // namespace

std::span<const CatalogEntry> catalog() { return entries; }

std::optional<double> base_shape(const Family& family) {
  const CatalogEntry& entry = family.entry();
  if (!base_family(entry.base).has_shape()) return 0.0;
  return entry.base_shape ? entry.base_shape : family.shape();
}

Standard standard_of(const Family& family) {
  const std::optional<double> shape = base_shape(family);
  if (!shape) reject("the ", family.name(), " family has no shape here; give it one");
  return {base_family(family.entry().base), *shape};
}

}  // namespace censorfit::detail
