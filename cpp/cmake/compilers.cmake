# Which compilers and processors will do, and the flags for each.

set(oldest_GNU 12)
set(oldest_Clang 16)
set(oldest_AppleClang 16)
set(oldest_MSVC 19.38)
set(oldest ${oldest_${CMAKE_CXX_COMPILER_ID}})
if(oldest AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS oldest)
  message(FATAL_ERROR
    "censorfit needs ${CMAKE_CXX_COMPILER_ID} ${oldest} or later, not ${CMAKE_CXX_COMPILER_VERSION}")
endif()

# The compiler knows its target; CMAKE_SYSTEM_PROCESSOR is often the host's.
include(CheckCXXSourceCompiles)
function(censorfit_compiles_if condition result)
  set(CMAKE_TRY_COMPILE_TARGET_TYPE STATIC_LIBRARY)
  check_cxx_source_compiles("#if !(${condition})\n#error\n#endif\nint main() {}" ${result})
endfunction()
censorfit_compiles_if("defined(__x86_64__) || defined(_M_X64)" censorfit_targets_x86)
if(NOT censorfit_targets_x86)
  censorfit_compiles_if("defined(__aarch64__) || defined(_M_ARM64)" censorfit_targets_arm)
  if(NOT censorfit_targets_arm)
    message(FATAL_ERROR "censorfit builds for x86-64 or for aarch64, one at a time")
  endif()
endif()

if(MSVC)
  set(censorfit_flags /W3 /permissive- /utf-8 /bigobj /EHsc /DNOMINMAX /D_CRT_SECURE_NO_WARNINGS
      $<$<BOOL:${CENSORFIT_WERROR}>:/WX>)
  set(censorfit_kernel_flags /fp:contract)
  set(censorfit_avx2_flags /arch:AVX2)
  set(censorfit_avx512_flags /arch:AVX512)
  return()
endif()

set(censorfit_flags -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wno-psabi -fno-math-errno
    $<$<BOOL:${CENSORFIT_WERROR}>:-Werror>)
set(censorfit_kernel_flags -ffp-contract=fast)
set(censorfit_avx2_flags -mavx2 -mfma)
set(censorfit_avx512_flags -mavx512f -mavx512cd -mavx512dq -mfma)
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  # Lets the library inline the functions that it exports.
  list(APPEND censorfit_flags -fno-semantic-interposition)
  # Left alone, GCC copies and clears jets of vectors in small pieces or by string instructions.
  list(APPEND censorfit_avx2_flags -fno-tree-loop-distribute-patterns -mmove-max=256 -mstore-max=256)
  list(APPEND censorfit_avx512_flags -fno-tree-loop-distribute-patterns -mmove-max=512 -mstore-max=512)
  # GCC 12 warns about its own AVX-512 header (GCC bug 105593).
  list(APPEND censorfit_avx512_flags -Wno-uninitialized -Wno-maybe-uninitialized)
  if(MINGW)
    # GCC does not align the Windows stack for wide vectors (GCC bug 54412).
    list(APPEND censorfit_kernel_flags -Wa,-muse-unaligned-vector-move)
  endif()
else()
  # Clang 19 warns about a call inside std::stable_sort of libstdc++ 12.
  list(APPEND censorfit_flags -Wno-deprecated-declarations)
endif()
