# Defines the target `xsimd`: an installed copy if there is a recent one, or else the copy that the
# pythran package carries.
find_package(xsimd 14 CONFIG QUIET)
if(NOT xsimd_FOUND)
  if(NOT Python_EXECUTABLE)
    find_package(Python REQUIRED COMPONENTS Interpreter)
  endif()
  execute_process(
    COMMAND "${Python_EXECUTABLE}" -c
            "import importlib.util as u; print(u.find_spec('pythran').submodule_search_locations[0])"
    OUTPUT_VARIABLE pythran_dir OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
  if(NOT EXISTS "${pythran_dir}/xsimd/xsimd.hpp")
    message(FATAL_ERROR "censorfit needs xsimd 14. Install it, or get it with\n"
                        "  ${Python_EXECUTABLE} -m pip install 'pythran==0.19.*'")
  endif()
  # Only the xsimd folder is exposed: an old, partial Boost lies beside it.
  file(COPY "${pythran_dir}/xsimd" DESTINATION "${PROJECT_BINARY_DIR}/third_party")
  add_library(xsimd INTERFACE IMPORTED)
  target_include_directories(xsimd INTERFACE "${PROJECT_BINARY_DIR}/third_party")
endif()
