// Every base family. Each gets the scalar functions, the SIMD kernels and so every estimator.
#pragma once

#include <cstddef>
#include <type_traits>

#include "families/exponential.hpp"
#include "families/exponentiated.hpp"
#include "families/generalized_extreme_value.hpp"
#include "families/gumbel.hpp"
#include "families/logistic.hpp"
#include "families/normal.hpp"
#include "families/smallest_extreme_value.hpp"

namespace censorfit::detail {

template <class... Families>
struct FamilyList {};

using BaseFamilies = FamilyList<          //
    SmallestExtremeValue,                 //
    Gumbel,                               //
    Normal,                               //
    Logistic,                             //
    Exponentiated<SmallestExtremeValue>,  //
    Exponentiated<Logistic>,              //
    Exponentiated<Exponential>,           //
    GeneralizedExtremeValue>;

template <class Wanted, class First, class... Rest>
constexpr std::size_t index_of(FamilyList<First, Rest...> /*list*/) {
  if constexpr (std::is_same_v<Wanted, First>) {
    return 0;
  } else {
    return 1 + index_of<Wanted>(FamilyList<Rest...>{});
  }
}

}  // namespace censorfit::detail
