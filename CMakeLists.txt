cmake_minimum_required(VERSION 3.18...4.0)
project(orthoset LANGUAGES CXX)

option(ORTHOSET_STRICT "Treat warnings as errors" OFF)
option(ORTHOSET_SANITIZE "Build with AddressSanitizer and UBSan" OFF)

find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module NumPy)
find_package(nanobind CONFIG REQUIRED)
find_package(Threads REQUIRED)

nanobind_add_module(_kernel NOMINSIZE NB_SUPPRESS_WARNINGS
    kernel/python/building.cpp
    kernel/python/encoding.cpp
    kernel/python/graphs.cpp
    kernel/python/module.cpp
    kernel/python/rules.cpp
    kernel/python/searching.cpp
    kernel/python/selections.cpp
    kernel/search/avx2.cpp
    kernel/search/avx512.cpp
    kernel/search/portable.cpp)
target_compile_features(_kernel PRIVATE cxx_std_17)
target_include_directories(_kernel PRIVATE kernel)
target_link_libraries(_kernel PRIVATE Python::NumPy Threads::Threads)
target_compile_options(_kernel PRIVATE -Wall -Wextra -Wshadow)
# A fused multiply-add would round scores differently from one processor to the next.
target_compile_options(_kernel PRIVATE -ffp-contract=off)

# Many Intel processors run a loop at a fraction of its speed if a jump in it crosses a 32-byte boundary.
include(CheckCXXCompilerFlag)
check_cxx_compiler_flag(-Wa,-mbranches-within-32B-boundaries ORTHOSET_ALIGNS_JUMPS)
if(ORTHOSET_ALIGNS_JUMPS)
    target_compile_options(_kernel PRIVATE -Wa,-mbranches-within-32B-boundaries)
endif()

if(ORTHOSET_STRICT)
    target_compile_options(_kernel PRIVATE -Werror)
endif()
if(ORTHOSET_SANITIZE)
    set(sanitizers -fsanitize=address,undefined -fno-sanitize-recover=all)
    target_compile_options(_kernel PRIVATE ${sanitizers} -O1 -g1)
    target_link_options(_kernel PRIVATE ${sanitizers})
    # With the sanitizers, these take longer to optimise than their tests gain by it.
    file(GLOB unoptimised kernel/python/*.cpp kernel/search/portable.cpp)
    set_source_files_properties(${unoptimised} PROPERTIES COMPILE_OPTIONS -O0)
endif()

install(TARGETS _kernel LIBRARY DESTINATION orthoset)
