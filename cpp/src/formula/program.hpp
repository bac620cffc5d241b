// A formula as straight-line code, and the interpreter that runs it on scalars or on lanes.
#pragma once

#include <cstddef>
#include <cstdint>

#include "math/gamma.hpp"
#include "math/log_exp.hpp"
#include "math/normal.hpp"

namespace censorfit::detail {

inline constexpr std::size_t max_shapes = 3;

enum class Op : std::uint8_t {
  // In graphs only.
  input,
  sum,
  product,
  // In programs only. k is the instruction's constant.
  constant,
  offset,      ///< a + k
  scale,       ///< k a
  add_scaled,  ///< a + k b
  multiply,
  invert,
  // In both.
  exp,
  expm1,
  log,
  log_abs,
  log1p,
  softplus,     ///< ln(1 + e^a)
  complement,   ///< ln(1 - e^a), where b = ln(-a) takes over once a underflows
  log1p_over,   ///< ln(1 + a b)/b
  log1p_ratio,  ///< Derivative number k of ln(1 + a)/a
  normal,       ///< Derivative number k of ln Phi(a)
  log_gamma,    ///< Derivative number k of ln Gamma(a)
  gamma_lower,  ///< Derivative number k in b of ln P(b, a)
  gamma_upper,
  library,  ///< LibraryFunction number k
};

/// Functions that are rare enough to be left to the C library.
enum class LibraryFunction : std::uint8_t { sin, cos, atan, asin, sinh, cosh, tanh, asinh };

struct Instruction {
  Op op;
  std::uint8_t out;
  std::uint8_t a;
  std::uint8_t b;
  double k;
};

/// Register 0 holds z, and the next ones the shapes.
struct Program {
  static constexpr std::size_t registers = 192;
  static constexpr std::size_t most_outputs = 15;

  const Instruction* code;
  std::size_t prelude;  ///< The first instructions, which do not depend on z.
  std::size_t size;
  std::uint8_t output[most_outputs];
};

double call_library(LibraryFunction function, double x);

/// f(x) where x lies above `floor`, `at_floor` there, and NaN elsewhere. The fast functions on
/// lanes do not promise that by themselves.
template <class V>
V within_domain(const V& x, double floor, double at_floor, const V& f) {
  return select(x > floor, f, select(x >= floor, V(at_floor), V(not_a_number)));
}

template <class V>
V checked_log1p(const V& x) {
  return within_domain(x, -1, -infinity, select(x < infinity, log1p(x), x));
}

template <class V>
V log1p_ratio(const V& t, int order) {
  // The closed forms cancel for small t.
  const V zeroth = checked_log1p(t) / t;
  if (order == 0) return select(abs(t) < 1e-17, V(1.0), zeroth);
  const V slope = 1.0 / (1.0 + t);
  const V second_series = horner(-t, 2. / 3, 6. / 4, 12. / 5, 20. / 6, 30. / 7, 42. / 8, 56. / 9,
                                 72. / 10, 90. / 11, 110. / 12);
  const auto small = abs(t) < 0.03;
  const V first = select(small, -0.5 * (square(slope) + t * second_series), (slope - zeroth) / t);
  return order == 1 ? first : select(small, second_series, -(square(slope) + 2.0 * first) / t);
}

template <std::size_t N, class V>
CENSORFIT_FLATTEN CENSORFIT_NOINLINE void run_gamma(const Instruction& step, const V& a, const V& b,
                                                    V& out) {
  const Jet<V, N> jet = step.op == Op::log_gamma
                            ? log_gamma<N>(a)
                            : IncompleteGamma<V, N>(b, a).log_tail(step.op == Op::gamma_upper);
  out = part_at(jet, static_cast<std::size_t>(step.k));
}

/// The costly operations. Apart from the loop below, they leave its registers alone.
template <class V>
CENSORFIT_FLATTEN CENSORFIT_NOINLINE void run_function(const Instruction& step, const V& a,
                                                       const V& b, V& out) {
  switch (step.op) {
    case Op::exp:
      out = within_domain(a, -infinity, 0, exp(a));
      break;
    case Op::expm1:
      out = within_domain(a, -infinity, -1, exp_pair(a).expm1);
      break;
    case Op::log:
    case Op::log_abs: {
      const V x = step.op == Op::log ? a : abs(a);
      out = within_domain(x, 0, -infinity, log(x));
      break;
    }
    case Op::log1p:
      out = checked_log1p(a);
      break;
    case Op::softplus:
      out = within_domain(a, -infinity, 0, max(a, V(0.0)) + log1p(exp(-abs(a))));
      break;
    case Op::complement:
      out = select(b < negligible_log, b, within_domain(-a, 0, -infinity, log1mexp(a)));
      break;
    case Op::log1p_over:
      out = a * log1p_ratio(a * b, 0);
      break;
    case Op::log1p_ratio:
      out = log1p_ratio(a, static_cast<int>(step.k));
      break;
    case Op::normal:
      out = normal_log_cdf(a)[static_cast<std::size_t>(step.k)];
      break;
    case Op::library:
      out = each_lane(a, [&](double x) {
        return call_library(static_cast<LibraryFunction>(static_cast<int>(step.k)), x);
      });
      break;
    default:
      if (step.k == 0) {
        run_gamma<0>(step, a, b, out);
      } else {
        by_vector(a, b, out, [&](const auto& x, const auto& y, auto& result) {
          run_gamma<1>(step, x, y, result);
        });
      }
  }
}

template <class V>
void run(const Instruction* step, const Instruction* end, V* registers) {
  for (; step != end; ++step) {
    const V& a = registers[step->a];
    const V& b = registers[step->b];
    V& out = registers[step->out];
    switch (step->op) {
      case Op::constant:
        out = V(step->k);
        break;
      case Op::offset:
        out = a + step->k;
        break;
      case Op::scale:
        out = step->k * a;
        break;
      case Op::add_scaled:
        out = a + step->k * b;
        break;
      case Op::multiply:
        out = a * b;
        break;
      case Op::invert:
        out = 1.0 / a;
        break;
      default:
        run_function(*step, a, b, out);
    }
  }
}

}  // namespace censorfit::detail
