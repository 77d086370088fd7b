# shellcheck shell=bash
# What the scripts in this folder share. Source it; it prints to standard error only.

root=$(cd "$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")/.." && pwd)
build=${UWBPHY_BUILD_DIR:-$root/build-local}
prefix=$build/prefix
python=/usr/bin/python3 # another python3 on the path may lack GNU Radio

# install_packages SECTION...: installs what is missing of these sections of packages.txt.
install_packages() {
    local wanted missing as_root=()
    if ! command -v dpkg-query >/dev/null; then
        echo "This is not Debian: install what tools/packages.txt lists yourself." >&2
        return
    fi
    wanted=$(awk -v sections=" $* " '
        { sub(/\r/, "") }
        /^\[/ { on = index(sections, " " substr($0, 2, length($0) - 2) " "); next }
        on && /^[a-z]/' "$root/tools/packages.txt" | sort)
    mapfile -t missing < <(dpkg-query -W -f '${db:Status-Status} ${Package}\n' |
        awk '$1 == "installed" { print $2 }' | sort -u | comm -13 - <(echo "$wanted"))
    ((${#missing[@]})) || return 0
    echo "Installing ${missing[*]}" >&2
    ((EUID == 0)) || as_root=(sudo)
    "${as_root[@]}" apt-get update -qq </dev/null >&2
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
        apt-get install -y -qq --no-install-recommends "${missing[@]}" </dev/null >&2
}

# build_and_install [CMAKE_FLAG...]: brings $prefix up to date, in silence if it is already.
build_and_install() {
    mkdir -p "$build"
    (
        flock 9 # both ends of a pipeline may get here at once
        log=$build/last.log
        quietly() { "$@" </dev/null >"$log" 2>&1 || { cat "$log" >&2 && exit 1; }; }
        if [[ ! -f $build/build.ninja || $# -gt 0 ]]; then
            quietly cmake -S "$root" -B "$build" -G Ninja -DCMAKE_INSTALL_PREFIX="$prefix" \
                -DCMAKE_CXX_COMPILER_LAUNCHER="$(command -v ccache || true)" "$@"
        fi
        if [[ ! -x $prefix/bin/uwbphy ]]; then
            echo "Building gr-uwbphy; the first time takes a few minutes." >&2
            cmake --build "$build" </dev/null >&2
        fi
        quietly cmake --build "$build" --target install
    ) 9>"$build/lock"
}

# Lets Python, GRC and SoapySDR find what is installed in $prefix.
export_paths() {
    local package
    package=$(find "$prefix" -type d -path '*-packages/gnuradio/uwbphy' -print -quit)
    export PATH=$prefix/bin:$PATH
    export PYTHONPATH=${package%/gnuradio/uwbphy}${PYTHONPATH:+:$PYTHONPATH}
    SOAPY_SDR_PLUGIN_PATH=$(find "$prefix" -name libuwbsimSupport.so -printf %h)${SOAPY_SDR_PLUGIN_PATH:+:$SOAPY_SDR_PLUGIN_PATH}
    export SOAPY_SDR_PLUGIN_PATH
    export GRC_BLOCKS_PATH=$prefix/share/gnuradio/grc/blocks${GRC_BLOCKS_PATH:+:$GRC_BLOCKS_PATH}
}
