#include <array>
#include <atomic>
#include <cstddef>
#include <cstdlib>
#include <span>
#include <string_view>
#include <vector>

#include "censorfit/execution.hpp"
#include "dispatch/kernels.hpp"
#include "runtime/require.hpp"

#if defined(__x86_64__) || defined(_M_X64)
#define CENSORFIT_X86
#ifndef __GNUC__
#include <immintrin.h>
#include <intrin.h>
#endif
#endif

namespace censorfit {

namespace detail {

#ifdef CENSORFIT_X86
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

#ifdef CENSORFIT_X86
constexpr auto built = std::to_array<Choice>(
    {{"avx512", &avx512::kernels}, {"avx2", &avx2::kernels}, {"sse2", &sse2::kernels}});

/// How many of those this CPU and its system can run.
std::size_t detect() {
#ifdef __GNUC__
  const bool wide = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
  const bool widest = __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512cd") &&
                      __builtin_cpu_supports("avx512dq");
#else
  const auto has = [](int leaf, std::size_t word, int bits) {
    std::array<int, 4> words{};
    __cpuidex(words.data(), leaf, 0);
    return (words[word] & bits) == bits;
  };
  const auto saves = [](unsigned registers) { return (_xgetbv(0) & registers) == registers; };
  const bool wide = has(1, 2, 1 << 12 | 1 << 27) && saves(0x6) && has(7, 1, 1 << 5);
  // MSVC may use the BW and VL extensions as well.
  const bool widest = wide && saves(0xe6) && has(7, 1, static_cast<int>(0xd0030000));
#endif
  return wide ? (widest ? 3 : 2) : 1;
}
#else
constexpr auto built = std::to_array<Choice>({{"neon", &neon::kernels}});

std::size_t detect() { return 1; }
#endif

std::span<const Choice> supported() { return std::span(built).last(detect()); }

std::atomic<const Choice*> choice_in_use{nullptr};
thread_local const Choice* chosen_here = nullptr;

const Choice& active() {
  if (chosen_here != nullptr) return *chosen_here;
  if (const Choice* choice = choice_in_use) return *choice;
  const char* name = std::getenv("CENSORFIT_SIMD");  // NOLINT(concurrency-mt-unsafe)
  const bool named = name != nullptr && *name != '\0';
  const Choice& first = named ? find_named("CENSORFIT_SIMD", name, supported()) : supported()[0];
  const Choice* unset = nullptr;
  return choice_in_use.compare_exchange_strong(unset, &first) ? first : *unset;
}

}  // namespace

const Kernels& active_kernels() { return *active().value; }

}  // namespace detail

std::vector<std::string_view> instruction_sets() { return detail::names_in(detail::supported()); }

std::string_view instruction_set() { return detail::active().name; }

void use_instruction_set(std::string_view name) {
  detail::choice_in_use = &detail::find_named("the instruction set", name, detail::supported());
}

InstructionSetScope::InstructionSetScope(std::string_view name) : outer_(detail::chosen_here) {
  detail::chosen_here = &detail::find_named("the instruction set", name, detail::supported());
}

InstructionSetScope::~InstructionSetScope() {
  detail::chosen_here = static_cast<const detail::Choice*>(outer_);
}

}  // namespace censorfit
