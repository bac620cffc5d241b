// The whole C++ interface. docs/embedding.md is its manual.
#pragma once

#include "censorfit/estimator.hpp"
#include "censorfit/execution.hpp"
#include "censorfit/family.hpp"
#include "censorfit/scheme.hpp"
#include "censorfit/simulation.hpp"
