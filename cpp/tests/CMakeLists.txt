find_package(doctest REQUIRED)

file(GLOB tests CONFIGURE_DEPENDS *.cpp)
add_executable(censorfit_tests ${tests})
target_link_libraries(censorfit_tests PRIVATE censorfit_internal doctest::doctest)
target_compile_options(censorfit_tests PRIVATE $<$<NOT:$<BOOL:${MSVC}>>:-O0>)
# doctest's implementation must be compiled apart from the tests.
set_source_files_properties(main.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
set_target_properties(censorfit_tests PROPERTIES UNITY_BUILD ${CENSORFIT_UNITY})
add_test(NAME censorfit_tests COMMAND censorfit_tests)
