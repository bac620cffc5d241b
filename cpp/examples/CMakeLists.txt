# A project of its own that uses an installed censorfit. docs/embedding.md has the commands.
cmake_minimum_required(VERSION 3.21)
project(censorfit_examples C CXX)

find_package(censorfit 0.1 REQUIRED)
enable_testing()

add_executable(life_test_cpp life_test.cpp)
add_executable(life_test_c life_test.c)
add_executable(decision decision.cpp)
foreach(example life_test_cpp life_test_c decision)
  target_link_libraries(${example} PRIVATE censorfit::censorfit)
  add_test(NAME ${example} COMMAND ${example})
endforeach()
