#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <memory>
#include <new>
#include <optional>
#include <span>
#include <string_view>

#include "censorfit/censorfit.h"
#include "censorfit/estimator.hpp"
#include "math/scalar.hpp"
#include "runtime/require.hpp"

// A handle is the address of an Estimator, which lets Python hand its own to compiled callers.
namespace {

using censorfit::Estimator;
using censorfit::Scheme;
using censorfit::detail::reject;

static_assert(CENSORFIT_NUMERICAL_FAILURE ==
              static_cast<int>(censorfit::Status::numerical_failure));

thread_local std::array<char, 512> last_error{};

int fail(censorfit_status status, std::string_view message) noexcept {
  const std::size_t length = std::min(message.size(), last_error.size() - 1);
  *std::copy_n(message.begin(), length, last_error.begin()) = '\0';
  return status;
}

template <class Action>
int guarded(Action action) noexcept {
  try {
    return action();
  } catch (const std::bad_alloc&) {
    return fail(CENSORFIT_OUT_OF_MEMORY, "out of memory");
  } catch (const std::exception& error) {
    return fail(CENSORFIT_BAD_ARGUMENT, error.what());
  }
}

template <class T>
T* non_null(std::string_view name, T* pointer) {
  if (pointer == nullptr) reject(name, " must not be a null pointer");
  return pointer;
}

template <class T>
std::span<const T> array_of(std::string_view name, const T* values, std::size_t count) {
  if (count > Scheme::max_observed)
    reject("count must be at most ", Scheme::max_observed, ", got ", count);
  return {non_null(name, values), count};
}

template <class MakeScheme>
int prepare(const char* family, const char* method, const double* known, censorfit_estimator** out,
            MakeScheme make_scheme) noexcept {
  return guarded([&] {
    *non_null("out", out) = nullptr;
    const auto given = [&](std::size_t i) {
      return known == nullptr || std::isnan(known[i]) ? std::nullopt : std::optional(known[i]);
    };
    auto estimator = std::make_unique<Estimator>(
        censorfit::Family(non_null("family", family), given(0)), make_scheme(),
        censorfit::method_named(non_null("method", method)), censorfit::Known{given(1), given(2)});
    *out = reinterpret_cast<censorfit_estimator*>(estimator.release());
    return CENSORFIT_OK;
  });
}

}  // namespace

int censorfit_prepare_multiply(const char* family, const char* method, const double* known,
                               const int64_t* ranks, size_t count, int64_t n,
                               censorfit_estimator** out) {
  return prepare(family, method, known, out,
                 [&] { return Scheme::multiply(array_of("ranks", ranks, count), n); });
}

int censorfit_prepare_progressive(const char* family, const char* method, const double* known,
                                  const int64_t* removed, size_t count, censorfit_estimator** out) {
  return prepare(family, method, known, out,
                 [&] { return Scheme::progressive(array_of("removed", removed, count)); });
}

int censorfit_estimate(const censorfit_estimator* estimator, const double* x, size_t count,
                       double* out) {
  return guarded([&] {
    std::fill_n(non_null("out", out), 3, censorfit::detail::not_a_number);
    const auto* prepared = reinterpret_cast<const Estimator*>(non_null("estimator", estimator));
    const censorfit::Estimate estimate = prepared->estimate(array_of("x", x, count));
    std::ranges::copy(std::array{estimate.shape, estimate.loc, estimate.scale}, out);
    return static_cast<int>(estimate.status);
  });
}

void censorfit_release(censorfit_estimator* estimator) {
  delete reinterpret_cast<Estimator*>(estimator);
}

const char* censorfit_last_error(void) { return last_error.data(); }
