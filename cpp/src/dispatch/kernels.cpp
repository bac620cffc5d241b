// Compiled once for each instruction set, with CENSORFIT_ISA naming its namespace.
#include "dispatch/kernels.hpp"

#include "simd/estimate_kernels.hpp"
#include "simd/sampling_kernels.hpp"
#include "simd/search_kernels.hpp"

namespace censorfit::detail::CENSORFIT_ISA {

extern const Kernels kernels;
constinit const Kernels kernels{
    .vector_width = vector_width,
    .load_tile = load_tile,
    .sort_tile = sort_tile,
    .pick_rows = pick_rows,
    .take_logs = take_logs,
    .closed_form = closed_form,
    .gather_ranked = gather_ranked,
    .gather_timed = gather_timed,
    .newton = newton,
    .touch = touch,
    .likelihood = {likelihood_of_one<2>, likelihood_of_one<3>, likelihood_of_one<5>},
    .tile_likelihood = {likelihood_of_tile<2>, likelihood_of_tile<3>, likelihood_of_tile<5>},
    .reliability = reliability,
    .curve_values = curve_values,
    .quantile_values = quantile_values,
    .draw_hazards = draw_hazards,
    .apply_quantiles = apply_quantiles,
    .stop_tile = stop_tile,
    .accumulate = accumulate,
    .exponentiate = exponentiate,
    .add_products = add_products,
    .combine_rows = combine_rows,
};

}  // namespace censorfit::detail::CENSORFIT_ISA
