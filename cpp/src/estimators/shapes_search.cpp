// The maximum over several shapes: climbs from the best points of a grid, and from far out.
#include <algorithm>
#include <cstddef>
#include <functional>
#include <optional>
#include <vector>

#include "estimators/ascent.hpp"
#include "estimators/climb.hpp"
#include "estimators/mle.hpp"
#include "estimators/starts.hpp"

namespace censorfit::detail {

Maximum search_shapes(const Likelihood& likelihood, const Problem& problem) {
  struct Start {
    Position position;
    double promise;
  };
  const std::vector<Standard> shapes = shape_starts(problem);
  std::vector<Start> starts;
  Maximum failure;
  for (std::size_t i = 0; i != shapes.size(); ++i) {
    const Ascent<2> ascent = ascend_afresh<2>(likelihood, shapes[i], problem.freedom);
    if (i == 0 && !ascent.converged())
      failure = {.status = ascent.status, .run_off = ascent.run_off};
    const bool far = i + far_starts(problem) >= shapes.size();
    if (ascent.converged())
      starts.push_back({{shapes[i], ascent.at}, far ? -infinity : ascent.jet.value});
  }
  std::ranges::stable_sort(starts, std::greater{}, &Start::promise);

  std::optional<Climb> hill;
  std::optional<Climb> limit;
  for (std::size_t i = 0; i != starts.size(); ++i) {
    // One sharp hill leaves little room for another nearby.
    const std::size_t enough = hill && !limit && hill->shape_error() < 1 ? 2 : 9;
    if (i >= enough && starts[i].promise > -infinity) continue;
    Climb climb(problem, starts[i].position);
    climb.finish(likelihood);
    std::optional<Climb>& record = climb.is_on_a_hill() ? hill : limit;
    if (!record || climb.height() > record->height()) record = climb;
  }
  if (!hill)
    return limit ? Maximum{.status = Status::no_maximum, .run_off = limit->heading()} : failure;
  Maximum found{hill->trial().at, hill->trial().standard.shapes(), Status::ok};
  if (limit && limit->height() > hill->height() + 1e-6 &&
      !has_spikes(likelihood, problem.standard.base(), problem.freedom)) {
    found.status = Status::local_maximum;
    found.run_off = limit->heading();
  }
  return found;
}

}  // namespace censorfit::detail
