# Every library that Osier uses, as an imported target.

set(MPI_CXX_SKIP_MPICXX ON)
find_package(MPI REQUIRED COMPONENTS CXX)

# The Kokkos that scripts/build has made is only a hint, which CMAKE_PREFIX_PATH overrides.
set(OSIER_BACKEND openmp CACHE STRING "Which of the scripts' own Kokkos builds to look for")
if(DEFINED ENV{OSIER_CACHE})
  set(osier_cache $ENV{OSIER_CACHE})
elseif(DEFINED ENV{XDG_CACHE_HOME})
  set(osier_cache $ENV{XDG_CACHE_HOME}/osier)
else()
  set(osier_cache $ENV{HOME}/.cache/osier)
endif()
set(osier_kokkos_hint ${osier_cache}/kokkos-${OSIER_BACKEND})
find_package(Kokkos REQUIRED HINTS ${osier_kokkos_hint})
if(OSIER_BACKEND STREQUAL cuda AND NOT CUDA IN_LIST Kokkos_DEVICES)
  message(FATAL_ERROR "The Kokkos in ${Kokkos_DIR} has no CUDA back end.")
endif()

find_package(HDF5 1.10.7 REQUIRED COMPONENTS C)
find_package(fmt REQUIRED)
find_package(CLI11 REQUIRED)
find_package(nanoflann REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(pugixml REQUIRED)
find_package(tomlplusplus REQUIRED)
find_package(ZLIB REQUIRED)

# For libraries that some distributions ship without a CMake package.
function(osier_find_library name header)
  cmake_parse_arguments(PARSE_ARGV 2 arg "OPTIONAL" "" "LIBRARY;SUBFOLDER")
  find_path(${name}_INCLUDE_DIR ${header} PATH_SUFFIXES ${arg_SUBFOLDER})
  find_library(${name}_LIBRARY NAMES ${arg_LIBRARY})
  if(${name}_INCLUDE_DIR AND ${name}_LIBRARY)
    add_library(osier::${name} UNKNOWN IMPORTED)
    set_target_properties(osier::${name} PROPERTIES
      IMPORTED_LOCATION ${${name}_LIBRARY} INTERFACE_INCLUDE_DIRECTORIES ${${name}_INCLUDE_DIR})
  elseif(arg_OPTIONAL)
    message(STATUS "Building without ${name}")
  else()
    message(FATAL_ERROR "${name} was not found. Install it, or add its prefix to CMAKE_PREFIX_PATH.")
  endif()
endfunction()

osier_find_library(METIS metis.h LIBRARY metis)
osier_find_library(hypre HYPRE.h LIBRARY HYPRE SUBFOLDER hypre)
osier_find_library(muParser muParser.h LIBRARY muparser)
osier_find_library(MUMPS dmumps_c.h LIBRARY dmumps OPTIONAL)
