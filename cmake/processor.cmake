# Script: writes a hash of the features that FLAG turns on in COMPILER to HEADER, if it is new.
cmake_minimum_required(VERSION 3.22)
execute_process(COMMAND ${COMPILER} ${FLAG} -E -dM -x c++ /dev/null
                OUTPUT_VARIABLE macros COMMAND_ERROR_IS_FATAL ANY)
string(REPLACE "\n" ";" macros "${macros}")
list(SORT macros)
string(MD5 hash "${macros}")
# A macro or a comment would be gone from the preprocessed text that ccache compares.
file(CONFIGURE OUTPUT ${HEADER} CONTENT "static_assert(true, \"processor ${hash}\");\n")
