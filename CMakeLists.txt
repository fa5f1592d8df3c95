cmake_minimum_required(VERSION 3.22)
project(massprop VERSION 0.2.0 LANGUAGES CXX
        DESCRIPTION "Mass properties of meshes, solids, plates, assemblies and sections")

option(MASSPROP_STEP "Build massprop-step, which reads STEP files through Open CASCADE" ON)
option(MASSPROP_TESTS "Build the tests" OFF)
option(MASSPROP_BENCH "Build the benchmark's helpers" OFF)
option(MASSPROP_PYTHON "Build the Python module" OFF)
option(MASSPROP_FUZZ "Build the libFuzzer targets; needs Clang" OFF)
option(MASSPROP_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)
option(MASSPROP_WERROR "Treat compiler warnings as errors" OFF)
option(MASSPROP_UNITY "Compile each layer as one unit, which is several times faster from scratch" ON)

# Each unit instantiates much of Eigen and the standard library anew. Two large units spare a quarter of that work, but
# they keep only two cores busy, and take 4 GB of memory each. With the sanitizers they take far more.
cmake_host_system_information(RESULT massprop_machine QUERY NUMBER_OF_LOGICAL_CORES TOTAL_PHYSICAL_MEMORY)
list(POP_FRONT massprop_machine massprop_cores massprop_megabytes)
set(massprop_few_cores OFF)
if(massprop_cores LESS_EQUAL 2 AND massprop_megabytes GREATER 7500 AND NOT MASSPROP_SANITIZE AND NOT MASSPROP_FUZZ)
  set(massprop_few_cores ON)
endif()
option(MASSPROP_JOIN_LAYERS "Compile the library as two units, which is faster on two cores" ${massprop_few_cores})

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "The kind of build" FORCE)
endif()

include(GNUInstallDirs)
include(cmake/dependencies.cmake)
include(cmake/open_cascade.cmake)
include(cmake/targets.cmake)

add_subdirectory(src)
add_subdirectory(apps)
if(MASSPROP_TESTS OR MASSPROP_FUZZ)
  enable_testing()
  add_subdirectory(tests)
endif()
if(PROJECT_IS_TOP_LEVEL AND NOT SKBUILD)
  include(cmake/install.cmake)
endif()
