// Hints that compilers spell differently. None changes a result.
#pragma once

#ifdef __GNUC__
#define CENSORFIT_FLATTEN [[gnu::flatten]]
#define CENSORFIT_NOINLINE [[gnu::noinline]]
#define CENSORFIT_UNROLL_TWICE _Pragma("GCC unroll 2")
#define CENSORFIT_PREFETCH(address) __builtin_prefetch(address, 0, 2)
#else
#define CENSORFIT_FLATTEN
#define CENSORFIT_NOINLINE __declspec(noinline)
#define CENSORFIT_UNROLL_TWICE
#define CENSORFIT_PREFETCH(address) static_cast<void>(address)
#endif
