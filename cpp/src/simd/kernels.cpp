// Compiled once for each instruction set, with CENSORFIT_ISA naming its namespace.
#include "simd/kernels.hpp"

#include "simd/estimate_kernels.hpp"
#include "simd/likelihood_kernels.hpp"
#include "simd/sampling_kernels.hpp"
#include "simd/tile_kernels.hpp"

namespace censorfit::detail::CENSORFIT_ISA {

extern const Kernels kernels;
constinit const Kernels kernels{
    .vector_width = vector_width,
    .load_tile = load_tile,
    .pick_rows = pick_rows,
    .take_logs = take_logs,
    .closed_form = closed_form,
    .newton = newton,
    .reliability = reliability,
    .likelihood = likelihood_of_one<2>,
    .shape_likelihood = likelihood_of_one<3>,
    .draw_hazards = draw_hazards,
    .apply_quantiles = apply_quantiles,
    .accumulate = accumulate,
};

}  // namespace censorfit::detail::CENSORFIT_ISA
