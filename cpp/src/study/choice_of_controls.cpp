#include "study/choice_of_controls.hpp"

#include <cstddef>
#include <cstdint>
#include <optional>
#include <stdexcept>
#include <vector>

#include "inference/regularity.hpp"

namespace censorfit::detail {

namespace {

/// The linear forms in the observed values that come closest to an estimator about which nothing is
/// known. They are fitted to samples that the study itself does not use.
class Pilot {
 public:
  static constexpr std::size_t most_values = 200;
  static constexpr std::uint64_t tiles = 128;

  explicit Pilot(std::size_t size) : gram_(size + 1, size + 1), moments_(size + 1, 2) {}

  void add(const Tile& tile, const TileSolutions& fits) {
    for_each_lane(fits.found(), [&](std::size_t lane) {
      const auto x = [&](std::size_t j) { return j == tile.height ? 1 : tile.row(j)[lane]; };
      for (std::size_t i = 0; i <= tile.height; ++i) {
        moments_(i, 0) += x(i) * fits.loc[lane];
        moments_(i, 1) += x(i) * fits.scale[lane];
        for (std::size_t j = 0; j <= tile.height; ++j) gram_(i, j) += x(i) * x(j);
      }
    });
  }

  std::vector<std::vector<double>> forms(const Freedom& freedom) {
    std::vector<std::vector<double>> found;
    if (!solve_positive(gram_, moments_)) return found;
    for (std::size_t column = freedom.loc ? 0 : 1; column != (freedom.scale ? 2 : 1); ++column) {
      std::vector<double>& form = found.emplace_back();
      for (std::size_t j = 0; j + 1 != gram_.rows(); ++j) form.push_back(moments_(j, column));
    }
    return found;
  }

 private:
  Matrix gram_;
  Matrix moments_;
};

/// Quadrature refuses moments that are infinite or out of its reach, and then there is no control.
template <class Make>
auto if_computable(Make make) -> decltype(make()) {
  try {
    return make();
  } catch (const std::invalid_argument&) {
    return std::nullopt;
  }
}

std::vector<std::optional<Pilot>> run_pilots(const GroupSolvers& shared) {
  const Study& study = shared.study;
  std::vector<std::optional<Pilot>> pilots(shared.solvers.size());
  for (std::size_t i = 0; i != pilots.size(); ++i) {
    const Rule& rule = shared.solvers[i].rule();
    if (study.has_own_controls(i % study.arms.size()) &&
        study.arms[i % study.arms.size()].model.knows_shapes() && study.model.knows_shapes() &&
        rule.is_ranked() && rule.size <= Pilot::most_values) {
      pilots[i].emplace(rule.size);
    }
  }
  if (std::ranges::none_of(pilots, &std::optional<Pilot>::has_value)) return pilots;
  GroupFitter(shared).run(key_for(study.design.seed, Purpose::calibration), 0, Pilot::tiles,
                          Pilot::tiles * tile_width, [&](const GroupFitter::Step& step) {
                            if (auto& pilot = pilots[step.member * study.arms.size() + step.arm])
                              pilot->add(step.tile, step.fits);
                          });
  return pilots;
}

}  // namespace

std::vector<std::optional<Controls>> choose_controls(const GroupSolvers& shared) {
  const Study& study = shared.study;
  const Standard& standard = study.population.standard;
  std::vector<std::optional<Pilot>> pilots = run_pilots(shared);
  std::vector<std::optional<Controls>> chosen(pilots.size());
  for (std::size_t member = 0; member != shared.group.members.size(); ++member) {
    const Plan& plan = study.plans[shared.group.members[member].plan];
    if (moment_order(standard, plan.rule()) <= 4) continue;
    const auto moments = if_computable([&]() -> std::optional<OrderMoments> {
      if (!plan.rule().is_ranked() || !study.model.knows_shapes()) return std::nullopt;
      return order_moments(standard, plan.rule().scheme.value());
    });
    for (std::size_t arm = 0, i = member * study.arms.size(); arm != study.arms.size();
         ++arm, ++i) {
      if (study.holder_of_controls(arm) != arm) continue;
      chosen[i] = if_computable([&] {
        if (!moments) return Controls::of_score(study.model, plan, study.population);
        return Controls::of_values(study.model, plan, *moments,
                                   pilots[i] ? pilots[i]->forms(study.model.freedom())
                                             : std::vector<std::vector<double>>{});
      });
    }
  }
  return chosen;
}

}  // namespace censorfit::detail
