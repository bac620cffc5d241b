cmake_minimum_required(VERSION 3.21)
file(STRINGS pyproject.toml version_line REGEX "^version = ")
string(REGEX MATCH "[0-9]+\\.[0-9]+\\.[0-9]+" version "${version_line}")
project(censorfit VERSION ${version} LANGUAGES CXX)

option(CENSORFIT_PYTHON "Build the Python module" OFF)
option(CENSORFIT_TESTS "Build the C++ tests (needs doctest)" OFF)
option(CENSORFIT_UNITY "Compile the core as one file, which makes a full build faster" ON)
option(CENSORFIT_WERROR "Treat warnings as errors" OFF)

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES AND PROJECT_IS_TOP_LEVEL)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)

if(CENSORFIT_PYTHON)
  find_package(Python REQUIRED COMPONENTS Interpreter Development.Module)
  find_package(pybind11 CONFIG REQUIRED)
endif()
find_package(Threads REQUIRED)
include(cpp/cmake/xsimd.cmake)

add_library(censorfit_settings INTERFACE)
target_include_directories(censorfit_settings INTERFACE cpp/include cpp/src)
target_link_libraries(censorfit_settings INTERFACE Threads::Threads)
target_compile_options(censorfit_settings INTERFACE
  -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wno-psabi -fno-math-errno
  $<$<BOOL:${CENSORFIT_WERROR}>:-Werror>)

# The kernels, once for each instruction set. simd/dispatch.cpp chooses among them at run time.
function(censorfit_kernels name bits arch)
  add_library(censorfit_${name} OBJECT cpp/src/simd/kernels.cpp)
  target_link_libraries(censorfit_${name} PRIVATE censorfit_settings xsimd)
  target_compile_definitions(censorfit_${name} PRIVATE CENSORFIT_ISA=${name} "CENSORFIT_ARCH=${arch}")
  target_compile_options(censorfit_${name} PRIVATE -ffp-contract=fast ${ARGN})
  # Left alone, GCC copies and clears jets of vectors in small pieces or by string instructions.
  if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION VERSION_GREATER_EQUAL 12
     AND bits GREATER 128)
    target_compile_options(censorfit_${name} PRIVATE
      -fno-tree-loop-distribute-patterns -mmove-max=${bits} -mstore-max=${bits})
  endif()
  set(objects ${objects} $<TARGET_OBJECTS:censorfit_${name}> PARENT_SCOPE)
endfunction()

file(GLOB_RECURSE sources CONFIGURE_DEPENDS cpp/src/*.cpp)
list(FILTER sources EXCLUDE REGEX "simd/kernels\\.cpp$")
add_library(censorfit_core OBJECT ${sources})
target_link_libraries(censorfit_core PRIVATE censorfit_settings)
set_target_properties(censorfit_core PROPERTIES UNITY_BUILD ${CENSORFIT_UNITY} UNITY_BUILD_BATCH_SIZE 0)

# The linker keeps the first copy of an inline function, so the most portable objects go first.
set(objects $<TARGET_OBJECTS:censorfit_core>)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "^(x86_64|AMD64|amd64)$")
  censorfit_kernels(sse2 128 xsimd::sse2)
  censorfit_kernels(avx2 256 "xsimd::fma3<xsimd::avx2>" -mavx2 -mfma)
  # GCC 12 warns about its own AVX-512 header (GCC bug 105593).
  censorfit_kernels(avx512 512 xsimd::avx512dq -mavx512f -mavx512cd -mavx512dq -mfma
                    -Wno-uninitialized $<$<CXX_COMPILER_ID:GNU>:-Wno-maybe-uninitialized>)
elseif(CMAKE_SYSTEM_PROCESSOR MATCHES "^(aarch64|arm64)$")
  censorfit_kernels(neon 128 xsimd::neon64)
else()
  message(FATAL_ERROR "censorfit runs on x86-64 and aarch64, not on ${CMAKE_SYSTEM_PROCESSOR}")
endif()
add_library(censorfit_internal STATIC ${objects})
set_target_properties(censorfit_internal PROPERTIES LINKER_LANGUAGE CXX)
target_link_libraries(censorfit_internal PUBLIC censorfit_settings)

add_library(censorfit SHARED ${objects})
add_library(censorfit::censorfit ALIAS censorfit)
target_link_libraries(censorfit PRIVATE Threads::Threads)
target_compile_features(censorfit INTERFACE cxx_std_20)
target_include_directories(censorfit INTERFACE
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/cpp/include> $<INSTALL_INTERFACE:include>)

include(CMakePackageConfigHelpers)
write_basic_package_version_file(censorfitConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(TARGETS censorfit EXPORT censorfit LIBRARY DESTINATION lib)
install(DIRECTORY cpp/include/ DESTINATION include)
install(EXPORT censorfit NAMESPACE censorfit:: FILE censorfitConfig.cmake DESTINATION lib/cmake/censorfit)
install(FILES ${PROJECT_BINARY_DIR}/censorfitConfigVersion.cmake DESTINATION lib/cmake/censorfit)

if(CENSORFIT_PYTHON)
  # The module uses internals that the shared library hides, so it holds its own copy of the core.
  file(GLOB bindings CONFIGURE_DEPENDS cpp/bindings/*.cpp)
  add_library(censorfit_bindings OBJECT ${bindings})
  target_link_libraries(censorfit_bindings PRIVATE censorfit_settings pybind11::module)
  target_compile_options(censorfit_bindings PRIVATE $<$<CONFIG:Release>:-O1>)
  target_compile_definitions(censorfit_bindings PRIVATE CENSORFIT_VERSION="${PROJECT_VERSION}")
  # Most of each file's compile time goes into pybind11, so they are compiled as one.
  set_target_properties(censorfit_bindings PROPERTIES UNITY_BUILD ON)
  python_add_library(_core MODULE WITH_SOABI $<TARGET_OBJECTS:censorfit_bindings> ${objects})
  target_link_libraries(_core PRIVATE Threads::Threads)
  install(TARGETS _core DESTINATION .)
endif()

if(CENSORFIT_TESTS)
  enable_testing()
  add_subdirectory(cpp/tests)
endif()
