# shellcheck shell=bash
# Shared by ./run and tests/run, which set $root first. Writes nothing to stdout.

: "${root:?}"
build_packages=(gcc libc6-dev cmake ninja-build pkg-config
    libmodbus-dev libiniparser-dev libjansson-dev libsqlite3-dev libncurses-dev libmicrohttpd-dev)

is_installed() {
    [[ $(dpkg-query -W -f '${db:Status-Abbrev}' "$1" 2>/dev/null) == *[ih]i* ]]
}

# unpack_daemons FOLDER PACKAGE...: those that are missing, for tests to start by themselves.
# Installing one would start it on every address and enable it at boot, so it is only unpacked.
unpack_daemons() {
    command -v apt-get >/dev/null || return 0

    local folder=$1 package
    for package in "${@:2}"; do
        if is_installed "$package" || [[ -e $folder/$package.unpacked ]]; then
            continue
        fi
        echo "Unpacking into $folder: $package" >&2
        mkdir -p "$folder" || return
        (
            cd "$folder" || exit
            # With package lists of its own, if the system's are too old, it needs no root.
            local own=(-o "Dir::State::Lists=$PWD/lists" -o "Dir::Cache=$PWD/lists")
            apt-get -qq download "$package" || {
                mkdir -p lists/partial && apt-get -qq "${own[@]}" update
                apt-get -qq "${own[@]}" download "$package"
            } || exit
            dpkg-deb --extract "$package"_*.deb . && rm "$package"_*.deb && : >"$package.unpacked"
        ) </dev/null >&2 || return
    done
}

# install_packages [PACKAGE...]: those that building needs, and these, if they are missing.
install_packages() {
    # On other systems CMake names what it lacks.
    command -v apt-get >/dev/null || return 0

    local package missing=() as_root=()
    for package in "${build_packages[@]}" "$@"; do
        is_installed "$package" || missing+=("$package")
    done
    ((${#missing[@]} > 0)) || return 0

    if (($(id -u) != 0)); then
        if ! command -v sudo >/dev/null; then
            echo "Packages are missing, and there is no sudo. As root, run:" >&2
            echo "  apt-get update && apt-get install ${missing[*]}" >&2
            return 1
        fi
        as_root=(sudo)
    fi
    echo "Installing${as_root[*]:+ with sudo}: ${missing[*]}" >&2
    # One unreachable package source should not stop an installation from the others.
    "${as_root[@]}" apt-get -qq update </dev/null >&2 || true
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=120 \
        install --no-install-recommends "${missing[@]}" </dev/null >&2
}

# configure FOLDER [CMAKE_OPTION...]
configure() {
    local folder=$1
    shift
    # CMake refuses a folder that was configured before the checkout was moved or copied.
    if ! grep -qsxF "CMAKE_HOME_DIRECTORY:INTERNAL=$root" "$folder/CMakeCache.txt"; then
        rm -rf "$folder/CMakeCache.txt" "$folder/CMakeFiles"
    fi
    cmake -S "$root" -B "$folder" -G Ninja "$@" >&2
}

# build FOLDER TARGET [CMAKE_OPTION...]
build() {
    configure "$1" "${@:3}" && cmake --build "$1" --target "$2" --parallel "$(nproc)" >&2
}

# fixed_layout COMMAND...: the sanitizers' memory layout clashes with the wider randomisation of
# newer kernels, so that is turned off where it can be.
fixed_layout() {
    if setarch -R true 2>/dev/null; then
        setarch -R "$@"
    else
        "$@"
    fi
}
