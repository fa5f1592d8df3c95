# The settings that all of the project's own targets share. COLD code is optimised for a quick build.
function(massprop_configure target)
  target_compile_features(${target} PUBLIC cxx_std_20)
  set_target_properties(${target} PROPERTIES CXX_EXTENSIONS OFF POSITION_INDEPENDENT_CODE ON CXX_SCAN_FOR_MODULES OFF
                        CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)
  target_include_directories(${target} PRIVATE ${massprop_SOURCE_DIR}/include ${massprop_SOURCE_DIR}/src)
  target_link_libraries(${target} PRIVATE $<BUILD_INTERFACE:massprop_headers>)
  target_compile_definitions(${target} PRIVATE MASSPROP_VERSION="${massprop_VERSION}")
  # Without contraction, two triangles that share an edge compute the same bits for it.
  target_compile_options(${target} PRIVATE -ffp-contract=off -fno-math-errno -Wall -Wextra -Wshadow -Wconversion
                         $<$<BOOL:${MASSPROP_WERROR}>:-Werror>)
  target_compile_options(${target} PRIVATE $<$<CONFIG:Release>:$<IF:$<STREQUAL:${ARGN},COLD>,-O1,-O2>>)
  if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
    # GCC 12 raises these inside std::string, for sound code.
    target_compile_options(${target} PRIVATE -Wno-restrict -Wno-stringop-overflow -Wno-array-bounds)
  endif()
  if(CMAKE_CXX_COMPILER_ID STREQUAL Clang)
    # Clang 19 raises this inside GCC 12's std::stable_sort.
    target_compile_options(${target} PRIVATE -Wno-deprecated-declarations)
  endif()
  if(MASSPROP_SANITIZE OR MASSPROP_FUZZ)
    set(sanitizers -fsanitize=address,undefined -fno-sanitize-recover=undefined)
    target_compile_definitions(${target} PRIVATE MASSPROP_SANITIZE _GLIBCXX_ASSERTIONS
                               $<$<BOOL:${MASSPROP_FUZZ}>:MASSPROP_FUZZ>)
    target_compile_options(${target} PRIVATE ${sanitizers} -O1 -g1 -fno-omit-frame-pointer
                           $<$<BOOL:${MASSPROP_FUZZ}>:-fsanitize=fuzzer-no-link>)
    target_link_options(${target} PUBLIC ${sanitizers})
  endif()
endfunction()

add_library(massprop_headers INTERFACE)
target_link_libraries(massprop_headers INTERFACE Eigen3::Eigen fmt::fmt nlohmann_json::nlohmann_json
                      FastFloat::fast_float pugixml::pugixml)

# Adds the C++ files in and below a folder to a target, as one unit of a unity build. The further arguments INCLUDE or
# EXCLUDE, REGEX and a pattern choose among the files.
function(massprop_add_folder target folder)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${CMAKE_CURRENT_SOURCE_DIR}/${folder}/*.cpp)
  if(ARGN)
    list(FILTER sources ${ARGN})
  endif()
  set(unit ${folder})
  if(MASSPROP_JOIN_LAYERS AND target MATCHES "^massprop(_top)?$")
    set(unit layers)
  endif()
  target_sources(${target} PRIVATE ${sources})
  set_source_files_properties(${sources} PROPERTIES UNITY_GROUP ${unit})
  set_target_properties(${target} PROPERTIES UNITY_BUILD ${MASSPROP_UNITY} UNITY_BUILD_MODE GROUP)
endfunction()
