file(GLOB_RECURSE sources CONFIGURE_DEPENDS */*.cpp)
add_library(machstem SHARED ${sources})
add_library(machstem::machstem ALIAS machstem)
# Templates and layouts in the headers tie a program to the release that it was compiled with.
set_target_properties(machstem PROPERTIES SOVERSION ${PROJECT_VERSION})

target_compile_features(machstem PUBLIC cxx_std_20)
target_include_directories(machstem PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}>)
target_include_directories(machstem SYSTEM
  PUBLIC $<BUILD_INTERFACE:${XSIMD_INCLUDE_DIR}>
  PRIVATE ${METIS_INCLUDE_DIR} ${HDF5_C_INCLUDE_DIRS})
# The SIMD width is part of the interface, so programs that use the library get the same -march.
target_compile_options(machstem
  PUBLIC ${MACHSTEM_ARCH_FLAGS} ${MACHSTEM_TUNING}
  PRIVATE ${MACHSTEM_WARNINGS} -fno-math-errno -fno-semantic-interposition)
# Calls within the library then skip the dynamic linker's table.
target_link_options(machstem PRIVATE $<$<PLATFORM_ID:Linux>:LINKER:-Bsymbolic-functions>)
if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  # Inside a project that names no build type; unoptimised, the kernels are of no use.
  target_compile_options(machstem PRIVATE -O2 -DNDEBUG)
endif()
target_precompile_headers(machstem PRIVATE ${MACHSTEM_COMMON_HEADERS})
target_link_libraries(machstem
  PUBLIC MPI::MPI_CXX fmt::fmt
  PRIVATE CLI11::CLI11 Eigen3::Eigen nlohmann_json::nlohmann_json tomlplusplus::tomlplusplus
          PkgConfig::MUPARSER PkgConfig::PETSC ${VTK_LIBRARIES} ${HDF5_C_LIBRARIES}
          ${METIS_LIBRARY})

add_executable(machstem_program main.cpp)
set_target_properties(machstem_program PROPERTIES
  OUTPUT_NAME machstem RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_link_libraries(machstem_program PRIVATE machstem)
