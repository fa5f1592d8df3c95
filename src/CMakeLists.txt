add_library(massprop STATIC)
add_library(massprop::massprop ALIAS massprop)
massprop_configure(massprop)
foreach(layer core inertia section mesh integrate solid)
  massprop_add_folder(massprop ${layer})
endforeach()
set(bulk_readers "/read/(text/(scanner|source|xml)|mesh/(stl_[a-z]+|obj|ply|off|arrays|polygons|geometry_builder))\\.cpp$")
massprop_add_folder(massprop read INCLUDE REGEX ${bulk_readers})

# The other readers and the three top layers have no inner loops.
add_library(massprop_top OBJECT)
massprop_configure(massprop_top COLD)
massprop_add_folder(massprop_top read EXCLUDE REGEX ${bulk_readers})
foreach(layer load analysis write)
  massprop_add_folder(massprop_top ${layer})
endforeach()
target_sources(massprop PRIVATE $<TARGET_OBJECTS:massprop_top>)
target_include_directories(massprop PUBLIC $<BUILD_INTERFACE:${massprop_SOURCE_DIR}/include>)
target_include_directories(massprop_top SYSTEM PRIVATE ${MASSPROP_assimp_INCLUDE} ${MASSPROP_zip_INCLUDE})
target_compile_definitions(massprop_top PRIVATE MASSPROP_ASSIMP_SONAME="${massprop_assimp_soname}"
                           MASSPROP_LIBZIP_SONAME="${massprop_zip_soname}")
target_link_libraries(massprop PUBLIC Eigen3::Eigen
                      PRIVATE TBB::tbb fmt::fmt ${massprop_yaml} pugixml::pugixml Threads::Threads ${CMAKE_DL_LIBS})

# Each kernel is its own unit, for its own instruction set; the one to use is chosen at run time.
set_source_files_properties(integrate/kernel_portable.cpp integrate/kernel_avx2.cpp integrate/kernel_avx512.cpp
                            PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON COMPILE_OPTIONS -O3)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  set_source_files_properties(integrate/kernel_avx2.cpp PROPERTIES COMPILE_OPTIONS "-O3;-mavx2;-mfma;-ffp-contract=fast")
  set_source_files_properties(integrate/kernel_avx512.cpp
                              PROPERTIES COMPILE_OPTIONS "-O3;-mavx512f;-mfma;-ffp-contract=fast")
endif()

file(GLOB report_files CONFIGURE_DEPENDS write/report/*)
add_custom_command(
  OUTPUT assets/report_assets.hpp
  COMMAND ${CMAKE_COMMAND} -DFOLDER=${CMAKE_CURRENT_SOURCE_DIR}/write/report -DOUTPUT=assets/report_assets.hpp
          -P ${massprop_SOURCE_DIR}/cmake/embed.cmake
  DEPENDS ${report_files} ${massprop_SOURCE_DIR}/cmake/embed.cmake VERBATIM)
target_sources(massprop_top PRIVATE assets/report_assets.hpp)
target_include_directories(massprop_top SYSTEM PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/assets)

# Open CASCADE stays in a program of its own, which only STEP input starts.
if(massprop_occt)
  add_executable(massprop_step)
  massprop_configure(massprop_step)
  massprop_add_folder(massprop_step step)
  target_include_directories(massprop_step SYSTEM PRIVATE ${MASSPROP_OCCT_INCLUDE})
  target_link_libraries(massprop_step PRIVATE ${massprop_occt} TBB::tbb Threads::Threads)
  set_target_properties(massprop_step PROPERTIES OUTPUT_NAME massprop-step RUNTIME_OUTPUT_DIRECTORY ${massprop_BINARY_DIR})
endif()
