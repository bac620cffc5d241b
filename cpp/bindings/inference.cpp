#include "common.hpp"
#include "inference/fit_set.hpp"
#include "inference/information.hpp"
#include "runtime/require.hpp"

namespace censorfit::bindings {

namespace {

using namespace detail;

/// Owns the arrays that a FitSet views.
class Fits {
 public:
  Fits(Model model, std::optional<Estimator> estimator, Doubles data, Doubles shape, Doubles loc,
       Doubles scale)
      : model_(std::move(model)),
        estimator_(std::move(estimator)),
        data_(std::move(data)),
        shape_(std::move(shape)),
        loc_(std::move(loc)),
        scale_(std::move(scale)) {}

  [[nodiscard]] FitSet set() const {
    FitSet fits{model_, nullptr, {}, {}, view(shape_), view(loc_), view(scale_)};
    std::size_t samples = 1;
    if (estimator_) {
      fits.solver = &estimator_->solver();
      fits.rows = view(data_);
      samples = whole_rows(fits.rows.size(), fits.solver->scheme().size());
    } else {
      fits.censored = censored_rows(data_);
    }
    if (fits.shape.size() != samples || fits.loc.size() != samples || fits.size() != samples) {
      reject("there must be one estimate for each sample");
    }
    return fits;
  }

 private:
  Model model_;
  std::optional<Estimator> estimator_;
  Doubles data_;
  Doubles shape_;
  Doubles loc_;
  Doubles scale_;
};

Doubles to_pairs(const std::vector<Interval>& intervals) {
  return to_array({reinterpret_cast<const double*>(intervals.data()), 2 * intervals.size()});
}

py::tuple assess_fits(const Fits& owner, int workers) {
  const FitSet fits = owner.set();
  const std::size_t k = fits.model.parameters.size();
  std::array out{new_array(fits.size()), new_array(fits.size() * k),
                 new_array(fits.size() * k * k)};
  const std::array views{writable(out[0]), writable(out[1]), writable(out[2])};
  unlocked(workers, [&] { assess(fits, views[0], views[1], views[2]); });
  return py::make_tuple(out[0], out[1], out[2]);
}

Doubles observed_information(const Fits& owner) {
  const FitSet fits = owner.set();
  Matrix information;
  unlocked(1, [&] {
    if (fits.size() != 1) reject("the observed information takes one sample");
    fits.for_each(1, [&](std::size_t i, const Distribution& at, Likelihood& data) {
      fits.load(i, at.frame, data);
      const Jet<double, 3> jet = likelihood_at(fits.model, at.standard, data);
      if (!std::isfinite(jet.value))
        reject("x holds a value that is impossible at these parameters");
      information = information_matrix(fits.model, at, jet);
    });
  });
  return to_array(information.cells());
}

py::tuple confidence(const Fits& owner, const std::optional<std::string>& name,
                     const std::vector<Target>& targets, const Levels& levels,
                     const Simulation& simulation, int workers, const py::object& progress) {
  const FitSet fits = owner.set();
  const auto method = name ? std::optional(interval_method_named(*name)) : std::nullopt;
  const Intervals found = unlocked(
      workers, [&] { return confidence_intervals(fits, method, targets, levels, simulation); },
      progress);
  return py::make_tuple(to_pairs(found.ends), static_cast<int>(found.method), found.doubtful);
}

Doubles prediction(const Fits& owner, std::optional<std::int64_t> rank,
                   std::optional<std::int64_t> stage, const Levels& levels,
                   const Simulation& simulation, int workers, const py::object& progress) {
  const FitSet fits = owner.set();
  return to_pairs(unlocked(
      workers, [&] { return prediction_intervals(fits, {rank, stage}, levels, simulation); },
      progress));
}

Doubles goodness(const Fits& owner, const Simulation& simulation, int workers,
                 const py::object& progress) {
  const FitSet fits = owner.set();
  const auto tests = unlocked(workers, [&] { return goodness_of_fit(fits, simulation); }, progress);
  return to_array({reinterpret_cast<const double*>(tests.data()), 3 * tests.size()});
}

}  // namespace

void bind_inference(py::module_& module) {
  py::class_<Levels>(module, "Levels").def(py::init(&Levels::of));
  py::class_<Simulation>(module, "Simulation")
      .def(py::init<std::size_t, std::uint64_t>())
      .def_readonly_static("max_replications", &Simulation::max_replications);
  py::class_<Fits>(module, "Fits")
      .def(py::init<Model, std::optional<Estimator>, Doubles, Doubles, Doubles, Doubles>())
      .def("assess", assess_fits)
      .def("observed_information", observed_information)
      .def("confidence", confidence)
      .def("prediction", prediction)
      .def("goodness", goodness);
}

}  // namespace censorfit::bindings
