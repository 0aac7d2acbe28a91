# shellcheck shell=bash
# Builds Kokkos and KokkosKernels into the user's cache. Debian's binary package has no threads,
# so they come from its source package of Trilinos.

OSIER_CACHE=${OSIER_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/osier}

# Unpacks both libraries into the folder $1, with private apt state that needs no root.
download_kokkos() {
  local work=$1
  mkdir -p "$work"/apt/{lists/partial,cache,parts}
  local private=(
    -o "Dir::Etc::SourceList=$work/apt/sources.list" -o "Dir::Etc::SourceParts=$work/apt/parts"
    -o "Dir::State::Lists=$work/apt/lists" -o "Dir::Cache=$work/apt/cache"
    -o "APT::Sandbox::User=$(id -un)"
  )
  # shellcheck disable=SC2016  # apt expands these
  apt-get indextargets --no-release-info --format 'deb-src $(REPO_URI) $(RELEASE) $(COMPONENT)' \
    'Identifier: Packages' 'Component: main' | sort -u >"$work/apt/sources.list"
  apt-get "${private[@]}" update || true # third-party sources may offer no source packages
  (cd "$work" && apt-get "${private[@]}" source --download-only trilinos) &&
    tar -xf "$work"/trilinos_*.orig.tar.* -C "$work" --strip-components=2 \
      --wildcards '*/packages/kokkos' '*/packages/kokkos-kernels'
}

# Kokkos 3.4 predates three changes in CUDA 13.
adapt_to_cuda_13() {
  local source=$1/kokkos/core/src
  sed -i '/Kokkos_Cuda_Half.hpp/d' "$source/Kokkos_Half.hpp"
  sed -i 's/&cuda_node, 1))/\&cuda_node, nullptr, 1))/' "$source/Cuda/Kokkos_Cuda_Graph_Impl.hpp"
  sed -i '/cudaMemPrefetchAsync/s/space.cuda_device(),/(cudaMemLocation{cudaMemLocationTypeDevice, space.cuda_device()}), 0,/' \
    "$source/Cuda/Kokkos_CudaSpace.cpp"
}

build_kokkos() {
  local backend=$1 work=$2 prefix=$3
  local common=(-G Ninja -DCMAKE_BUILD_TYPE=Release -DCMAKE_CXX_STANDARD=17
    -DCMAKE_CXX_EXTENSIONS=OFF -DCMAKE_POSITION_INDEPENDENT_CODE=ON "-DCMAKE_INSTALL_PREFIX=$prefix")
  local core=(-DKokkos_ENABLE_OPENMP=ON) kernels=(-DKokkosKernels_ADD_DEFAULT_ETI=OFF)
  if [[ $backend == serial ]]; then
    core=(-DKokkos_ENABLE_SERIAL=ON)
  elif [[ $backend == cuda ]]; then
    if nvcc --version | grep -q 'release 1[3-9]'; then adapt_to_cuda_13 "$work"; fi
    common+=("-DCMAKE_CXX_COMPILER=$work/kokkos/bin/nvcc_wrapper" -DCMAKE_CXX_FLAGS=-arch=sm_80)
    core=(-DKokkos_ENABLE_SERIAL=ON -DKokkos_ENABLE_CUDA=ON -DKokkos_ENABLE_CUDA_LAMBDA=ON
      -DKokkos_ENABLE_CUDA_CONSTEXPR=ON -DKokkos_ARCH_AMPERE80=ON)
    kernels+=(-DKokkosKernels_ENABLE_TPL_CUBLAS=OFF -DKokkosKernels_ENABLE_TPL_CUSPARSE=OFF)
  fi
  cmake -S "$work/kokkos" -B "$work/core" "${common[@]}" "${core[@]}" &&
    cmake --build "$work/core" --target install -j "$(nproc)" &&
    cmake -S "$work/kokkos-kernels" -B "$work/kernels" "${common[@]}" "${kernels[@]}" \
      "-DCMAKE_PREFIX_PATH=$prefix" &&
    cmake --build "$work/kernels" --target install -j "$(nproc)"
}

# Builds a Kokkos for the back end $1 (serial, openmp or cuda), unless it is there. CMake looks for
# it in the same place.
provide_kokkos() {
  local backend=$1
  local prefix=$OSIER_CACHE/kokkos-$backend
  if [[ ! -e $prefix/complete ]]; then
    local work=$prefix.work log=$prefix.log
    say "will build Kokkos ($backend) into $prefix: a 166 MB download and a few minutes, once."
    rm -rf "$work" "$prefix"
    mkdir -p "$work"
    if ! { download_kokkos "$work" && build_kokkos "$backend" "$work" "$prefix"; } >"$log" 2>&1; then
      tail -n 15 "$log" >&2
      say "could not build Kokkos from the Debian source package trilinos; see $log."
      say "to use your own Kokkos and KokkosKernels, put their prefix on CMAKE_PREFIX_PATH."
      exit 1
    fi
    rm -rf "$work"
    touch "$prefix/complete"
  fi
}

# Whether the user has pointed CMake at a Kokkos.
has_own_kokkos() {
  local prefix prefixes
  [[ -n ${Kokkos_ROOT:-} ]] && return 0
  IFS=: read -ra prefixes <<<"${CMAKE_PREFIX_PATH:-}"
  for prefix in "${prefixes[@]}"; do
    compgen -G "$prefix/lib*/cmake/Kokkos/KokkosConfig.cmake" >/dev/null && return 0
  done
  return 1
}
