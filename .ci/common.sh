# What the scripts of this folder share. They read it from the top of the repository.
# shellcheck shell=bash disable=SC2034

root=$PWD
tools=$root/target/tools
packages=$root/target/packages
version=$(sed -n 's/^version = "\(.*\)"$/\1/p' server/Cargo.toml)

step() { printf '\n== %s (%d s)\n' "$1" "$SECONDS"; }

fail() {
  echo "$0: $1" >&2
  exit 2
}

install_from_debian() {
  dpkg -s "$@" > /dev/null 2>&1 && return
  command -v apt-get > /dev/null || fail "this needs Debian's packages: $*"
  local apt=(env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=600)
  [ "$(id -u)" = 0 ] || apt=(sudo "${apt[@]}")
  "${apt[@]}" update
  "${apt[@]}" install -y --no-install-recommends "$@"
}

# Installs the npm packages of a folder, unless that has been done since its lock file changed.
install_from_npm() {
  [ "$1/node_modules/.package-lock.json" -nt "$1/package-lock.json" ] || (cd "$1" && npm ci)
}

# Zig compiles the C and links for Linux and Windows alike, and brings their C libraries.
zig=$tools/zig-0.17.1/ziglang
install_zig() {
  [ -d "$zig" ] || python3 -m pip install -q --no-compile --target "${zig%/*}" ziglang==0.17.1 cargo-zigbuild==0.24.0
  PATH=${zig%/*}/bin:$zig:$PATH
}

case $(uname -sm) in
  "Linux x86_64") this_platform=linux-x64 ;;
  "Linux aarch64") this_platform=linux-arm64 ;;
  "Darwin x86_64") this_platform=macos-x64 ;;
  "Darwin arm64") this_platform=macos-arm64 ;;
  *) this_platform=unknown ;;
esac

# Sets `platforms` to the arguments, or else to all that this machine is to build.
choose_platforms() {
  platforms=("$@")
  if [ $# = 0 ]; then
    platforms=(linux-x64 linux-arm64 windows-x64 playground)
    [[ $this_platform != macos-* ]] || platforms=(macos-x64 macos-arm64)
  fi
  local platform
  for platform in "${platforms[@]}"; do
    case $platform in
      linux-x64 | linux-arm64 | windows-x64 | playground) ;;
      macos-x64 | macos-arm64) [[ $this_platform == macos-* ]] || fail "$platform needs a Mac" ;;
      *) fail "'$platform' is not one of linux-x64, linux-arm64, windows-x64, macos-x64, macos-arm64 and playground" ;;
    esac
  done
}
