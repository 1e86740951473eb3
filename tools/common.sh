# shellcheck shell=bash
# Sourced by the scripts beside it. Moves to the top of the checkout.
cd "$(dirname "${BASH_SOURCE[0]}")/.." || exit

# Open MPI needs leave to run as root and to start more ranks than it sees cores.
export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMPI_MCA_rmaps_base_oversubscribe=1

least() { printf '%s\n' "$@" | sort -n | sed -n 1p; }

# Hardware threads that this process may use, within a container's quota.
usable_threads() {
  local count quota period
  count=$(env -u OMP_NUM_THREADS -u OMP_THREAD_LIMIT nproc)
  if read -r quota period 2>/dev/null </sys/fs/cgroup/cpu.max && [[ $quota != max ]]; then
    count=$(least "$count" $(((quota + period - 1) / period)))
  fi
  echo "$count"
}

physical_cores() {
  least "$(usable_threads)" "$(lscpu --parse=core,socket | grep -v '^#' | sort -u | wc -l)"
}

# A compiler takes up to 1.5 GB on the kernels.
parallel_jobs() {
  least "$(usable_threads)" "$(awk '/^MemAvailable/ { print 1 + int($2 / 1500000) }' /proc/meminfo)"
}

configure() {
  [[ -e build/CMakeCache.txt ]] || ! command -v ninja >/dev/null || set -- -G Ninja "$@"
  cmake -S . -B build --log-level=WARNING "$@"
}
