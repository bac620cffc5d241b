#include <atomic>
#include <cstdlib>
#include <vector>

#include "censorfit/execution.hpp"
#include "runtime/require.hpp"
#include "simd/kernels.hpp"

namespace censorfit {

namespace detail {

#ifdef __x86_64__
namespace avx512 {
extern const Kernels kernels;
}
namespace avx2 {
extern const Kernels kernels;
}
namespace sse2 {
extern const Kernels kernels;
}
#else
namespace neon {
extern const Kernels kernels;
}
#endif

namespace {

using Choice = Named<const Kernels*>;

std::vector<Choice> detect() {
#ifdef __x86_64__
  std::vector<Choice> found;
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) {
    if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512cd") &&
        __builtin_cpu_supports("avx512dq")) {
      found.push_back({"avx512", &avx512::kernels});
    }
    found.push_back({"avx2", &avx2::kernels});
  }
  found.push_back({"sse2", &sse2::kernels});
  return found;
#else
  return {{"neon", &neon::kernels}};
#endif
}

const std::vector<Choice>& supported() {
  static const std::vector<Choice> choices = detect();
  return choices;
}

std::atomic<const Choice*> chosen{nullptr};

const Choice& active() {
  if (const Choice* choice = chosen) return *choice;
  const char* name = std::getenv("CENSORFIT_SIMD");  // NOLINT(concurrency-mt-unsafe)
  const bool named = name != nullptr && *name != '\0';
  const Choice& first = named ? find_named("CENSORFIT_SIMD", name, supported()) : supported()[0];
  const Choice* unset = nullptr;
  return chosen.compare_exchange_strong(unset, &first) ? first : *unset;
}

}  // namespace

const Kernels& active_kernels() { return *active().value; }

}  // namespace detail

std::vector<std::string_view> instruction_sets() { return detail::names_in(detail::supported()); }

std::string_view instruction_set() { return detail::active().name; }

void use_instruction_set(std::string_view name) {
  detail::chosen = &detail::find_named("the instruction set", name, detail::supported());
}

}  // namespace censorfit
