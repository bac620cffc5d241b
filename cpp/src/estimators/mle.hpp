// Maximum likelihood for one sample, with an honest outcome whatever the sample is.
#pragma once

#include "estimators/problem.hpp"
#include "likelihood/likelihood.hpp"

namespace censorfit::detail {

/// The ruler that brings data of this extent to about unit size. A known location is then a = 0,
/// and a known scale b = 1.
Ruler ruler_for(const Problem& problem, const Fixed& fixed, const Extent& extent,
                const Frame& frame = {});
Solution restore(const Maximum& maximum, double center, double spread);

Maximum maximise(const Likelihood& likelihood, const Problem& problem);
/// Whether the sample's lowest observation is an exact value that a free edge can come to rest on.
inline bool meets_edge(const Outline& outline, const Problem& problem) {
  return problem.has_free_edge() && outline.low.exact > 0 && outline.low.exact == outline.low.units;
}

/// The highest interior maximum over one shape, and over several.
Maximum search_shape(const Likelihood& likelihood, const Problem& problem);
Maximum search_shapes(const Likelihood& likelihood, const Problem& problem);

}  // namespace censorfit::detail
