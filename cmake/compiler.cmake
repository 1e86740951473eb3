set(MACHSTEM_ARCH native CACHE STRING "Value of -march, which sets the SIMD width")
set(MACHSTEM_ARCH_FLAGS -march=${MACHSTEM_ARCH})
set(MACHSTEM_WARNINGS -Wall -Wextra -Wshadow -Wno-psabi)
string(REPLACE "-O3" "-O2" CMAKE_CXX_FLAGS_RELEASE "${CMAKE_CXX_FLAGS_RELEASE}")
