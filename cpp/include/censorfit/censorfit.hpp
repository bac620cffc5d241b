// The whole C++ interface. docs/embedding.md is its manual.
#pragma once

#include "censorfit/arrays.hpp"
#include "censorfit/definition.hpp"
#include "censorfit/estimator.hpp"
#include "censorfit/execution.hpp"
#include "censorfit/family.hpp"
#include "censorfit/inference.hpp"
#include "censorfit/plan.hpp"
#include "censorfit/planning.hpp"
#include "censorfit/sampling.hpp"
#include "censorfit/scheme.hpp"
#include "censorfit/simulation.hpp"
#include "censorfit/theory.hpp"
