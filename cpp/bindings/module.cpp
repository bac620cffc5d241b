#include "common.hpp"

PYBIND11_MODULE(_core, module) {
  using namespace censorfit::bindings;
  module.attr("version") = CENSORFIT_VERSION;
  bind_families(module);
  bind_plans(module);
  bind_estimators(module);
  bind_simulation(module);
  bind_inference(module);
  bind_planning(module);
  module.def("instruction_sets", censorfit::instruction_sets);
  module.def("instruction_set", censorfit::instruction_set);
  module.def("use_instruction_set", censorfit::use_instruction_set);
}
