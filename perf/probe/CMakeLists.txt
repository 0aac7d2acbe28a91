add_library(iteration_probe MODULE iteration_probe.cpp)
target_link_libraries(iteration_probe PRIVATE osier_flags MPI::MPI_CXX)
set_target_properties(iteration_probe PROPERTIES
  PREFIX "" LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin CXX_VISIBILITY_PRESET default)
